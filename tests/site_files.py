"""One small sounding, written in each format with the quirks that real files have."""

import io

import openpyxl
import pytest

# Depth in m; qc, fs and u2 in MPa.
ROWS = [(1.0, 0.412, 0.011, 0.052), (1.02, 0.398, 0.012, 0.061), (1.04, 1.25, 0.0135, -0.004)]
EXPECTED = [
    ("A1", 1000.5, 2000.25, z, *(round(1000 * v, 9) for v in rest), None) for z, *rest in ROWS
]
HEADINGS = ["ID", "Easting (m)", "Northing (m)", "Depth (m)", "qc (MPa)", "fs (MPa)", "u2 (MPa)"]
CELLS = [["A1", 1000.5, 2000.25, *row] for row in ROWS]


def assert_columns(table, expected):
    for name, values in expected.items():
        assert table[name].to_list() == pytest.approx(values), name


def joined(rows, separator=",", before="", after=""):
    return "".join(before + separator.join(map(str, row)) + after + "\n" for row in rows)


def quoted(*rows):
    return joined(rows, '","', '"', '"')


CSV = joined([HEADINGS, *CELLS])

GEF = f"""#GEFID= 1, 1, 0
#TESTID= A1
#COMMENT= coëfficiënt
#XYID= 31000, 1000.5, 2000.25
#COLUMN= 4
#COLUMNINFO= 1, m, length, 1
#COLUMNINFO= 2, MPa, tip, measured, 2
#COLUMNINFO= 3, MPa, sleeve, 3
#COLUMNINFO= 4, MPa, water, 6
#COLUMNVOID= 2, 9999
#COLUMNSEPARATOR= ;;
#RECORDSEPARATOR= !
#MEASUREMENTVAR= 3, 0.8, -, area ratio
#LASTSCAN= 4
#EOH=
{joined([(0, 9999, -999999, -999999), *((-z, *rest) for z, *rest in ROWS)], ";;", after=";;!")}"""


def bro_record(z, qc, fs, u2):
    values = {0: z + 0.3, 1: z, 3: qc, 18: fs, 22: u2}
    return ",".join(str(values.get(place, -999999)) for place in range(25))


BRO = f"""<?xml version="1.0" encoding="UTF-8"?>
<registrationRequest xmlns="urn:a" xmlns:c="urn:c"><sourceDocument><CPT>
<objectIdAccountableParty>A1</objectIdAccountableParty>
<deliveredLocation><c:location><c:pos>1000.5 2000.25</c:pos></c:location></deliveredLocation>
<conePenetrometerSurvey>
<c:coneSurfaceQuotient>0.8</c:coneSurfaceQuotient>
<c:dissipationTest><c:disResult><c:values>1,2,3,4,5;</c:values></c:disResult></c:dissipationTest>
<c:cptResult><c:values>{";".join(bro_record(*row) for row in ROWS[::-1])};</c:values></c:cptResult>
</conePenetrometerSurvey></CPT></sourceDocument></registrationRequest>
"""

AGS4 = quoted(
    ["GROUP", "LOCA"],
    ["HEADING", "LOCA_ID", "LOCA_NATE", "LOCA_NATN"],
    ["UNIT", "", "m", "m"],
    ["DATA", "A1", 1000.5, 2000.25],
    ["GROUP", "SCPG"],
    ["HEADING", "LOCA_ID", "SCPG_TESN", "SCPG_CAR"],
    ["DATA", "A1", 1, 0.8],
    ["GROUP", "SCPT"],
    ["HEADING", "LOCA_ID", "SCPG_TESN", "SCPT_DPTH", "SCPT_RES", "SCPT_FRES", "SCPT_PWP2"],
    ["UNIT", "", "", "m", "MPa", "MN/m2", "MPa"],
    ["TYPE", "ID", "X", "2DP", "3DP", "3DP", "3DP"],
    *(["DATA", "A1", 1, *row] for row in ROWS),
)

AGS3 = (
    quoted(
        ["**HOLE"],
        ["*HOLE_ID", "*HOLE_NATE", "*HOLE_REM", "*HOLE_NATN"],
        ["<UNITS>", "m", "", "m"],
        ["A1", 1000.5, "A long ", ""],
        ["<CONT>", "", "remark", 2000.25],
        ["**STCN"],
    )
    + '"*HOLE_ID","*STCN_DPTH","*STCN_RES",\n"*STCN_FRES","*STCN_PWP2"\n'
    + '"<UNITS>","m","MN/m2",\n"kN/m2","kN/m2"\n'
    + quoted(*(["A1", z, qc, 1000 * fs, 1000 * u2] for z, qc, fs, u2 in ROWS))
)

SGF = (
    "$\nHM=07,HK=A1,HX=2000.25,HY=1000.5,MA=0.8,HR=0°\n#\n"
    + "".join(f"D={z},QC={qc},FS={1000 * fs},U={1000 * u2},%123 ,F=13\n" for z, qc, fs, u2 in ROWS)
    + "#$\n13:Depth unchanged\n"
)


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    names, units = (
        ["ID", "x", "y", "depth", "qc", "fs", "u2"],
        ["", "m", "m", "[m]", *["[MPa]"] * 3],
    )
    book.active.append(["Nothing here"])
    for title in ("raw", "processed"):
        sheet = book.create_sheet(title)
        for row in (["Cone test"], [*names, None, "area ratio", 0.8], units, *CELLS):
            sheet.append(row)
    book.save(content)
    return content.getvalue()


TEXTS = {"csv": CSV, "gef": GEF, "xml": BRO, "ags": AGS4, "ags3": AGS3, "cpt": SGF}
