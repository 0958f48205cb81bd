"""Each part of the paper's study: Markdown that sets our results beside its claims, and its figures."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.paper_figures import draw_alternative, draw_criteria, draw_priors
from benchmarks.paper_study import HOUSE, Model, Study
from spherefa_core import Fit
from spherefa_core.analysis.chamber.ranks import rank_correlation, rank_moves
from spherefa_core.analysis.criteria.differences import judge
from spherefa_core.analysis.posterior.estimates import INTERVAL
from spherefa_core.analysis.posterior.nested_spheres import KINDS, fit_nested_spheres
from spherefa_core.analysis.posterior.recovery import recovery
from spherefa_core.analysis.posterior.seam import seam_straddlers
from spherefa_core.api.comparison import Comparison
from spherefa_core.batch.sweep_table import Outcome
from spherefa_core.figures.ranks import rank_figure
from spherefa_core.geometries import USUAL_GEOMETRIES
from spherefa_core.model.coordinates import circular_mean, wrap
from spherefa_core.reporting.rounding import with_interval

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
PAPER_DRAWS = 5000  # of each of four chains: the paper's 20,000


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
            for geometry, dims in zip(USUAL_GEOMETRIES, CONTESTS[source][2:], strict=True)
            for dim in dims
        ]
        first = study.run(models)
        outcomes = study.run(
            each.run_on(first[each], PAPER_DRAWS) if _is_close(each, first) else each for each in models
        )
        summaries = {model: outcome.summary or {} for model, outcome in outcomes.items()}
        winners, scores = [], []
        dims = sorted({model.dim for model in models})
        for source in sources:
            title, claim = CONTESTS[source][:2]
            own = {model: summary for model, summary in summaries.items() if model.source == source}
            winners.append((title, claim, *_winners(own), _in_every_chain(study, own)))
            draw_criteria(study, f"{title}, {priors} flat priors", [outcomes[model] for model in own])
            for geometry in USUAL_GEOMETRIES:
                by_dim = {model.dim: _dic(own[model]) for model in own if model.geometry == geometry}
                scores.append((title, geometry, *(by_dim.get(dim, "") for dim in dims)))
        headings = (
            "data",
            "paper's winner",
            "highest DIC",
            "too close to call with",
            "best flat",
            "highest WAIC",
            "not converged",
            "the same in every chain",
        )
        return (
            markdown(headings, winners)
            + "\n"
            + markdown(("DIC", "geometry", *(f"K = {k}" for k in dims)), scores)
        )

    return tables


def _is_close(model: Model, outcomes: dict[Model, Outcome]) -> bool:
    """Whether it has converged and is in a tie for first place, which more draws may break."""
    own = {
        m: (s["dic"], s["dic_se"])
        for m, each in outcomes.items()
        if m.source == model.source and (s := each.summary)
    }
    level = [each for each in own if judge(*max(own.values()), *own[each]) == 0]
    return model in level and len(level) > 1 and (outcomes[model].summary or {})["converged"]


def _winners(summaries: dict[Model, dict]) -> tuple[str, ...]:
    best, *rest = sorted(summaries, key=lambda model: -summaries[model]["dic"])
    scores = {model: (summary["dic"], summary["dic_se"]) for model, summary in summaries.items()}
    level = [model.symbol for model in rest if judge(*scores[best], *scores[model]) == 0]
    best_flat = next(model for model in (best, *rest) if model.geometry == "euclidean")
    by_waic = max(summaries, key=lambda model: summaries[model]["waic"])
    unconverged = ", ".join(model.symbol for model in summaries if not summaries[model]["converged"])
    return best.symbol, ", ".join(level) or "none", best_flat.symbol, by_waic.symbol, unconverged or "none"


def _lone_chains(fit: Fit) -> list[Fit]:
    return [replace(fit, draws=fit.draws.select(np.array([chain]))) for chain in range(fit.spec.chains)]


def _dic_by_chain(fit: Fit) -> list[float]:
    """As the paper scores a model: from one chain."""
    return [each.criteria.dic for each in _lone_chains(fit)]


def _in_every_chain(study: Study, summaries: dict[Model, dict]) -> str:
    """Whether the winner's clear leads stand if each unconverged fit gives its least favourable chain."""
    best, *rest = sorted(summaries, key=lambda model: -summaries[model]["dic"])
    scores = {model: (summary["dic"], summary["dic_se"]) for model, summary in summaries.items()}

    dics = {
        model: [summary["dic"]] if summary["converged"] else _dic_by_chain(*study.fits([model]))
        for model, summary in summaries.items()
    }
    beaten = [model for model in rest if judge(*scores[best], *scores[model])]
    doubts = [model.symbol for model in beaten if max(dics[model]) >= min(dics[best])]
    return f"not against {', '.join(doubts)}" if doubts else "yes"


