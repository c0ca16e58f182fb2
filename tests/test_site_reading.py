import os
import random
import re
from pathlib import Path

import numpy as np
import pytest

import bearcap as bc
from bearcap.files import sheets, text
from site_files import (
    AGS4,
    BRO,
    CELLS,
    CSV,
    EXPECTED,
    GEF,
    HEADINGS,
    SGF,
    TEXTS,
    joined,
    quoted,
    workbook,
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\n\n"])
@pytest.mark.parametrize("kind", TEXTS)
def test_every_format_in_every_encoding(kind, ending, encoding, saved):
    site = bc.read_site(saved(TEXTS[kind].replace("\n", ending).encode(encoding)))
    assert site.table.columns == ["sounding", "x", "y", "depth", "qc", "fs", "u2", "su"]
    assert site.table.rows() == EXPECTED


@pytest.mark.parametrize("content", [GEF, BRO, AGS4, SGF, workbook()], ids=range(5))
def test_the_area_ratio_comes_from_the_file(content, saved):
    site = bc.read_site(saved(content))
    assert site.table.rows() == EXPECTED
    strengths = site.strengths(bc.Cone(nkt=10, nkt_cov=0, unit_weight=18))
    assert strengths["su"][0] == pytest.approx((412 + 0.2 * 52 - 18) / 10)


def commas(content):
    return re.sub(r"(\d)\.(\d)", r"\1,\2", content)


NAMES = [heading.partition(" ")[0] for heading in HEADINGS]
IN_KPA = [[*row[:4], *(1000 * value for value in row[4:])] for row in CELLS]
AS_SAVED = {
    "semicolons and decimal commas": commas(CSV.replace(",", ";")),
    "quoted decimal commas": commas(quoted(HEADINGS, *CELLS)),
    "tabs": CSV.replace(",", "\t"),
    "spaces": joined([[name.replace(" ", "") for name in HEADINGS], *CELLS], "   "),
    "Excel's hint": "sep=|\n" + CSV.replace(",", "|"),
    "titles and empty rows": "Site 4, day 2\n,,,\n\n" + CSV.replace("\n", "\n,,,,,,\n") + "End\n",
    "a unit row": joined([NAMES, ["", "m", "m", "[m]", "kN/m²", "KPA", "(kPa)"], *IN_KPA]),
    "a row of totals": CSV + "Total,3001.5,6000.75,3.06,2.06,0.0365,0.109\n",
    "upper case": CSV.upper(),
    "suffixes": joined([["id", "x_m", "y_m", "depth_m", "qc_kPa", "fs/kPa", "u2 in kPa"], *IN_KPA]),
    "negative and unsorted": joined([HEADINGS, *([*r[:3], -r[3], *r[4:]] for r in CELLS[::-1])]),
    "a void row": CSV + "A1,1000.5,2000.25,1.06,-999999,NaN,\n",
    "thousands": commas(CSV.replace(",", ";"))
    .replace("1000,", "1.000,")
    .replace("2000,", "2 000,"),
    "merged names": CSV.replace("\nA1,1000.5,2000.25,1.02", "\n,,,1.02"),
    "repeated headings": CSV.replace("\nA1", "\n" + ",".join(HEADINGS) + "\nA1").split("\n", 1)[1],
}


@pytest.mark.parametrize("form", AS_SAVED)
def test_tables_as_people_save_them(form, saved):
    assert bc.read_site(saved(AS_SAVED[form])).table.rows() == EXPECTED


def test_every_change_is_reported(saved):
    site = bc.read_site(saved("depth,su\n2,10\n1,>130\n,5\n1.5,12\n3,-999\nTotal,\n"))
    assert site.table.select("depth", "su").rows() == [(1.5, 12), (2, 10)]
    by_action = {action: set(rows["line"]) for (action,), rows in site.changes.group_by("action")}
    assert by_action == {
        "assumed": {None},
        "changed": {3, 6},
        "dropped": {3, 4, 6, 7},
        "moved": {5},
    }


def test_measured_strengths_and_several_files(saved):
    vane = saved("$\nHM=13,HK=A1\n#\nD=2,5,AS=13,5,SV=12\n", "vane.std")
    laboratory = quoted(
        ["GROUP", "TRIT"],
        ["HEADING", "LOCA_ID", "SAMP_TOP", "SPEC_DPTH", "TRIT_CU"],
        ["UNIT", "", "m", "m", "kPa"],
        ["DATA", "B", 3, 3.1, 40],
        ["DATA", "B", 4, "", 45],
    )
    site = bc.read_site([saved(CSV), vane, saved(laboratory, "lab.ags")])
    measured = site.table.drop_nulls("su").select("sounding", "depth", "su").rows()
    assert measured == [("A1 (vane.std)", 2.5, 13.5), ("B", 3.1, 40), ("B", 4, 45)]


@pytest.mark.parametrize(
    ("content", "cause", "hints"),
    [
        ("depth,qc\n1,2\n", "unit of qc is ambiguous", {"units": {"qc": "MPa"}}),
        ("depth,Tip (MPa)\n1,2\n", r"no row of headings.*Tip \(MPa\)", {"columns": {"qc": "tip"}}),
        ("depth,qc (kPa),qc (MPa)\n1,9,2\n", "line 1.*ambiguous", {"columns": {"qc": "qc (MPa)"}}),
        ('depth,qc (kPa)\n1,"2,000"\n', "line 2.*'2,000' is ambiguous", {"decimal": "."}),
        ("depth,qc (MPa)\n1,2000\n", "line 2.*unit wrong", {"units": {"qc": "kPa"}}),
    ],
)
def test_what_is_ambiguous_is_asked_and_can_be_named(content, cause, hints, saved):
    with pytest.raises(bc.InputError, match=cause):
        bc.read_site(saved(content))
    assert bc.read_site(saved(content), **hints).table["qc"].to_list() == [2000]


ENTITIES = '<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "A1">]>' + BRO.partition("?>")[2]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \n", "empty"),
        (random.Random(1).randbytes(2000), "binary"),
        (CSV.encode("utf-16")[:-1], "truncated"),
        (CSV[:-20], "line 4: the file is truncated"),
        (GEF[:100], r"line \d+: .*no #EOH"),
        (GEF.replace(";;!", "").rsplit("\n", 2)[0][:-1], "line 18: .*promises 4 rows"),
        (GEF[:-6], "line 19: the row is truncated"),
        (BRO[:-200], "line 8: the XML is truncated"),
        (AGS4[:-4], "line 14: the file is truncated"),
        (SGF[: SGF.rindex("FS")], "line 6: the file is truncated"),
        (workbook()[:900], "truncated"),
        (ENTITIES, "never expanded"),
        ("<html></html>", "no BRO cone test"),
        (CSV.replace("0.398", "0.3g8"), "line 3: for qc, '0.3g8' is not a number"),
        ("depth,su\n1,5,20\n", "line 2.*decimal commas"),
        ("depth,su\n1,5\n-2,6\n", "line 3.*both signs"),
        ("depth,su\n", "no readings"),
    ],
    ids=range(18),
)
def test_a_bad_file_is_named_with_its_line_and_cause(content, cause, saved):
    with pytest.raises(bc.InputError, match=rf"site\.dat.*{cause}"):
        bc.read_site(saved(content))


