"""Has a fit converged? The table behind the rule, and the verdict in words."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from spherefa_core.analysis.posterior.convergence import (
    MAX_POSITION_R_HAT,
    Quantity,
    position_quantities,
    scalar_quantities,
    worst_mixing,
)
from spherefa_core.analysis.posterior.disagreement import Disagreement
from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.analysis.posterior.estimates import ESTIMATE, seat_names
from spherefa_core.analysis.posterior.mixing import mean_error
from spherefa_core.analysis.posterior.modes import describe_modes
from spherefa_core.analysis.posterior.seam import seam_warning
from spherefa_core.arrays import Array
from spherefa_core.geometries import find_scalar
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.samplers.stages import Timetable
from spherefa_core.text import listed
from spherefa_core.votes.filtering.groups import groups_warning
from spherefa_core.votes.rollcalls import RollCalls

OFF_CENTRE = "The chamber lies away from the prior's centre, so 1/ω does not measure its spread."
ONE_ORIENTATION = "All chains began facing the prior's centre, and may miss a mode that lies elsewhere."
IN_WARMUP = "These draws are from an unfinished warm-up, so the estimates are provisional."
_ENDINGS = {
    "time_cap": "Not converged at the time cap.",
    "draw_cap": "Not converged at the largest number of draws that is kept.",
    "stopped": "Stopped before convergence.",
}


_FORMER_MOVE_NAMES = {
    "joint warp": "joint linear move",
    "roll-call slide": "delayed-acceptance update of ψ",
    "roll-call turn": "roll-call jump",
    "roll-call dart": "mode-jumping proposal",
    "roll-call sharpen": "random walk on κ",
}


class AcceptanceRates(dict[str, float]):
    """By move. Scripts may still ask by the names that the first release used."""

    def __missing__(self, name: str) -> float:
        return self[_FORMER_MOVE_NAMES[name]]


@dataclass(frozen=True, eq=False)
class Diagnostics:
    """`table` has a row for each scalar, and for the worst legislator on each axis and in rank."""

    converged: bool
    message: str
    table: pd.DataFrame
    acceptance: dict[str, float]
    chains_disagree: bool

    def __post_init__(self) -> None:
        object.__setattr__(self, "acceptance", AcceptanceRates(self.acceptance))


def diagnose(draws: Draws, data: RollCalls, spec: FitSpec, status: str, seconds: float) -> Diagnostics:
    names = seat_names(data).to_list()
    rows = {each.name: _row(each, [""], draws) for each in scalar_quantities(draws, spec.model)}
    rows |= {each.name: _row(each, names, draws) for each in position_quantities(draws, spec.space)}
    table = pd.DataFrame.from_dict(rows, orient="index")
    apart = [] if status == "warmup" else [name for name, row in rows.items() if row["apart"]]
    ruled = table.drop("rank") if draws.first_rule else table
    converged = status != "warmup" and bool(ruled["passes"].all())
    length = draws.positions.shape[1]
    sampled = seconds * length / (length + Timetable(spec.warmup, draws.restarts).first_draw)
    modes = Disagreement(spec.model, draws).modes() if status == "modes" else []
    if len(modes) > 1:
        sentences = describe_modes([draws.select(chains) for chains in modes], data, spec)
    else:
        sentences = [_verdict(table, converged, apart, status, sampled)]
    if draws.moved:
        sentences.append("Some chains first found a far less probable mode, and left it in the warm-up.")
    if spec.start:
        sentences.append("The chains began where another fit's ended, and may miss a mode that it missed.")
    elif converged and spec.model.has_untried_modes(spec.dim):
        sentences.append(ONE_ORIENTATION)
    if spec.chains == 1:
        sentences.append("A single chain cannot reveal other modes.")
    if status != "warmup":
        sentences.append(seam_warning(data, spec.space, draws.positions))
        sentences.append(OFF_CENTRE * spec.space.is_off_centre((draws.unturned or draws).positions))
    message = " ".join(filter(None, [*sentences, "" if data.over_time else groups_warning(data)]))
    shown = table[["ess", "r_hat", "mc_error", "passes", "worst", "tail_ess"]]
    return Diagnostics(converged, message, shown, draws.acceptance, bool(apart) or len(modes) > 1)


def describe_orientation(turns: Array) -> str:
    """How well the chains know the turn from the prior's frame to the common one."""
    entries = turns.reshape(*turns.shape[:2], -1)
    mixing = worst_mixing(Quantity("orientation", entries, MAX_POSITION_R_HAT), tails=False)
    figures = f"(ESS {mixing.bulk_ess.min():,.0f}, R-hat {np.nanmax(mixing.r_hat):.2f})"
    lead = "In the paper's frame, intervals include the whole chamber's turning, which only the prior fixes."
    if mixing.shortfall.max() <= 1:
        return f"{lead} That orientation has converged {figures}."
    return f"{lead} That orientation has not converged {figures}, so rely on the common frame."


def _row(quantity: Quantity, labels: list[str], draws: Draws) -> dict[str, object]:
    mixing = worst_mixing(quantity, tails=not draws.first_rule)
    worst = mixing.members[mixing.shortfall.argmax()]
    return {
        "ess": float(mixing.bulk_ess.min()),
        "tail_ess": float(mixing.tail_ess.min()),
        "r_hat": float(mixing.r_hat.max()),
        "mc_error": float(mean_error(quantity.values[..., worst])),
        "passes": bool(mixing.shortfall.max() <= 1),
        "worst": labels[worst],
        "shortfall": float(mixing.shortfall.max()),
        "apart": Disagreement.shows_modes(
            quantity.values[..., mixing.members[np.nan_to_num(mixing.r_hat).argmax()]]
        ),
    }


def _in_words(quantities: list[str]) -> str:
    words = [find_scalar(name).phrase for name in quantities if not ESTIMATE.fullmatch(name)]
    axes = [name.removeprefix("dim") for name in quantities if re.fullmatch(r"dim\d+", name)]
    if axes:
        words.append(f"the position on {'axis' if len(axes) == 1 else 'axes'} {', '.join(axes)}")
    if "rank" in quantities:
        words.append("the ranking")
    return listed(words, len(words))


def _verdict(table: pd.DataFrame, converged: bool, apart: list[str], status: str, seconds: float) -> str:
    if status == "warmup":
        return IN_WARMUP
    ranks_pass = table.loc["rank", "passes"]
    sentences = ["Ranks are reliable." if ranks_pass else "Ranks are not reliable yet."]
    if converged:
        if ranks_pass:
            return "Converged: estimates and ranks are reliable."
        return "Converged, but some ranks need more draws to be reliable."
    lagging = table[~table["passes"]]
    if apart:
        sentences.append(
            f"The chains sit in different modes: they disagree on {_in_words(apart)}. "
            "The estimates mix those modes, so read each on its own (in Python, Fit.modes)."
        )
    else:
        subject = _in_words(lagging.index.to_list())
        subject = subject.replace("the", "The", 1) if subject.startswith("the") else subject
        verb = "needs" if " and " not in subject else "need"
        wait = _duration(seconds * (lagging["shortfall"].max() - 1))
        sentences.append(f"{subject} {verb} {wait}.")
    lead = "Provisional." if status == "sampling" else _ENDINGS.get(status, "Not converged.")
    return " ".join([lead, *sentences])


def _duration(seconds: float) -> str:
    if not seconds < 3600:
        return "a much longer run"
    if seconds < 120:
        return f"about {max(5, 5 * round(seconds / 5))} s more"
    return f"about {seconds / 60:.0f} min more"