def hidden_votes(study: Study) -> str:
    """Our own verdict, for which flat space learns its scale."""
    rows = []
    for source, (title, claim, dims, _) in list(CONTESTS.items())[:6]:
        priors = {"sphere": "default", "euclidean": "learned"}
        outcomes = study.run(Model(source, name, dim, priors[name]) for dim in dims for name in priors)
        found = Comparison.of(outcomes.values()).verdict
        scores = ", ".join(
            f"{model.symbol} {(each.summary or {})['cv']:,.0f}" for model, each in outcomes.items()
        )
        chosen = Model(source, *found.recommended).symbol if found.recommended else "none"
        rows.append((title + UNCONVERGED * found.provisional, claim, chosen, found.by_dim, scores))
    return markdown(("data", "paper's winner", "recommended", "winner at each K", "hidden votes"), rows)


def nested(study: Study) -> str:
    claims = {"S102": "first three: under 70%", "S115": "first: over 95%; first three: near 99%"}
    rows = []
    for source, fit in zip(
        SENATES, study.fits(Model(source, "sphere", 8) for source in SENATES), strict=True
    ):
        study.figures[f"{SENATES[source]}: nested spheres of S⁸"] = fit.plot.nested_spheres()
        for kind in KINDS:
            shares = fit_nested_spheres(fit, kind=kind).shares
            figures = [f"{share:.1%}" for share in (*shares[:3], shares[:3].sum())]
            own = np.array(
                [fit_nested_spheres(each, kind=kind).shares[:3].cumsum() for each in _lone_chains(fit)]
            )
            figures += [f"{own[:, at].min():.1%} to {own[:, at].max():.1%}" for at in (0, 2)]
            rows.append((SENATES[source] + _mark(fit), claims[source], kind, *figures))
    return markdown(
        (
            "K = 8",
            "paper",
            "spheres",
            "first",
            "second",
            "third",
            "first three",
            "first, by chain",
            "three, by chain",
        ),
        rows,
    )


def _moves(study: Study, source: str) -> tuple[pd.DataFrame, str]:
    """The movers, and a sentence about them all."""
    circle, line = study.fits(Model(source, geometry, 1) for geometry in USUAL_GEOMETRIES)
    moves = rank_moves(circle.legislators, line.legislators)
    study.figures[f"{circle.data.name}{_mark(circle, line)}: ranks on the circle and the line"] = rank_figure(
        moves
    )
    moves["place"] = moves["move"].abs().rank(ascending=False, method="min").astype(int)
    seam = ", ".join(seam_straddlers(circle.data, circle.spec.space, circle.positions)["name"]) or "nobody"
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


def _coverage_in_the_priors_frame(fit: Fit) -> np.ndarray:
    """By axis, with nothing aligned to the truth but each angle's sign."""
    assert fit.data.truth is not None
    truth, draws = fit.data.truth.positions, fit.in_frame("prior").positions
    signs = np.sign(np.sum(np.sin(draws).mean(axis=0) * np.sin(truth), axis=0))
    centres = circular_mean(signs * draws)
    low, high = np.quantile(wrap(signs * draws - centres), INTERVAL, axis=0)
    return np.mean((low <= wrap(truth - centres)) & (wrap(truth - centres) <= high), axis=0)