def test_size_limits(saved, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(bc.InputError, match="unpacked"):
        bc.read_site(saved(workbook()))
    monkeypatch.setattr(text, "MAX_BYTES", 100)
    with pytest.raises(bc.InputError, match="too large"):
        bc.read_site(saved(CSV))


@pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")
@pytest.mark.parametrize("kind", TEXTS)
def test_damage_anywhere_gives_a_table_or_an_input_error(kind, saved):
    content, generator, refused = TEXTS[kind], random.Random(2), 0
    for _ in range(150):
        start = generator.randrange(len(content))
        end = start + generator.choice([0, 1, 3, 20, 9999])
        try:
            bc.read_site(
                saved(content[:start] + generator.choice(["", *',"\n0-=']) + content[end:])
            )
        except bc.InputError:
            refused += 1
    assert 0 < refused < 150


@pytest.mark.parametrize(
    "content",
    [
        "1.5,2\n3,4.25\n",
        "Strength\n\n1,5;2\n;\n3;4,25\n",
        "a\tb\n1.5\t2\n3\t4.25",
        " 1.5  2\n3 4.25\n",
    ],
)
def test_grids(content, saved):
    assert bc.read_grid(saved(content.encode("utf-16"))).tolist() == [[1.5, 2], [3, 4.25]]


@pytest.mark.parametrize("content", ["1,2\n3\n4,5\n", "1,2\n3,-999\n", "1,2\n3,x\n", "1,x\n3,4\n"])
def test_a_grid_with_a_hole_is_refused(content, saved):
    with pytest.raises(bc.InputError, match=r"line \d"):
        bc.read_grid(saved(content))


@pytest.mark.filterwarnings("ignore:.*(negative depths|void)")
@pytest.mark.parametrize(
    "content",
    [
        "0,30\n1.5,30\n1.5,10\n",
        "Depth M,Su K Pa,Remark\n0,30,firm\n1.5,30,\n1.5,10,soft\n",
        "Crust\nSU (MPa);Depth\n0,03;0\n0,03;1,5\n0,01;1,5\n",
        "depth,su\ncm,kPa\n-150,10\n-150,30\n-70,-999\n0,30\n",
    ],
)
def test_profiles(content, saved):
    assert bc.read_profile(saved(content)) == bc.Profile([0, 1.5, 1.5], [30, 30, 10])


REAL = {
    "tiller_flotten_cptu.csv": (11_260, 14, 4, 20.48, "qc", 264.6),
    "tiller_flotten_TILC44.cpt": (802, 1, 4, 20.02, "qc", 4042.3),
    "vane_svt.std": (7, 1, 2, 10, "su", 13.008),
    # Its first row is void throughout.
    "voorne_putten_cptu.gef": (1003, 1, 0.01, 20.004, "u2", 209),
    "westpoortweg_negative_depth.gef": (5939, 1, 0.005, 29.695, "fs", 182.3),
    "CPT000000155283.xml": (305, 1, 0.5, 6.57, "qc", 18),
    "hindley_mill_vane.ags": (63, 12, 1.55, 8.75, "su", 63),
    "ngi_testA.xlsx": (436, 1, 2.3, 10.98, "qc", 1239),
}


@pytest.mark.skipif("BEARCAP_SITE_FILES" not in os.environ, reason="the real files are not shipped")
@pytest.mark.parametrize("name", REAL)
def test_real_files(name):
    table = bc.read_site(Path(os.environ["BEARCAP_SITE_FILES"]) / name).table
    *counts, quantity, value = REAL[name]
    depths = table["depth"]
    assert [len(table), table["sounding"].n_unique(), depths.min(), depths.max()] == counts
    assert value in table[quantity].to_list()
    assert all((np.diff(each["depth"]) >= 0).all() for each in table.partition_by("sounding"))
