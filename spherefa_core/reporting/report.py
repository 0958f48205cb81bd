"""A fit as HTML: one file that holds everything and opens offline, or a short view for a notebook."""

import json
import os
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from spherefa_core.analysis.chamber.careers import parties_over_time
from spherefa_core.analysis.chamber.placement import placed_table
from spherefa_core.analysis.chamber.quantities import SHARES, pivot_table
from spherefa_core.analysis.chamber.seats import pivots_of
from spherefa_core.analysis.chamber.shifts import shift_table
from spherefa_core.analysis.criteria.predictive import predictive_checks
from spherefa_core.analysis.posterior.caveats import reading_caveats
from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.analysis.posterior.recovery import recovery
from spherefa_core.atomic import write_atomically
from spherefa_core.errors import InputError
from spherefa_core.figures.accessors import FitPlots
from spherefa_core.figures.careers import party_gap_figure
from spherefa_core.reporting import findings, tables
from spherefa_core.reporting.methods import about_data, citations, code_of, methods_paragraph

_NOTEBOOK_ENDS = 5
_PIVOTS = (
    ("The median", "median", "left"),
    ("The filibuster pivot, three fifths from the left", "filibuster", "left"),
    ("The filibuster pivot from the right", "filibuster", "right"),
    ("The veto pivot, two thirds from the left", "veto", "left"),
    ("The veto pivot from the right", "veto", "right"),
)


@dataclass(frozen=True)
class _Section:
    """`parts` are sentences, tables and Plotly figures."""

    title: str
    parts: list[Any] = field(default_factory=list)


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).with_name("templates"))
    templates = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    templates.tests["table"] = lambda part: isinstance(part, pd.DataFrame)
    templates.filters["figure_data"] = lambda figure: json.loads(figure.to_json())
    return templates


def notebook_html(fit: Posterior) -> str:
    table = tables.legislator_rows(fit.legislators)
    if len(table) > 4 * _NOTEBOOK_ENDS:
        gap = pd.DataFrame("…", index=[0], columns=table.columns)
        table = pd.concat([table.head(_NOTEBOOK_ENDS), gap, table.tail(_NOTEBOOK_ENDS)])
    return _templates().get_template("notebook.html").render(fit=fit, legislators=table)


def report_html(fit: Posterior) -> str:
    from plotly.offline import get_plotlyjs  # slow to import

    data = fit.data
    removed = pd.DataFrame(
        [(each.kind.capitalize(), each.label, each.reason) for each in data.removed],
        columns=["Kind", "Left out", "Why"],
    )
    account = _Section("The votes", [about_data(data), *data.warnings, removed])
    return (
        _templates()
        .get_template("report.html")
        .render(
            fit=fit,
            caveats=[
                each.explanation
                for each in reading_caveats(fit)
                if each.explanation not in fit.diagnostics.message
            ],
            sections=[account, *(_careers if data.over_time else _findings)(fit), *_checks(fit)],
            methods=methods_paragraph(fit),
            citations=citations(data),
            code=code_of(fit),
            plotly=get_plotlyjs(),
        )
    )


def write_report(fit: Posterior, path: str | os.PathLike[str]) -> None:
    target = Path(path).expanduser()
    if target.suffix.lower() not in (".html", ".htm") or target.is_dir():
        raise InputError(
            f"The report is one HTML file, and {target} is none. Give a name such as report.html."
        )
    content = report_html(fit).encode()
    try:
        write_atomically(target, content)
    except OSError as error:
        raise InputError(
            f"The report cannot be written to {target}: {error.strerror}. Choose another place."
        ) from error


def _findings(fit: Posterior) -> list[_Section]:
    plot, placed, shifts = FitPlots(fit), placed_table(fit), shift_table(fit)
    asked = {title: (SHARES[name], side) for title, name, side in _PIVOTS if name in pivots_of(fit.data)}
    pivots = [
        " ".join([f"{title}:", *findings.describe_pivot(pivot_table(fit, *pivot), fit)])
        for title, pivot in asked.items()
    ]
    pivots += findings.describe_leeway(fit.data, *asked.values())
    hollow = ["○ marks someone who was left out, and placed afterwards."] * bool(placed["placed"].any())
    globe = [plot.globe()] if "prior" in fit.spec.space.frames else []
    twice = [findings.COUNTED_TWICE] * (not shifts.empty)
    parties = [" ".join(findings.describe_parties(fit, pair)) for pair in findings.party_pairs(fit)[:1]]
    sections = [
        _Section(
            "Ideal points",
            [*globe, plot.map(), plot.ranks(placed=True), *hollow, tables.legislator_rows(fit.legislators)],
        ),
        _Section("Pivots", [*pivots, *twice, "The chances of being the median:", plot.pivot()]),
        _Section("Parties", [*parties, plot.parties(), tables.chamber_rows(fit), findings.PARTY_TERMS]),
        _Section("Cutting lines", [plot.cuts()]),
    ]
    if len(placed):
        sections.append(
            _Section("Left out, and placed afterwards", [findings.PLACING, tables.placed_rows(placed)])
        )
    if len(shifts):
        words = " ".join([*findings.describe_shifts(shifts), findings.HELD_STILL])
        sections.append(_Section("Did they move?", [words, plot.shifts(), tables.shift_rows(shifts)]))
    return sections


def _careers(fit: Posterior) -> list[_Section]:
    plot, shifts = FitPlots(fit), shift_table(fit)
    gap = [party_gap_figure(fit)] if len(parties_over_time(fit)[1]) else []
    return [
        _Section("Careers", [findings.ONE_SCALE, plot.globe(), plot.careers()]),
        _Section("Who moved most", [" ".join(findings.describe_shifts(shifts)), tables.shift_rows(shifts)]),
        _Section("Medians", [plot.parties(), *gap]),
        _Section("Ideal points", [tables.legislator_rows(fit.legislators)]),
    ]


def _checks(fit: Posterior) -> list[_Section]:
    checks, plot = predictive_checks(fit.latest), FitPlots(fit)
    sentences = ["These checks are of the last period, and the scores of all."] * fit.data.over_time
    sentences += [" ".join(findings.summarise_checks(checks)), *findings.describe_checks(checks).values()]
    convergence = tables.convergence_rows(fit.diagnostics, fit.spec.model)
    compared = [plot.hyperparameters(), findings.LEVEL_PRIOR] if fit.spec.model.hyperparameters else []
    sections = [
        _Section("Does the model fit?", [*sentences, FitPlots(fit.latest).checks(), tables.score_rows(fit)]),
        _Section(
            "The chains", [fit.diagnostics.message, plot.traces(), convergence, findings.CONVERGENCE_RULE]
        ),
        _Section("Prior and posterior", [tables.hyperparameter_rows(fit), *compared]),
    ]
    if fit.data.truth is not None:
        found = recovery(fit)
        doubt = [findings.OTHER_MODEL] * (not found.same_model)
        parts = [findings.RECOVERY, *doubt, plot.recovery(), tables.recovery_rows(found)]
        sections.append(_Section("Recovery of the truth", parts))
    return sections
