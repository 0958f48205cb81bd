"""Imports flow one way, as docs/architecture.md says."""

import ast

import pytest

from spherefa_core.paths import app_folder

LAYERS = ("cli", "figures", "runs", "analysis", "samplers", "votes", "model")


def imported(folder):
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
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
