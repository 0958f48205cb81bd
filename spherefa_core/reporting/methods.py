"""What a paper needs to report a fit: the code, a methods paragraph and the citations. All plain text."""

from collections import Counter
from dataclasses import fields
from importlib import metadata
from typing import Any

from spherefa_core.analysis.chamber.topics import topic_of
from spherefa_core.analysis.posterior.convergence import MAX_POSITION_R_HAT, MAX_SCALAR_R_HAT, MIN_ESS
from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.text import counted, listed, quoted
from spherefa_core.votes.filtering.splitting import split_pairs
from spherefa_core.votes.rollcalls import RollCalls

_METHOD = (
    "Yu, X. and Rodriguez, A. (2020). A Bayesian Approach to Spherical Factor Analysis for Binary Data. "
    "arXiv:2008.05109."
)
_DIAGNOSTICS = (
    "Vehtari, A., Gelman, A., Simpson, D., Carpenter, B. and Bürkner, P.-C. (2021). Rank-normalization, "
    "folding, and localization: an improved R-hat for assessing convergence of MCMC. Bayesian Analysis 16(2)."
)
_ALWAYS_SHOWN = ("geometry", "dim", "chains", "warmup", "seed")  # so that new defaults cannot change the fit


def code_of(fit: Posterior) -> str:
    return python_code(fit.entire.data, fit.spec, fit.period)


def python_code(data: RollCalls, spec: FitSpec, period: int | str | None = None) -> str:
    """With the fits that it started from, if any."""
    steps, names, loaded = [*spec.earlier_fits(), (data.name, data.origin, spec)], {"fit"}, ""
    lines: list[str] = []
    for number, (_, origin, each) in enumerate(steps, 1):
        function, votes = _loading_call(origin)
        names |= {function, *([] if each.preset else [type(each.priors).__name__])}
        lines += [f"votes = {votes}"] * (votes != loaded)
        arguments = ["votes", *_settings(each), *["start=earlier"] * (number > 1)]
        lines.append(_call(f"{'result' if number == len(steps) else 'earlier'} = fit", arguments))
        loaded = votes
    lines += [f"result = result.at({period!r})"] * (period is not None)
    ending = ["print(result.diagnostics.message)", "print(result.legislators)"]
    return "\n".join([f"from spherefa_core import {', '.join(sorted(names))}", "", *lines, *ending])


def _settings(spec: FitSpec) -> list[str]:
    defaults = FitSpec(geometry=spec.geometry, dim=1)
    return [
        f"{name}={_setting(spec, name)}"
        for name in (field.name for field in fields(spec) if field.name not in ("start", "over_time"))
        if name in _ALWAYS_SHOWN or getattr(spec, name) != getattr(defaults, name)
    ]


def methods_paragraph(fit: Posterior) -> str:
    sentences = (
        about_data(fit.entire.data),
        fit.spec.model.describe(fit.spec.priors, fit.spec.dim),
        _about_periods(fit.entire) if fit.spec.over_time else "",
        _about_sampling(fit),
        fit.spec.space.frames[fit.frame],
        _about_convergence(fit),
    )
    return " ".join([*filter(None, sentences), "Intervals are central 95% posterior intervals."])


def citations(data: RollCalls) -> list[str]:
    software = (
        f"SphereFA {metadata.version('spherefa')}: Bayesian spherical factor analysis of roll-call votes."
    )
    return [_METHOD, *([data.credit] if data.credit else []), _DIAGNOSTICS, software]


def _setting(spec: FitSpec, name: str) -> str:
    value = getattr(spec, name)
    if name != "priors":
        return repr(value)
    return (
        repr(spec.preset)
        if spec.preset
        else f"{type(value).__name__}({', '.join(_options(spec.to_dict()['priors']))})"
    )


def _options(options: dict[str, Any]) -> list[str]:
    # An imported run may hold any text here, and people paste this code.
    return [f"{name}={value!r}" for name, value in options.items() if name.isidentifier()]


def _loading_call(origin: dict[str, Any]) -> tuple[str, str]:
    function = origin.get("function")
    if function not in ("load", "simulate"):
        function, origin = "load", {}
    sources, options = [*map(repr, origin.get("args", ()))], _options(origin.get("options", {}))
    if function == "load" and not sources:
        return function, f"{_call(function, ['your_votes', *options])}  # the table or array that was fitted"
    return function, _call(function, [*sources, *options])


