"""Imports flow one way, as docs/architecture.md says."""

import ast

import pytest

from spherefa_core.geometries import GEOMETRIES
from spherefa_core.paths import app_folder

LAYERS = (
    "cli",
    "api",
    "serving",
    "batch",
    "figures",
    "reporting",
    "storage",
    "inference",
    "analysis",
    "samplers",
    "votes",
    "geometries",
    "model",
)


def imported(folder):
    for path in folder.rglob("*.py"):
        module = ast.parse(path.read_text("utf-8"))
        # An import for type checkers alone never runs: it names the result of a `plot`, say.
        module.body = [n for n in module.body if not ast.unparse(n).startswith("if TYPE_CHECKING:")]
        for node in ast.walk(module):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module


@pytest.mark.parametrize("depth", range(len(LAYERS)), ids=LAYERS)
def test_a_layer_imports_nothing_above_it(depth):
    above = ("streamlit", "pages", *(f"spherefa_core.{layer}" for layer in LAYERS[:depth]))
    names = set(imported(app_folder() / "spherefa_core" / LAYERS[depth]))
    assert names
    assert {name for name in names if name.startswith(above)} == set()


def test_every_folder_of_the_library_is_a_layer():
    folders = {path.parent.name for path in app_folder().glob("spherefa_core/*/__init__.py")}
    assert folders == set(LAYERS)


def test_only_a_geometry_knows_its_name():
    comparisons = [
        f"{path}:{node.lineno}"
        for folder in ("spherefa_core", "pages")
        for path in (app_folder() / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Compare)
        and any(
            isinstance(side, ast.Constant) and side.value in GEOMETRIES
            for side in (node.left, *node.comparators)
        )
    ]
    assert comparisons == []
