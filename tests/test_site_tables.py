"""Tables as contractors and laboratories lay them out."""

import io

import openpyxl
import pytest
import xlwt

import bearcap as bc
from site_files import assert_columns

TSF, PSF, PSI, FOOT = 95.76052, 0.04788026, 6.894757, 0.3048
CONE = {"depth": [1, 2], "qc": [400, 500], "fs": [10, 12]}
VANE = {"depth": [1, 2], "su": [20, 24]}
TWO_CONES = {"sounding": ["C1", "C1", "C2", "C2"], "qc": [400, 420, 600, 620]}

READ = {
    # Headings
    "Dutch": ("Diepte (m -mv);Conusweerstand (MPa);Kleef (MPa)\n1;0,4;0,01\n2;0,5;0,012\n", CONE),
    "French": (
        "Profondeur [m];Résistance de pointe qc [bar];Frottement latéral [kPa]\n1;4;10\n2;5;12\n",
        CONE,
    ),
    "Norwegian": (
        "Dybde, m\tSpissmotstand, MPa\tSidefriksjon, kPa\n1\t0.4\t10\n2\t0.5\t12\n",
        CONE,
    ),
    "short American": ("Depth (m),Tip (MPa),Sleeve (kPa)\n1,0.4,10\n2,0.5,12\n", CONE),
    "broken over rows": (
        "Depth,Cone,Sleeve\n,Resistance,Friction\n(m),(MPa),(kPa)\n1,0.4,10\n2,0.5,12\n",
        CONE,
    ),
    "names over symbols": (
        "Depth,Cone resistance,Sleeve friction\nz,qc,fs\nm,MPa,kPa\n1,0.4,10\n2,0.5,12\n",
        CONE,
    ),
    "AGS rows": (
        "HEADING,SCPT_DPTH,SCPT_RES,SCPT_FRES\nUNIT,m,MN/m2,kN/m2\nTYPE,2DP,3DP,3DP\n"
        "DATA,1,0.4,10\nDATA,2,0.5,12\n",
        CONE,
    ),
    "a commented heading": ("# depth_m qc_MPa fs_kPa\n1 0.4 10\n# 1.5 9 9\n2 0.5 12\n", CONE),
    "normalised twins": (
        "Depth (m),qc (MPa),Qt (-),fs (kPa),Fs (%)\n1,0.4,21,10,2.5\n2,0.5,19,12,2.4\n",
        CONE,
    ),
    "excess pore pressure": (
        "Depth (m),qc (MPa),Pore pressure (excess) (kPa)\n1,0.4,30\n",
        {"u2": [None]},
    ),
    "u1": ("Depth (m),qc (MPa),Pore pressure (u1) [kPa]\n1,0.4,30\n", {"u2": [None]}),
    "peak under su": ("Depth,Su,Su\n,Residual,Peak\nm,kPa,kPa\n1,4,20\n2,5,24\n", VANE),
    "remoulded over su": (",Remoulded,Intact\nDepth (m),su (kPa),su (kPa)\n1,4,20\n2,5,24\n", VANE),
    "remoulded rows": (
        "Depth (m),Condition,su (kPa)\n1,Undisturbed,20\n1,Remoulded,4\n2,Undisturbed,24\n",
        VANE,
    ),
    "remoulded rows under an unknown heading": (
        "Depth (m),Specimen,su (kPa)\n1,intact,20\n1,remoulded,4\n2,intact,24\n",
        VANE,
    ),
    "sample ranges": ("Depth (m),cu (kPa)\n1.00-1.45,20\n2.00 - 2.45,24\n", VANE),
    "levels under a ground level": (
        "Ground level (m AOD):,12\nLevel (m AOD),su (kPa)\n11,20\n10,24\n",
        VANE,
    ),
    "z beside a depth": ("id,x,y,z,depth,su\nA,5,6,12,1,20\nA,5,6,12,2,24\n", VANE),
    "below ground level": (
        "Depth below ground level (m),Shear strength cu (kPa)\n1,20\n2,24\n",
        VANE,
    ),
    "residual soil": ("Depth (m),su (kPa),Soil\n1,20,Residual\n2,24,clay\n", VANE),
    "a friction with no unit": ("Depth (m),qc (MPa),Friction\n1,0.4,2.5\n", {"fs": [None]}),
    # Spaces
    "words in fixed width": (
        "Depth   Cone resistance   Sleeve friction\n  (m)             (MPa)             (kPa)\n"
        "-----   ---------------   ---------------\n 1.00              0.40                10\n"
        " 2.00              0.50                12\n",
        CONE,
    ),
    "single spaces": (
        "Depth (m) Cone resistance (MPa) Sleeve friction (kPa)\n1 0.4 10\n2 0.5 12\n",
        CONE,
    ),
    "bare units": ("Depth m  su kPa  St  w\n1 20 4 60\n2 24 5 65\n", VANE),
    "spaces and decimal commas": (
        "Tiefe  qc  fs\n[m]  [MPa]  [MPa]\n1,00  0,40  0,010\n2,00  0,50  0,012\n",
        CONE,
    ),
    "an empty column": (
        "Depth(m)  qc(MPa)  fs(MPa)  u2(MPa)\n    1.00    0.400             0.050\n"
        "    2.00    0.500             0.060\n",
        {"fs": [None, None], "u2": [50, 60]},
    ),
    "names with a space": (
        "Hole   Depth(m)  su(kPa)  Soil\nBH 1   1.0       20       soft clay\n"
        "BH 2   2.0       24\n",
        VANE | {"sounding": ["BH 1", "BH 2"]},
    ),
    "remarks after spaces": ("depth su remark\n1 20 soft grey clay\n2 24\n", VANE),
    "a short last row in fixed width": (
        "Depth(m)  qc(MPa)  fs(MPa)  u2(MPa)\n    1.00    0.400    0.010    0.050\n"
        "rod change\n    2.00    0.500             0.060\n",
        {"fs": [10, None], "u2": [50, 60]},
    ),
    # Units
    "in a title": (
        "Depths in feet; strengths in psf\nDepth,su\n10,500\n",
        {"depth": [10 * FOOT], "su": [500 * PSF]},
    ),
    "in labelled titles": (
        "Depth units:,ft\nTip Units:,tsf\nSleeve Units:,psf\nPP Units:,psi\nDepth,qc,fs,u\n"
        "10,5,200,9\n",
        {"qc": [5 * TSF], "fs": [200 * PSF], "u2": [9 * PSI]},
    ),
    "in a footer": ("Depth,su\n10,500\nUnits: ft and psf\n", {"su": [500 * PSF]}),
    "a title with a value": ("Fort Meade; water at 2 ft\nDepth (m),su (kPa)\n1,20\n2,24\n", VANE),
    "in cells": ("Depth,su\n1 m,20 kPa\n200 cm,0.024 MPa\n", VANE),
    "in a column": ("Depth (m),su,Unit\n1,20,kPa\n2,0.024,MPa\n", VANE),
    "changing part-way": ("Depth,su\nm,kPa\n1,20\ncm,MPa\n200,0.024\n", VANE),
    "a head of water": ("Depth (m),qc (MPa),u2 (m H2O)\n1,0.4,2\n", {"u2": [19.62]}),
    "spelt in exponents": ("Depth / m,cu / kN m-2\n1,20\n2,24\n", VANE),
    # Voids
    "nines": (
        "Depth (m),qc (MPa),fs (MPa),u2 (MPa)\n1,9.999,9.999,-99\n2,999.9,0.01,0.05\n",
        {"qc": [9999, None], "fs": [None, 10], "u2": [None, 50]},
    ),
    "a declared void": (
        "Null value:,-1\nDepth (m),qc (MPa),u2 (kPa)\n1,0.4,-1\n2,0.5,8\n",
        {"u2": [None, 8]},
    ),
    "a dead sleeve": ("Depth (m),qc (MPa),fs (kPa)\n1,0.4,0\n2,0.5,0\n", {"fs": [None, None]}),
    "a predrilled hole": (
        "Pre-drill (m):,0.8\nDepth (m),qc (MPa),fs (kPa)\n0.5,0.01,0\n1,0.4,10\n2,0.5,12\n",
        CONE,
    ),
    # Soundings
    "side by side": (
        "C1,,,C2,\nDepth (m),qc (MPa),,Depth (m),qc (MPa)\n1,0.4,,1,0.6\n2,0.42,,2,0.62\n",
        TWO_CONES,
    ),
    "names among the rows": (
        "Depth (m),qc (MPa)\nC1\n1,0.4\n2,0.42\nC2\n1,0.6\n2,0.62\n",
        TWO_CONES,
    ),
    "stacked with titles": (
        "CPT:,C1\nEasting:,500\nNorthing:,70\nDepth (m),qc (MPa)\n1,0.4\n2,0.42\n\n"
        "CPT:,C2\nEasting:,510\nNorthing:,70\nDepth (m),qc (MPa)\n1,0.6\n2,0.62\n",
        TWO_CONES | {"x": [500, 500, 510, 510]},
    ),
    "interleaved under an unknown heading": (
        "Essai n°,Depth (m),qc (MPa)\nC1,1,0.4\nC2,1,0.6\nC1,2,0.42\nC2,2,0.62\n",
        TWO_CONES,
    ),
    "numbered under an unknown heading": (
        "Probe,Depth (m),qc (MPa)\n7,1,0.4\n7,2,0.42\n8,1,0.6\n8,2,0.62\n",
        {"sounding": list("7788")},
    ),
    "told only by restarting": (
        "Depth (m),qc (MPa)\n1,0.4\n2,0.42\n1,0.6\n2,0.62\n",
        {"sounding": ["site"] * 2 + ["site (2)"] * 2},
    ),
    "one name in two places": (
        "id,x,y,depth,su\nB,1,5,1,20\nB,1,5,2,24\nB,40,5,3,30\n",
        {"sounding": ["B", "B", "B (2)"]},
    ),
    "pages": (
        "Sounding: C1\nDepth (m),qc (MPa)\n1,0.4\nPage 2\nDepth (m),qc (MPa)\n2,0.42\n",
        {"sounding": ["C1", "C1"]},
    ),
    "sample numbers": (
        "ID,BH,Depth (m),su (kPa)\n1,A,1,20\n2,A,2,24\n3,B,1,30\n",
        {"sounding": list("AAB")},
    ),
    "a lone sample counter": (
        "ID,Depth (m),su (kPa)\nS1,1,20\nS2,2,24\nS3,3,30\n",
        {"sounding": ["site"] * 3},
    ),
    "a town and a name": (
        "Location,Name,Depth (m),qc (MPa)\nLeeds,C1,1,0.4\nLeeds,C1,2,0.42\nLeeds,C2,1,0.6\n"
        "Leeds,C2,2,0.62\n",
        TWO_CONES,
    ),
    "stacked one below the other": (
        "K1\ndepth,su\n1,20\nK2\ndepth,su\n3,24\n",
        {"sounding": ["K1", "K2"]},
    ),
    "numbered boreholes": ("id,depth,su\n1,2,20\n2,2,24\n", {"sounding": ["1", "2"]}),
    "boreholes named as labels": ("BH,depth,su\nEast,1,20\nX,2,24\n", {"sounding": ["East", "X"]}),
    "shuffled": (
        "Depth (m),qc (MPa)\n3,0.6\n1,0.4\n4,0.7\n2,0.5\n",
        {"sounding": ["site"] * 4, "qc": [400, 500, 600, 700]},
    ),
    "degrees as x and y": (
        "id,x,y,depth,su\nA,4.90121,52.37112,1,20\nB,4.90133,52.37101,1,24\n",
        {"x": [None, None]},
    ),
    "a vane beside a cone": (
        "Depth (m),qc (MPa),su (kPa)\n1,0.4,\n1.1,0.4,22\n1.2,0.4,\n1.3,0.4,\n",
        {"su": [None, 22, None, None]},
    ),
}


