"""GEF, AGS, SGF and XML as they are really written, and the formats that are not read."""

import gzip
import io
import zipfile

import pytest

import bearcap as bc
from site_files import AGS4, BRO, GEF, SGF, assert_columns, quoted


def gef(*lines, columns=("m, length, 1", "MPa, cone, 2"), rows="1;0.4\n2;0.5\n"):
    described = [f"COLUMNINFO= {k}, {column}" for k, column in enumerate(columns, 1)]
    header = ["GEFID= 1, 1, 0", "COLUMNSEPARATOR= ;", *described, *lines, "EOH="]
    return "".join(f"#{line}\n" for line in header) + rows


def group(name, headings, units, *rows):
    return quoted(
        ["GROUP", name],
        ["HEADING", "LOCA_ID", *headings.split()],
        ["UNIT", "", *units],
        *(["DATA", *row] for row in rows),
    )


def group_3(name, headings, units, *rows):
    starred = [f"*{heading}" for heading in f"HOLE_ID {headings}".split()]
    return quoted([f"**{name}"], starred, ["<UNITS>", *units], *rows)


VANES = group("IVAN", "IVAN_DPTH IVAN_IVAN", ["m", "kPa"], ["B", 1, 20], ["B", 2, 24])
WITH_DEPTH = ("m, length, 1", "MPa, cone, 2", "m, depth, 11")
DOV = """<?xml version="1.0"?>
<ns4:dov-schema xmlns:ns4="http://kern.schemas.dov.vlaanderen.be"><sondering>
<sondeernummer>S1</sondeernummer>
<sondeerpositie><xy><x>150000.5</x><y>210000.5</y></xy>
<aanvangspeil><waarde>8.5</waarde></aanvangspeil></sondeerpositie>
<visueelonderzoek><grondwaterstand>1.6</grondwaterstand></visueelonderzoek>
<sondeonderzoek><traject><diepte_put>0.8</diepte_put></traject>
<net_area_ratio>0.8</net_area_ratio><penetratietest>
<meetdata><lengte>0.5</lengte><qc>0.01</qc></meetdata>
<meetdata><lengte>1.0</lengte><qc>0.4</qc><Qt>2.1</Qt><fs>10</fs><u>50</u></meetdata>
<meetdata><lengte>2.0</lengte><qc>0.5</qc><Qt>2.9</Qt></meetdata>
</penetratietest></sondeonderzoek></sondering></ns4:dov-schema>
"""

READ = {
    "GEF records over two lines": (
        gef("RECORDSEPARATOR= !", rows="1;\n0.4!\n2;\n0.5!\n"),
        {"qc": [400, 500]},
    ),
    "GEF padded by a spreadsheet": (gef().replace("\n", ";;\n"), {"qc": [400, 500]}),
    "GEF files joined": (gef("TESTID= A") + gef("TESTID= B"), {"sounding": list("AABB")}),
    "GEF leaning two ways": (
        gef(
            columns=("m, l, 1", "MPa, c, 2", "deg, ns, 9", "deg, ew, 10"),
            rows="0;1;30;0\n2;1;30;0\n",
        ),
        {"depth": [0, 1.7321]},
    ),
    "GEF depths void at the end": (
        gef("COLUMNVOID= 3, -1", columns=WITH_DEPTH, rows="10;1;9.8\n10.02;1;-1\n"),
        {"depth": [9.8, 9.82]},
    ),
    "GEF levels beside lengths": (
        gef(columns=(*WITH_DEPTH[:2], "m NAP, z, 11"), rows="1;1;-0.9\n2;1;-1.9\n"),
        {"depth": [1, 2]},
    ),
    "GEF degrees under a grid's code": (gef("XYID= 31000, 4.90121, 52.37112"), {"x": [None] * 2}),
    "GEF with no position": (gef("XYID= 31000, 0.00, 0.00"), {"x": [None] * 2}),
    "AGS text over two lines": (
        group("IVAN", "IVAN_DPTH IVAN_REM IVAN_IVAN", ["m", "", "kPa"], ["B", 1, "soft\nclay", 20]),
        {"su": [20]},
    ),
    "AGS inch mark beside a strength": (
        group(
            "IVAN", "IVAN_DPTH IVAN_REM IVAN_IVAN", ["m", "", "kPa"], ["B", 1, '2" vane, 4"', 20]
        ),
        {"su": [20]},
    ),
    "AGS damage elsewhere": (
        '"GROUP","GEOL"\n"HEADING","LOCA_ID","GEOL_DESC"\n"DATA","B","open\n"DATA"\nrubbish\n'
        + VANES,
        {"su": [20, 24]},
    ),
    "AGS saved by a spreadsheet": (VANES.replace('"', "").replace("\n", ",,\n"), {"su": [20, 24]}),
    "AGS group twice in other units": (
        VANES + group("IVAN", "IVAN_DPTH IVAN_IVAN", ["m", "MPa"], ["B", 3, 0.03]),
        {"su": [20, 24, 30]},
    ),
    "AGS pushes one under the other": (
        group(
            "SCPT",
            "SCPG_TESN SCPT_DPTH SCPT_RES",
            ["", "m", "MPa"],
            ["B", 1, 1, 0.4],
            ["B", 1, 2, 0.5],
            ["B", 2, 3, 0.6],
        ),
        {"sounding": list("BBB")},
    ),
    "AGS condition as an abbreviation": (
        quoted(
            ["GROUP", "ABBR"],
            ["HEADING", "ABBR_HDNG", "ABBR_CODE", "ABBR_DESC"],
            ["DATA", "TRIG_COND", "X", "Remoulded"],
        )
        + group("TRIG", "SAMP_TOP TRIG_COND", ["m", ""], ["B", "1.0", "X"], ["B", "2.0", "U"])
        + group("TRIT", "SAMP_TOP TRIT_CU", ["m", "kPa"], ["B", "1.00", 5], ["B", "2.00", 24]),
        {"su": [24]},
    ),
    "AGS3 cone in two parts": (
        group_3("STCN", "STCN_DPTH STCN_RES", ["m", "MN/m2"], ["B", 1, 0.4], ["B", 2, 0.5])
        + group_3("STCN", "STCN_DPTH STCN_FRES", ["m", "kN/m2"], ["B", 2, 12], ["B", 1, 10]),
        {"qc": [400, 500], "fs": [10, 12]},
    ),
    "AGS3 strength in two groups": (
        group_3(
            "TRIG",
            "SAMP_TOP TRIG_TYPE TRIG_CU",
            ["m", "", "kN/m2"],
            ["B", 1, "UU", 20],
            ["B", 2, "CD", ""],
        )
        + group_3("TRIX", "SAMP_TOP TRIX_DEVF", ["m", "kN/m2"], ["B", 1, 40], ["B", 2, 300]),
        {"su": [20]},
    ),
    "SGF friction under F": (SGF.replace(",F=13", "").replace("FS=", "F="), {"fs": [11, 12, 13.5]}),
    "SGF predrilled": (SGF.replace("HM=07", "HM=07,HO=1.02"), {"depth": [1.02, 1.04]}),
    "DOV": (
        DOV,
        {
            "depth": [1, 2],
            "qc": [400, 500],
            "fs": [10, None],
            "u2": [50, None],
            "x": [150000.5] * 2,
        },
    ),
}


