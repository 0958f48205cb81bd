"""Each part of the paper's study, as Markdown that sets our results beside the paper's claims."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from benchmarks.paper_study import HOUSE, Model, Study
from spherefa_core import Fit
from spherefa_core.analysis.chamber.ranks import rank_correlation, rank_moves, seam_straddlers
from spherefa_core.analysis.criteria.verdict import judge
from spherefa_core.analysis.posterior.nested_spheres import KINDS, fit_nested_spheres
from spherefa_core.analysis.posterior.recovery import recovery
from spherefa_core.geometries import GEOMETRIES

SENATES = {"S102": "102nd Senate", "S115": "115th Senate"}
# For each source: its title, the paper's winner, and the dimensions fitted on the sphere and in flat space.
CONTESTS = {
    "S102": ("102nd Senate", "R³", (1, 2, 3, 4), (1, 2, 3, 4)),
    "S115": ("115th Senate", "S²", (1, 2, 3), (1, 2, 3, 4)),
    "sphere2": ("Scenario 1 (S²)", "S²", (1, 2, 3), (2, 3, 4)),
    "sphere3": ("Scenario 2 (S³)", "S³", (2, 3, 4), (3, 4, 5)),
    "sphere5": ("Scenario 3 (S⁵)", "S⁵", (4, 5, 6), (5, 6, 7)),
    "euclidean3": ("Scenario 4 (R³)", "R³", (2, 3, 4), (2, 3, 4)),
    "sim_2.Rdata": ("Authors' S² file", "S²", (1, 2, 3), (2, 3, 4)),
    "ymat_eu_3.Rdata": ("Authors' R³ file", "R³", (2, 3, 4), (2, 3, 4)),
}
PAPER_MOVERS = ("PAUL", "LEE", "FLAKE", "CORKER", "KENNEDY")
SQUAD = ("OCASIO", "OMAR", "TLAIB", "PRESSLEY")
UNCONVERGED = " †"


def markdown(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines) + "\n"


def _mark(*fits: Fit) -> str:
    return "" if all(fit.converged for fit in fits) else UNCONVERGED


def _dic(summary: dict) -> str:
    figure = f"{summary['dic']:,.0f} ± {summary['dic_se']:,.0f}".replace("-", "−")
    return figure + ("" if summary["converged"] else UNCONVERGED)


def table_one(study: Study) -> str:
    claims = {"S102": "100 × 550, 2,222 missing", "S115": "96 × 599, 1,236 missing"}
    ours = "{legislators} × {roll_calls}, {missing:,} missing"
    rows = [
        (title, claims[code], ours.format(**study.votes(code).counts())) for code, title in SENATES.items()
    ]
    return markdown(("Senate", "paper", "SphereFA"), rows)


def _contests(*sources: str, priors: str = "default") -> Callable[[Study], str]:
    """`priors` are those of flat space."""

    def tables(study: Study) -> str:
        models = [
            Model(source, geometry, dim, priors if geometry == "euclidean" else "default")
            for source in sources
            for geometry, dims in zip(GEOMETRIES, CONTESTS[source][2:], strict=True)
            for dim in dims
        ]
        summaries = {model: outcome.summary or {} for model, outcome in study.run(models).items()}
        winners, scores = [], []
        dims = sorted({model.dim for model in models})
        for source in sources:
            title, claim = CONTESTS[source][:2]
            own = {model: summary for model, summary in summaries.items() if model.source == source}
            winners.append((title, claim, *_winners(own)))
            for geometry in GEOMETRIES:
                by_dim = {model.dim: _dic(own[model]) for model in own if model.geometry == geometry}
                scores.append((title, geometry, *(by_dim.get(dim, "") for dim in dims)))
        headings = (
            "data",
            "paper's winner",
            "highest DIC",
            "too close to call with",
            "best flat",
            "highest WAIC",
        )
        return (
            markdown(headings, winners)
            + "\n"
            + markdown(("DIC", "geometry", *(f"K = {k}" for k in dims)), scores)
        )

    return tables


def _winners(summaries: dict[Model, dict]) -> tuple[str, ...]:
    best, *rest = sorted(summaries, key=lambda model: -summaries[model]["dic"])
    scores = {model: (summary["dic"], summary["dic_se"]) for model, summary in summaries.items()}
    level = [model.symbol for model in rest if judge(*scores[best], *scores[model]) == 0]
    best_flat = next(model for model in (best, *rest) if model.geometry == "euclidean")
    by_waic = max(summaries, key=lambda model: summaries[model]["waic"])
    mark = "" if summaries[best]["converged"] else UNCONVERGED
    return best.symbol + mark, ", ".join(level) or "none", best_flat.symbol, by_waic.symbol


def nested(study: Study) -> str:
    claims = {"S102": "first three: under 70%", "S115": "first: over 95%; first three: near 99%"}
    rows = []
    for source, fit in zip(
        SENATES, study.fits(Model(source, "sphere", 8) for source in SENATES), strict=True
    ):
        for kind in KINDS:
            shares = fit_nested_spheres(fit, kind=kind).shares
            figures = (f"{share:.1%}" for share in (*shares[:3], shares[:3].sum()))
            rows.append((SENATES[source] + _mark(fit), claims[source], kind, *figures))
    return markdown(("K = 8", "paper", "spheres", "first", "second", "third", "first three"), rows)


def _moves(study: Study, source: str) -> tuple[pd.DataFrame, str]:
    """The movers, and a sentence about them all."""
    circle, line = study.fits(Model(source, geometry, 1) for geometry in GEOMETRIES)
    moves = rank_moves(circle.legislators, line.legislators)
    moves["place"] = moves["move"].abs().rank(ascending=False, method="min").astype(int)
    seam = ", ".join(seam_straddlers(circle)["name"]) or "nobody"
    words = f"{circle.data.name}{_mark(circle, line)}: the {len(moves)} ranks on the circle and on the line"
    return moves, f"{words} correlate {rank_correlation(moves):.4f}. On the ±π seam: {seam}.\n"


def _rank_table(moves: pd.DataFrame, claimed: Sequence[str], biggest: int) -> str:
    named = moves["name"].str.upper().str.split(r"[^A-Z]", regex=True).str[0].isin(claimed)
    ranks = "{0} ({1} to {2})"
    rows = [
        (
            mover["name"],
            ranks.format(*mover.filter(like="line_rank")),
            ranks.format(*mover.filter(like="circle_rank")),
            f"{mover['move']:+d}".replace("-", "−"),
            mover["place"],
            "yes" if named[row] else "no",
        )
        for row, mover in moves[named | (moves["place"] <= biggest)].iterrows()
    ]
    return markdown(
        ("legislator", "line", "circle", "move", "place by size of move", "named by the authors"), rows
    )


def movers(study: Study) -> str:
    (_, earlier), (moves, later) = (_moves(study, source) for source in SENATES)
    return "\n".join([earlier, later, _rank_table(moves, PAPER_MOVERS, 5)])


def house(study: Study) -> str:
    moves, sentence = _moves(study, HOUSE)
    return "\n".join([sentence, _rank_table(moves, SQUAD, 4)])


def coverage(study: Study) -> str:
    truths = [Model("sphere2", "sphere", 2), Model("sphere3", "sphere", 3), Model("sphere5", "sphere", 5)]
    truths.append(Model("euclidean3", "euclidean", 3))
    rows = []
    for model, fit in zip(truths, study.fits(truths), strict=True):
        axes = recovery(fit).axes
        covered = ", ".join(
            f"{axis.coverage:.0%} ± {100 * axis.coverage_se:.0f}" for axis in axes.itertuples()
        )
        correlations = ", ".join(f"{value:.3f}" for value in axes["correlation"])
        claim = "98%, 68%" if model.source == "sphere2" else "not given"
        rows.append((CONTESTS[model.source][0] + _mark(fit), claim, covered, correlations))
    return markdown(
        ("data", "paper's coverage, by axis", "coverage of 95% intervals", "correlation with the truth"), rows
    )


def alternative(study: Study) -> str:
    presets, dims = ("default", "alternative"), (2, 3, 5)
    outcomes = study.run(Model("sphere2", "sphere", dim, preset) for preset in presets for dim in dims)
    fits = study.fits(Model("sphere2", "sphere", 2, preset) for preset in presets)
    rows = []
    for preset, fit in zip(presets, fits, strict=True):
        scores = [_dic(outcomes[Model("sphere2", "sphere", dim, preset)].summary or {}) for dim in dims]
        scalars = fit.hyperparameters.loc[["omega", "tau", "inverse_lambda"]].itertuples()
        rows.append(
            (preset, *scores, *(f"{row.mean:.3g} ({row.low:.3g} to {row.high:.3g})" for row in scalars))
        )
    headings = (
        "priors",
        *(f"DIC, K = {dim}" for dim in dims),
        *(f"{name}, K = 2" for name in ("ω", "τ", "1/λ")),
    )
    first, second = (recovery(fit).points.groupby("axis")["estimate"] for fit in fits)
    agreement = [np.corrcoef(first.get_group(axis), second.get_group(axis))[0, 1] for axis in (1, 2)]
    sentence = "With K = 2 the two priors' mean positions correlate {:.4f} and {:.4f} on the two axes.\n"
    return "\n".join([markdown(headings, rows), sentence.format(*agreement)])


PARTS: dict[str, tuple[str, Callable[[Study], str]]] = {
    "table1": ("Table 1", table_one),
    "movers": ("Who moves on the circle", movers),
    "senates": ("DIC on the Senates", _contests(*SENATES)),
    "footnote": ("The footnote's Euclidean prior", _contests(*SENATES, priors="alternative")),
    "house": ("The 116th House", house),
    "authors": ("DIC on the authors' simulated files", _contests("sim_2.Rdata", "ymat_eu_3.Rdata")),
    "scenarios": ("DIC on the four scenarios", _contests("sphere2", "sphere3", "sphere5", "euclidean3")),
    "coverage": ("Interval coverage", coverage),
    "alternative": ("The alternative prior", alternative),
    "nested": ("Nested spheres", nested),
}