@pytest.mark.parametrize("form", READ)
def test_it_is_read(form, saved):
    content, expected = READ[form]
    assert_columns(bc.read_site(saved(content)).table, expected)


REFUSED = {
    "an unknown unit in a row": ("Depth,su\nm,kips\n1,20\n", "unit 'kips' of su"),
    "an unknown unit above": ("yd,kPa\nDepth,su\n1,20\n", "unit 'yd' of depth"),
    "unknown units above": ("(yd),(kips)\nDepth,su\n1,20\n", "unit 'yd' of depth"),
    "an unknown unit in a title": ("Strengths in stone/ft2\nDepth (m),su\n1,20\n", "stone/ft2"),
    "a multiplier": ("Depth (m),su (x10) (kPa)\n1,4\n", "unit 'x10 kPa'"),
    "a system of units": ("Units: imperial\nDepth,su\n10,350\n", "'imperial' of depth"),
    "levels that rise": ("x,y,z,su\n5,6,9,20\n5,6,10,24\n", "levels"),
    "two units": ("Depth (m),su (kPa)\nft,psf\n1,20\n", "ambiguous: it is given as"),
    "feet beside no unit": ("Depth (ft),su\n10,300\n", "su is ambiguous.*imperial"),
    "tsf beside no unit": ("Depth,qc (tsf)\n10,5\n", "depth is ambiguous.*imperial"),
    "steps of a cone in feet": (
        "Depth,qc (MPa)\n" + "".join(f"{k * 0.164:.3f},1\n" for k in range(1, 20)),
        "in feet",
    ),
    "su in tsf with no unit": ("Depth,su\n1,0.6\n2,0.8\n", "very small for kPa"),
    "su in MPa called kPa": ("Depth (m),su (kPa)\n1,0.02\n", "too small"),
    "fs in MPa called kPa": ("Depth (m),qc (MPa),fs (kPa)\n1,0.4,0.01\n", "% of qc"),
    "swapped columns": ("Depth (m),fs (kPa),qc (kPa)\n1,400,10\n", "% of qc"),
    "levels as depths": ("Diepte (m NAP),qc (MPa)\n-2,0.4\n-3,0.5\n", "levels"),
    "levels under the datum": ("x,y,z,su\n5,6,-3.2,20\n5,6,-4.2,24\n", "levels"),
    "only a remoulded strength": ("Depth (m),Remoulded su (kPa)\n1,4\n", "remoulded"),
    "a blank between single spaces": (
        "depth qc(MPa) fs(kPa) u2(kPa)\n1 0.4 50\n2 0.5 12 60\n",
        "line 2",
    ),
    "an open quote": ('depth,su,remark\n1,20,"soft\n2,24,firm\n3,28,firm\n', "line 2.*quote"),
}


