"""One known site, written at random in the layouts, units, languages and formats of practice."""

import io
import math

import openpyxl
import xlwt

from site_files import quoted

# Each sounding's position, and its rows of depth in m, and qc, fs and u2 in kPa.
SITE = {
    name: (
        (east, 7000.5),
        [
            (
                z / 4,
                400 + 30 * z + 90 * math.sin(z * east),
                9 + z + math.cos(z),
                20 + 9 * z + east % 7,
            )
            for z in range(4, 12)
        ],
    )
    for name, east in (("CPT1", 5100.25), ("CPT2", 5131.75))
}
LENGTHS = {"m": 1, "metres": 1, "cm": 0.01, "ft": 0.3048, "feet": 0.3048}
PRESSURES = {
    "kPa": 1,
    "kN/m²": 1,
    "MPa": 1e3,
    "MN/m2": 1e3,
    "bar": 100,
    "kg/cm2": 98.0665,
    "tsf": 2000 * 4.448222 / 0.3048**2 / 1000,
    "psi": 4.448222 / 0.0254**2 / 1000,
}
HEADS = {"m": 9.81, "ft": 9.81 * 0.3048}
LANGUAGES = [
    ("ID", "Depth", "qc", "fs", "u2"),
    ("Sounding", "Depth", "Cone resistance", "Sleeve friction", "Pore pressure"),
    ("Sondering", "Diepte", "Conusweerstand", "Plaatselijke wrijving", "Waterspanning"),
    ("Sondierung", "Tiefe", "Spitzendruck", "Mantelreibung", "Porenwasserdruck"),
    (
        "Sondage",
        "Profondeur",
        "Résistance de pointe",
        "Frottement latéral",
        "Pression interstitielle",
    ),
    ("Prova", "Profondità", "Resistenza alla punta", "Attrito laterale", "Pressione neutra"),
    ("Ensayo", "Profundidad", "Resistencia por punta", "Fricción lateral", "Presión de poros"),
    ("Borrhål", "Djup", "Spetstryck", "Mantelfriktion", "Portryck"),
    ("Borhull", "Dybde", "Spissmotstand", "Sidefriksjon", "Poretrykk"),
    ("LOCA_ID", "SCPT_DPTH", "SCPT_RES", "SCPT_FRES", "SCPT_PWP2"),
]


def random_units(random, heads=True):
    """The name and the size of a unit for each of depth, qc, fs and u2."""
    tables = [LENGTHS, PRESSURES, PRESSURES, PRESSURES | HEADS if heads else PRESSURES]
    return [random.choice([*table.items()]) for table in tables]


def scaled(row, units):
    return [float(f"{value / size:.6g}") for value, (_, size) in zip(row, units, strict=True)]


def heading_rows(names, units, style):
    if style in ("below", "above"):
        rows = [list(names), [f"[{unit}]" if unit else None for unit in units]]
        return rows if style == "below" else rows[::-1]
    return [
        [style.format(*pair) if pair[1] else pair[0] for pair in zip(names, units, strict=True)]
    ]


def tables(random):
    """Rows of cells for each sounding, or for both under a column of names."""
    label, *names = random.choice(LANGUAGES)
    style = random.choice(["{} ({})", "{} [{}]", "{}_{}", "{} in {}", "below", "above"])
    order = random.sample(range(5), 5)
    together, units, blocks = random.random() < 0.5, random_units(random), []
    for name, (_, readings) in SITE.items():
        units = units if together else random_units(random)
        headings = heading_rows([*names, "Rf"], [*(unit for unit, _ in units), "%"], style)
        values = [[*scaled(row, units), 2.5] for row in readings]
        rows = [[row[k] for k in order] for row in headings + values]
        if not together:
            blocks.append([[f"{label}: {name}" if label == "Sounding" else name], *rows])
            continue
        first = [label, None][:: -1 if style == "above" else 1][: len(headings)]
        rows = [[cell, *row] for cell, row in zip(first + [name] * len(values), rows, strict=True)]
        blocks = [blocks[0] + rows[len(headings) :]] if blocks else [rows]
    return blocks


