"""The README's and the tutorial's code runs, and the docs' links lead somewhere."""

import inspect
import re
import shlex

import pytest

from spherefa_core.cli import main
from spherefa_core.figures.accessors import ComparisonPlots, ContrastPlots, FitPlots, VotesPlots
from spherefa_core.figures.priors.accessor import PriorPlots
from spherefa_core.paths import app_folder
from tests.support import NO_CAP

PAGES = [app_folder() / "README.md", *sorted((app_folder() / "docs").glob("*.md"))]


def test_the_code_of_the_readme_and_tutorial_runs(tmp_path, monkeypatch, capsys, fit_once):
    # Other tests need these too. The docs' own fits take up their draws, so no time cap cuts them short.
    for geometry in ("sphere", "euclidean"):
        fit_once("example", geometry=geometry, dim=1, max_seconds=NO_CAP)
    monkeypatch.chdir(tmp_path)
    for page in ("README.md", "docs/tutorial.md"):
        names = {}
        blocks = re.findall(r"```(python|sh)\n(.*?)```", (app_folder() / page).read_text("utf-8"), re.DOTALL)
        for language, code in blocks:
            if language == "python":
                exec(code, names)
            for command in re.findall(r"^spherefa (.+)", code, re.MULTILINE):
                assert main(shlex.split(command, comments=True)) == 0
        assert "Converged" in capsys.readouterr().out
    assert names["obama"] != names["clinton"]
    assert all(names[figure].data for figure in ("ranking", "ring", "cuts", "medians"))
    assert "OBAMA" in (tmp_path / "report.html").read_text("utf-8")


def test_the_interface_lists_every_figure():
    listed = (app_folder() / "docs" / "interface.md").read_text("utf-8").partition("### Figures")[2]
    for plots in (VotesPlots, FitPlots, ContrastPlots, ComparisonPlots, PriorPlots):
        for name, method in vars(plots).items():
            if not name.startswith("_"):
                assert f"`{name}(" in listed
                assert all(word in listed for word in list(inspect.signature(method).parameters)[1:])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.+)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