@pytest.mark.parametrize("form", REFUSED)
def test_it_is_refused(form, saved):
    content, cause = REFUSED[form]
    with pytest.raises(bc.InputError, match=cause):
        bc.read_site(saved(content))


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        (
            "Depth (m),qc (kPa)\n" + "".join(f"{z},{500 if z < 6 else 0.5}\n" for z in range(1, 8)),
            "thousandfold at 6 m",
        ),
        ("Depth (m),qc (MPa),u2 (kPa)\n5,0.4,0.15\n6,0.5,0.2\n", "u2 never exceeds"),
        ("Depth (m),qc (MPa)\n1,0.4\n1,0.6\n2,0.42\n2,0.62\n", "come twice"),
        ("Depth,su\n1,600\n2,700\n", "psf"),
    ],
    ids=range(4),
)
def test_what_is_unlikely_is_warned_of(content, doubt, saved):
    with pytest.warns(bc.ModelWarning, match=doubt):
        assert bc.read_site(saved(content)).warnings


def test_a_contractors_xls(saved):
    rows = [
        ["Cones Inc."],
        ["Sounding ID:", "SCPT-04"],
        ["PP Units:", "ft"],
        ["Tip Conversion to bar:", 0.957605],
        ["Easting / Long:", 551000],
        ["Northing / Lat:", 4181000],
        ["Elevation (ft):", 20],
        ["Tip Net Area Ratio:", 0.8],
        [],
        ["Depth", "Depth", "qc", "qt", "fs", "u", "Rf"],
        ["m", "ft", "tsf", "tsf", "tsf", "ft", "%"],
        [3.05, 10.007, 5, 5.19, 0.1, 30, 1.9],
        [3.1, 10.171, 6, 6.25, -9999, 40, -9999],
    ]
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for line, row in enumerate(rows):
        for place, value in enumerate(row):
            sheet.write(line, place + 1, value)
    book.save(content)
    site = bc.read_site(saved(content.getvalue()))
    first = ("SCPT-04", 551000, 4181000, 3.05, 5 * TSF, 0.1 * TSF, 30 * FOOT * 9.81, None)
    assert site.table.row(0) == pytest.approx(first)
    assert site.table["fs"][1] is None
    assert site.details["qt"].to_list() == pytest.approx([5.19 * TSF, 6.25 * TSF])
    assert site.soundings.select("ground_level", "area_ratio").row(0) == (20 * FOOT, 0.8)
    assert "xls, 1 sounding (SCPT-04)" in str(site)
    assert ("u2", "u [ft]", "ft of water") in site.sources.select(
        "quantity", "heading", "unit"
    ).rows()
    with pytest.raises(bc.InputError, match="truncated"):
        bc.read_site(saved(content.getvalue()[:1000]))