def as_text(random):
    rows = [row for block in tables(random) for row in [*block, []]]
    separator = random.choice([",", ";", "\t", "|", "fixed"])
    mark = "." if separator == "," else random.choice(".,")
    cells = [
        [
            f"{cell:.7f}".replace(".", mark) if isinstance(cell, float) else cell or ""
            for cell in row
        ]
        for row in rows
    ]
    align = random.choice([str.ljust, str.rjust])
    lines = [
        "".join(align(cell, 38) for cell in row) if separator == "fixed" else separator.join(row)
        for row in cells
    ]
    text = random.choice(["", "Harbour extension, job 114\n\n"]) + "\n".join(lines)
    return text.replace("\n", random.choice(["\n", "\r\n"])).encode(
        random.choice(["utf-8", "utf-16", "cp1252"])
    )


def as_xlsx(random):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for name, block in zip(SITE, tables(random), strict=False):
        sheet = book.create_sheet(name)
        for row in block:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def as_xls(random):
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for line, row in enumerate(row for block in tables(random) for row in block):
        for place, cell in enumerate(row):
            sheet.write(line, place, cell)
    book.save(content)
    return content.getvalue()


def as_gef(random):
    text = ""
    for name, ((x, y), readings) in SITE.items():
        units, order = random_units(random), random.sample(range(4), 4)
        separator, ending = random.choice([";", " ", ","]), random.choice(["", "!"])
        text += f"#GEFID= 1, 1, 0\n#TESTID= {name}\n#XYID= 31000, {x}, {y}\n"
        text += f"#COLUMNSEPARATOR= {separator}\n#RECORDSEPARATOR= {ending}\n"
        for place, k in enumerate(order, 1):
            text += f"#COLUMNINFO= {place}, {units[k][0]}, reading, {(1, 2, 3, 6)[k]}\n"
        text += "#EOH=\n"
        for row in readings:
            text += separator.join(str(scaled(row, units)[k]) for k in order) + ending + "\n"
    return text.encode()


def as_ags(random):
    units = random_units(random, heads=False)
    names = [unit for unit, _ in units]
    rows = [[name, *scaled(row, units)] for name, (_, own) in SITE.items() for row in own]
    if random.random() < 0.5:
        headings = [f"*STCN_{ending}" for ending in ("DPTH", "RES", "FRES", "PWP2")]
        return quoted(["**STCN"], ["*HOLE_ID", *headings], ["<UNITS>", *names], *rows).encode()
    header = [["GROUP", "SCPT"], ["HEADING", *LANGUAGES[-1]], ["UNIT", "", *names]]
    return quoted(*header, *(["DATA", *row] for row in rows)).encode()


def as_sgf(random):
    resistance, friction = random.choice([("QC", "FS"), ("Q", "F")])
    return "".join(
        f"$\nHM=7,HK={name}\n#\n"
        + "".join(
            f"D={z},{resistance}={qc / 1000},{friction}={fs},U={u}\n" for z, qc, fs, u in rows
        )
        for name, (_, rows) in SITE.items()
    ).encode()


def as_dov(random):
    tag = random.choice(["lengte", "diepte", "sondeerdiepte"])
    tests = "".join(
        f"<sondering><sondeernummer>{name}</sondeernummer>"
        + "".join(
            f"<meetdata><{tag}>{z}</{tag}><qc>{qc / 1000}</qc><fs>{fs}</fs><u>{u}</u></meetdata>\n"
            for z, qc, fs, u in rows
        )
        + "</sondering>"
        for name, (_, rows) in SITE.items()
    )
    return f"<dov-schema>{tests}</dov-schema>".encode()


WRITERS = [*[as_text] * 8, as_xlsx, as_xls, as_gef, as_ags, as_sgf, as_dov]