def coverage(study: Study) -> str:
    truths = [Model("sphere2", "sphere", 2), Model("sphere3", "sphere", 3), Model("sphere5", "sphere", 5)]
    truths.append(Model("euclidean3", "euclidean", 3))
    rows = []
    for model, fit in zip(truths, study.fits(truths), strict=True):
        title, axes = CONTESTS[model.source][0], recovery(fit).axes
        study.figures[f"{title}: intervals against the truth"] = fit.plot.recovery()
        unaligned = _coverage_in_the_priors_frame(fit) if fit.spec.space.is_round else []
        shares = (", ".join(f"{share:.0%}" for share in each) for each in (axes["coverage"], unaligned))
        rows.append((title + _mark(fit), "98%, 68%" if model.source == "sphere2" else "not given", *shares))
    return markdown(("coverage by axis", "paper", "after Procrustes", "in the paper's frame"), rows)


def hyperparameters(study: Study) -> str:
    dims = {"sphere3": 3, "euclidean3": 3, "S102": 3, "S115": 2}
    models, rows = [Model(source, "sphere", dim) for source, dim in dims.items()], []
    for model, fit in zip(models, study.fits(models), strict=True):
        title = f"{CONTESTS[model.source][0]} on {model.symbol}"
        study.figures[f"{title}: hyperparameters"] = fit.plot.hyperparameters(whole_prior=True)
        rows.append((title + _mark(fit), *_scalars(fit)))
    return markdown(("fit", "ω", "τ", "1/λ"), rows)


def _scalars(fit: Fit) -> list[str]:
    scalars = fit.hyperparameters.loc[["omega", "tau", "inverse_lambda"]].itertuples()
    return [with_interval(row.mean, row.low, row.high) for row in scalars]


def alternative(study: Study) -> str:
    presets, dims = ("default", "alternative"), (2, 3, 5)
    outcomes = study.run(Model("sphere2", "sphere", dim, preset) for preset in presets for dim in dims)
    fits = study.fits(Model("sphere2", "sphere", 2, preset) for preset in presets)
    rows = []
    for preset, fit in zip(presets, fits, strict=True):
        scores = [_dic(outcomes[Model("sphere2", "sphere", dim, preset)].summary or {}) for dim in dims]
        rows.append((preset, *scores, *_scalars(fit)))
    draw_alternative(study, outcomes, fits)
    headings = (
        "priors",
        *(f"DIC, K = {dim}" for dim in dims),
        *(f"{name}, K = 2" for name in ("ω", "τ", "1/λ")),
    )
    first, second = (recovery(fit).points.groupby("axis")["estimate"] for fit in fits)
    agreement = [np.corrcoef(first.get_group(axis), second.get_group(axis))[0, 1] for axis in (1, 2)]
    spreads = [
        f"{preset} {min(own):,.0f} to {max(own):,.0f}"
        for preset in presets
        for own in map(_dic_by_chain, study.fits([Model("sphere2", "sphere", dims[-1], preset)]))
    ]
    sentence = (
        f"By chain, DIC at K = {dims[-1]} is: {'; '.join(spreads)}. "
        + "With K = 2 the two priors' mean positions correlate {:.4f} and {:.4f} on the two axes.\n"
    )
    return "\n".join([markdown(headings, rows), sentence.format(*agreement)])


PARTS: dict[str, tuple[str, Callable[[Study], str]]] = {
    "priors": ("The priors", draw_priors),
    "table1": ("Table 1", table_one),
    "movers": ("Who moves on the circle", movers),
    "senates": ("DIC on the Senates", _contests(*SENATES)),
    "footnote": ("The footnote's Euclidean prior", _contests(*SENATES, priors="alternative")),
    "house": ("The 116th House", house),
    "authors": ("DIC on the authors' simulated files", _contests("sim_2.Rdata", "ymat_eu_3.Rdata")),
    "scenarios": ("DIC on the four scenarios", _contests("sphere2", "sphere3", "sphere5", "euclidean3")),
    "ours": ("Cross-validation", hidden_votes),
    "coverage": ("Interval coverage", coverage),
    "hyperparameters": ("Hyperparameters", hyperparameters),
    "alternative": ("The alternative prior", alternative),
    "nested": ("Nested spheres", nested),
}
