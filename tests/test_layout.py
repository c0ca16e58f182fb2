"""Imports point back along the flow of data, and the public names are documented."""

import ast
from pathlib import Path

import bearcap as bc

PACKAGE = Path(bc.__file__).parent
# Each may import those before it.
ORDER = [
    *("_core", "errors", "_checks", "_atomic", "_display"),
    *("model", "formulas", "files", "site", "methods", "description", "studies", "reliability"),
    *("plots", "case_file", "report", "cli"),
]


def imports_on_loading(path):
    """Not those inside functions or kept for type checking, as `.plot()` needs."""
    for node in ast.parse(path.read_text("utf-8")).body:
        if isinstance(node, ast.ImportFrom) and node.module.startswith("bearcap"):
            yield from (f"{node.module}.{name.name}".split(".")[1] for name in node.names)


def test_imports_run_one_way():
    forward = [
        (str(path.relative_to(PACKAGE)), imported)
        for path in PACKAGE.rglob("*.py")
        if (own := path.relative_to(PACKAGE).parts[0].removesuffix(".py"))[:2] != "__"
        for imported in imports_on_loading(path)
        if ORDER.index(imported) > ORDER.index(own)
    ]
    assert forward == []


def test_the_manual_lists_every_public_name():
    page = (Path(__file__).parents[1] / "docs" / "interface.md").read_text("utf-8")
    assert [name for name in bc.__all__ if f"`{name}" not in page] == []