def xlsx(sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def cone_rows(seed, factor=1):
    wiggles = [(seed * k * k) % 17 for k in range(30)]
    return [
        ["Depth (m)", "qc (kPa)"],
        *([1 + k / 50, factor * (500 + wiggles[k])] for k in range(30)),
    ]


@pytest.mark.parametrize(
    ("sheets", "count"),
    [
        ({"A": cone_rows(3), "B": cone_rows(5)}, 2),
        ({"CPT1 raw": cone_rows(3), "CPT2 raw": cone_rows(5)}, 2),
        ({"A": cone_rows(3), "B": cone_rows(3, 1.08)}, 1),
        ({"Data": cone_rows(3), "Smoothed": cone_rows(5)[:-2]}, 1),
    ],
    ids=range(4),
)
def test_sheets_are_one_test_only_on_evidence(sheets, count, saved):
    assert len(bc.read_site(saved(xlsx(sheets))).soundings) == count


def test_a_cover_sheet_describes_the_only_test(saved):
    cover = [["Cone Tip Net Area Ratio:", 0.75], ["Derived GWL (m):", -1.4]]
    site = bc.read_site(saved(xlsx({"Description": cover, "Data": cone_rows(3)})))
    assert site.soundings.select("area_ratio", "water_depth").row(0) == (0.75, 1.4)


@pytest.mark.parametrize(
    ("content", "depths", "values"),
    [
        ("Tiefe;Wichte\nm;t/m³\n0;1,6\n2;1,8\n", [0, 2], [15.69, 17.65]),
        ("Depths in feet, strengths in psf\n0,400\n10,600\n", [0, 3.048], [19.15, 28.73]),
        ("psf,ft\nsu,Depth\n400,0\n600,10\n", [0, 3.048], [19.15, 28.73]),
        ("Depth (m)  su (MPa)\n0  0.02\n2  0.03\n", [0, 2], [20, 30]),
        ("phi,Diepte\n30,0\n34,2\n", [0, 2], [30, 34]),
        ("Depth (ft),phi (deg)\n0,30\n10,34\n", [0, 3.048], [30, 34]),
    ],
    ids=range(6),
)
def test_profiles_in_other_units(content, depths, values, saved):
    profile = bc.read_profile(saved(content))
    assert profile.depths == pytest.approx(depths)
    assert profile.values == pytest.approx(values, 1e-3)


@pytest.mark.parametrize(
    ("read", "content", "cause"),
    [
        (bc.read_profile, "Depth (m NAP),su\n-1,10\n-3,14\n", "levels"),
        (bc.read_profile, "z,su\n12,10\n10,14\n", "levels"),
        (bc.read_profile, "Depth,su\nm,kips\n0,10\n2,14\n", "'kips' is not known"),
        (bc.read_profile, "depth_m,su_kips\n0,10\n2,14\n", "'kips' is not known"),
        (bc.read_profile, "depth_ft,gamma\n0,110\n10,115\n", "imperial"),
        (bc.read_profile, "depth,su\n0,10\n2,14\n0,20\n2,24\n", "more than one profile"),
        (bc.read_grid, "0.25,20,21\n0.75,23,24\n", "first column"),
        (bc.read_grid, ",a,b\n0,20,21\n1,23,24\n", "column"),
        (bc.read_grid, "0.5,1.5,2.5\n20,21,22\n23,24,25\n", "their x"),
        (bc.read_grid, "5,1,20\n6,1,21\n5,2,23\n6,2,24\n", "x and z"),
        (bc.read_grid, "su (kips)\n20,21\n23,24\n", "'kips' is not known"),
        (bc.read_grid, "20,21\n9999,24\n", "line 2.*void"),
    ],
    ids=range(12),
)
def test_profiles_and_grids_in_doubt_are_refused(read, content, cause, saved):
    with pytest.raises(bc.InputError, match=cause):
        read(saved(content))


def test_a_grid_takes_the_unit_of_its_title(saved):
    grid = bc.read_grid(saved("Strength in psf, cells of 0.5 m\n400,500\n600,700\n"))
    assert grid[1].tolist() == pytest.approx([600 * PSF, 700 * PSF])
    with pytest.warns(bc.ModelWarning, match="MPa"):
        bc.read_grid(saved("0.02,0.03\n0.02,0.04\n"))
