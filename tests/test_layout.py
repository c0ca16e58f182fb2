"""Imports point back along the flow of data, and the public names are documented."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import bearcap as bc

PACKAGE = Path(bc.__file__).parent
# Each may import those before it.
ORDER = [
    *("_core", "errors", "_checks", "_atomic", "_display", "_forking", "_progress", "_stopping"),
    "plots",
    *("model", "formulas", "files", "site", "methods", "description", "studies"),
    *("limit_states", "reliability"),
    *("report", "case_file", "design", "cli", "__init__", "__main__"),
]
OF_THE_STANDARD_LIBRARY = {"_asdict", "_replace", "_SubParsersAction"}
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): ast.parse(path.read_text("utf-8"))
    for path in PACKAGE.rglob("*.py")
}


def imported_names(tree):
    """In full, wherever they are: at the top, in a function, or kept for type checking."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "a relative import would escape these tests"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def module_holding(name):
    parts = name.split(".")[1:]
    if parts[:1] == ["_core"]:
        return "_core"
    for length in range(len(parts), 0, -1):
        path = ".".join(parts[:length])
        for module in (path, f"{path}.__init__"):
            if module in MODULES:
                return module
    return "__init__"


def import_graph():
    return {
        module: {
            module_holding(name) for name in imported_names(tree) if name.split(".")[0] == "bearcap"
        }
        for module, tree in MODULES.items()
    }


def rank(module):
    return ORDER.index(module.split(".")[0])


def test_imports_run_one_way():
    forward = [
        (module, other)
        for module, imported in import_graph().items()
        for other in imported
        if rank(other) > rank(module)
    ]
    assert forward == []


def test_no_modules_import_each_other_in_a_circle():
    # A circle raises an error that lists its modules.
    order = list(graphlib.TopologicalSorter(import_graph()).static_order())
    assert order.index("methods.base") < order.index("methods.result")


def is_private(name):
    return name.startswith("_") and not name.endswith("_")


def defined_names(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id


def foreign_private_names(tree):
    own = {*defined_names(tree), *OF_THE_STANDARD_LIBRARY}
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and is_private(node.attr):
            is_inherited = ast.unparse(node.value) in ("self", "cls", "super()")
            if not is_inherited and node.attr not in own:
                yield ast.unparse(node)
    for name in imported_names(tree):
        last = name.rpartition(".")[2]
        is_module = module_holding(name).endswith(last)
        if name.startswith("bearcap.") and is_private(last) and not is_module:
            yield name


def test_no_module_uses_a_private_name_of_another():
    uses = [
        (module, name) for module, tree in MODULES.items() for name in foreign_private_names(tree)
    ]
    assert uses == []


def test_importing_the_package_loads_neither_altair_nor_scipy():
    program = "import sys, bearcap; print(*{'altair', 'scipy'} & set(sys.modules))"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert loaded.split() == []


def test_the_manual_lists_every_public_name():
    page = (Path(__file__).parents[1] / "docs" / "interface.md").read_text("utf-8")
    assert [name for name in bc.__all__ if f"`{name}" not in page] == []