@pytest.mark.parametrize("form", READ)
def test_it_is_read(form, saved):
    content, expected = READ[form]
    assert_columns(bc.read_site(saved(content)).table, expected)


LEVEL = '<deliveredVerticalPosition><c:offset uom="m">8.5</c:offset></deliveredVerticalPosition>'
WATER = '<c:groundwaterLevel uom="m">1.6</c:groundwaterLevel>'


@pytest.mark.parametrize(
    "content",
    [
        DOV,
        BRO.replace("<conePenetrometerSurvey>", f"{LEVEL}{WATER}<conePenetrometerSurvey>"),
        gef("ZID= 31000, 8.5", "MEASUREMENTVAR= 14, 6.9, m, water level to NAP"),
        gef("ZID= 31000, 8.5", "MEASUREMENTVAR= 14, -1.6, m, water"),
        SGF.replace("HM=07", "HM=07,HZ=8.5,HG=1.6"),
        VANES
        + group("LOCA", "LOCA_GL", ["m"], ["B", 8.5])
        + group("WSTG", "WSTG_DPTH", ["m"], ["B", 4], ["B", 1.6]),
        "Ground level: 8.5 m\nWater level (m AOD):,6.9\ndepth,su\n1,20\n",
        "Level (m),Depth (m),su (kPa),GWL (m)\n7.5,1,20,1.6\n6.5,2,24,1.6\n",
    ],
    ids=range(8),
)
def test_ground_and_water_levels_are_kept(content, saved):
    soundings = bc.read_site(saved(content)).soundings
    assert soundings.select("ground_level", "water_depth").rows() == [(8.5, 1.6)]


def test_levels_in_place_of_corrected_depths(saved):
    with pytest.warns(bc.ModelWarning, match="do not match"):
        site = bc.read_site(saved(gef(columns=WITH_DEPTH, rows="1;0.4;-3.5\n2;0.5;-4.5\n")))
    assert site.table["depth"].to_list() == [1, 2]


def test_a_stale_count_of_rows_is_a_warning(saved):
    with pytest.warns(bc.ModelWarning, match="promises 9 rows"):
        assert len(bc.read_site(saved(GEF.replace("LASTSCAN= 4", "LASTSCAN= 9"))).table) == 3


def test_the_kind_of_each_strength_and_its_line_are_kept(saved):
    details = bc.read_site(saved(VANES + AGS4)).details
    assert details.select("test", "push", "line").rows()[2:4] == [
        (None, 1, 19),
        ("field vane", None, 4),
    ]


def archive(*names):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as file:
        for name in names:
            file.writestr(name, "text")
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"%PDF-1.7\n", "PDF"),
        (gzip.compress(b"depth,su"), "gzip"),
        (archive("cpt.gef"), "zip archive"),
        (archive("mimetype", "content.xml"), "OpenDocument"),
        ('<Diggs xmlns="http://diggsml.org/schemas/2.6"/>', "DIGGS"),
        ("<!DOCTYPE html><html><br></html>", "HTML"),
        ('{"depth": [1, 2]}', "JSON"),
        ("~Version\nVERS. 2.0\n", "LAS"),
        (gef("REPORTCODE= GEF-DISS-Report, 1, 0, 0"), "dissipation"),
        (gef(columns=("m, from, 1", "m, to, 2")), "borehole"),
    ],
    ids=range(10),
)
def test_another_format_is_named(content, name, saved):
    with pytest.raises(bc.InputError, match=rf"site\.dat: .*{name}"):
        bc.read_site(saved(content))