def _call(function: str, arguments: list[str]) -> str:
    line = f"{function}({', '.join(arguments)})"
    return line if len(line) <= 88 else "\n    ".join([f"{function}(", *(f"{a}," for a in arguments)]) + "\n)"


def about_data(data: RollCalls) -> str:
    counts = data.counts()
    text = (
        f"We analysed {counts['yeas'] + counts['nays']:,} {'simulated ' if data.truth else ''}votes cast by "
        f"{counts['legislators']:,} legislators on {counts['roll_calls']:,} roll calls ({data.name}); "
        f"{counts['missing']:,} missing votes were left out of the likelihood."
    )
    removed = Counter(removal.kind for removal in data.removed)
    removals = " and ".join(counted(count, kind) for kind, count in removed.items())
    options = data.origin.get("options", {})
    if removed:
        text += f" Filters had removed {removals}."
    if topic := topic_of(data):
        text += f" Only roll calls that mention {' or '.join(map(quoted, topic))} were kept."
    if split := split_pairs(data)["name"].to_list():
        text += (
            f" {listed(split)} had one ideal point before {options.get('split_date', 'a date')} and another "
            "from then on, and so two rows in these counts."
        )
    return text


def _about_periods(fit: Posterior) -> str:
    labels, (shape, rate) = fit.data.seating.labels, fit.spec.chosen_priors.gamma("step")
    return (
        f"The roll calls fell into {len(labels)} periods ({fit.data.divided_by}: {labels[0]} to "
        f"{labels[-1]}), which shared all hyperparameters. That prior on the positions held for a "
        f"legislator's first period. Each later position was a {fit.spec.space.step_name} step from the one "
        "before, with the precision η, divided by the number of periods between them, and η ~ "
        f"Gamma({shape:g}, {rate:g}). A drift of the whole chamber is not identified by the votes. Ranks are "
        "among those who sat in one period."
    )


def _about_sampling(fit: Posterior) -> str:
    spec = fit.spec
    chains = counted(spec.chains, "chain")
    if fit.status == "warmup":
        return f"SphereFA's {chains} had not finished warming up (seed {spec.seed})."
    kept = fit.draws.positions.shape[1]
    made = fit.thinned_from or kept
    text = (
        f"SphereFA ran {chains} of {made:,} draws after {fit.discarded:,} warm-up "
        f"iterations (seed {spec.seed})."
    )
    if spec.start:
        name, _, earlier = spec.earlier_fits()[-1]
        text += (
            " The chains did not start apart: each began at the last ideal points of an earlier fit "
            f"({name}; {earlier.label}; {earlier.priors_in_words} priors)."
        )
    if kept < made:
        text += f" Estimates come from {kept:,} evenly spaced draws of each chain."
    if fit.restarts:
        text += (
            f" The warm-up was extended {counted(len(fit.restarts), 'time')} "
            "because the chains drifted or disagreed."
        )
    if fit.draws.moved:
        text += " Chains in modes of negligible estimated weight were moved to a heavier one in the warm-up."
    return f"{text} A random {spec.holdout:.1%} of the votes was held out." if spec.holdout else text


def _about_convergence(fit: Posterior) -> str:
    table, kinds, members = fit.diagnostics.table, ["ess", "tail_ess"], "position and rank"
    if fit.draws.first_rule:
        table, kinds, members = table.drop("rank", errors="ignore"), ["ess"], "position"
    scalars = listed([each.phrase for each in fit.spec.model.monitored])
    return (
        f"The chains {'met' if fit.converged else 'did NOT meet'} the convergence rule of a bulk "
        f"{'and a tail ' * (len(kinds) - 1)}effective sample size of at least {MIN_ESS} and an R-hat "
        f"(Vehtari et al. 2021) of at most {MAX_SCALAR_R_HAT} for {scalars} and {MAX_POSITION_R_HAT} for "
        f"every legislator's {members}: the smallest effective sample size was "
        f"{table[kinds].min(axis=None):,.0f} and the largest R-hat {table['r_hat'].max():.3f}."
    )
