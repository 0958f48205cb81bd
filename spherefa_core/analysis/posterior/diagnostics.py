"""Has a fit converged? The rule, the table behind it, and the verdict in words."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.analysis.posterior.estimates import rank_draws
from spherefa_core.analysis.posterior.mixing import bulk_ess, mean_error, r_hat
from spherefa_core.arrays import Array
from spherefa_core.geometries import SPHERE, Geometry
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.votes.rollcalls import RollCalls

MIN_ESS = 400
MAX_SCALAR_R_HAT = 1.01
MAX_POSITION_R_HAT = 1.03
SCALAR_NAMES = {"loglik": "the log-likelihood", "omega": "ω", "tau": "τ", "lambda": "λ"}

_SETTLED_R_HAT, _APART_R_HAT = 1.1, 1.2
_MODE_MIN_DRAWS, _LONG_RUN = 200, 2000
_COARSE_DRAWS = 400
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


def shortfall(ess: Array, r_hats: Array, r_hat_limit: float) -> Array:
    """Roughly how many times the present draws a quantity needs. It passes at 1 or less."""
    needed = np.maximum(MIN_ESS / ess, (r_hats - 1) / (r_hat_limit - 1))
    return np.nan_to_num(needed, nan=np.inf)


def scalar_shortfall(scalars: dict[str, Array]) -> float:
    values = np.stack([scalars[name] for name in SCALAR_NAMES if name in scalars], axis=-1)
    return float(shortfall(bulk_ess(values), r_hat(values), MAX_SCALAR_R_HAT).max())


def position_shortfall(positions: Array, geometry: Geometry) -> float:
    """Stops at the first axis that fails, since the statistics are dear."""
    positions, worst = geometry.unwrapped(positions), 0.0
    for axis in range(positions.shape[-1]):
        values = positions[..., axis]
        worst = max(worst, float(shortfall(bulk_ess(values), r_hat(values), MAX_POSITION_R_HAT).max()))
        if worst > 1:
            break
    return worst


def chains_differ(draws: Draws) -> bool:
    """Whether aligned chains on the sphere are further apart than a few more draws would mend."""
    every = slice(None, None, 1 + draws.positions.shape[1] // _COARSE_DRAWS)
    scalars = np.stack([draws.scalars[name] for name in SCALAR_NAMES], axis=-1)
    angles = SPHERE.unwrapped(draws.positions[:, every])
    return any(r_hat(values).max() > _SETTLED_R_HAT for values in (scalars, angles))


def diagnose(draws: Draws, data: RollCalls, spec: FitSpec, status: str, seconds: float) -> Diagnostics:
    names = data.legislators["name"].to_list()
    positions = spec.space.unwrapped(draws.positions)
    rows = {
        name: _worst(draws.scalars[name][..., None], [""], MAX_SCALAR_R_HAT)
        for name in SCALAR_NAMES
        if name in draws.scalars
    }
    for axis in range(spec.dim):
        rows[f"dim{axis + 1}"] = _worst(positions[..., axis], names, MAX_POSITION_R_HAT)
    ranks = rank_draws(draws.positions)
    # Someone who holds one rank in every draw has no R-hat, and no doubt about it either.
    moving = np.flatnonzero(np.ptp(ranks, axis=(0, 1)) > 0)
    if len(moving):
        rows["rank"] = _worst(ranks[..., moving], [names[row] for row in moving], MAX_POSITION_R_HAT)
    table = pd.DataFrame.from_dict(rows, orient="index")
    apart = [] if status == "warmup" else [name for name, row in rows.items() if row["apart"]]
    converged = status != "warmup" and bool(table["passes"].drop("rank", errors="ignore").all())
    sampling_seconds = seconds * positions.shape[1] / (positions.shape[1] + spec.first_draw(draws.restarts))
    message = _verdict(table, converged, apart, status, sampling_seconds)
    if draws.moved:
        message += " Some chains first found a far less probable mode, and left it in the warm-up."
    if spec.chains == 1:
        message += " A single chain cannot reveal other modes."
    shown = table[["ess", "r_hat", "mc_error", "passes", "worst"]]
    return Diagnostics(converged, message, shown, draws.acceptance, bool(apart))


def _worst(values: Array, labels: list[str], r_hat_limit: float) -> dict[str, object]:
    ess, r_hats = bulk_ess(values), r_hat(values)
    needs = shortfall(ess, r_hats, r_hat_limit)
    worst = int(needs.argmax())
    return {
        "ess": float(ess.min()),
        "r_hat": float(r_hats.max()),
        "mc_error": float(mean_error(values[..., worst])),
        "passes": bool(needs[worst] <= 1),
        "worst": labels[worst],
        "shortfall": float(needs[worst]),
        "apart": _in_different_modes(values[..., np.nan_to_num(r_hats).argmax()]),
    }


def _in_different_modes(values: Array) -> bool:
    """The chains disagree although most agree with their own other half, or although they are long."""
    if len(values) == 1 or values.shape[1] < _MODE_MIN_DRAWS or not r_hat(values) > _APART_R_HAT:
        return False
    settled = np.median([r_hat(chain[None]) for chain in values]) < _SETTLED_R_HAT
    return bool(settled) or values.shape[1] >= _LONG_RUN


def _in_words(quantities: list[str]) -> str:
    words = [SCALAR_NAMES[name] for name in quantities if name in SCALAR_NAMES]
    axes = [name.removeprefix("dim") for name in quantities if name.startswith("dim")]
    if axes:
        words.append(f"the position on {'axis' if len(axes) == 1 else 'axes'} {', '.join(axes)}")
    if "rank" in quantities:
        words.append("the ranking")
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} and {words[-1]}"


def _verdict(table: pd.DataFrame, converged: bool, apart: list[str], status: str, seconds: float) -> str:
    if status == "warmup":
        return "Warming up. These estimates are provisional."
    ranks_pass = "rank" not in table.index or table.loc["rank", "passes"]
    sentences = ["Ranks are reliable." if ranks_pass else "Ranks are not reliable yet."]
    if converged:
        if ranks_pass:
            return "Converged: estimates and ranks are reliable."
        return "Converged, but some ranks need more draws to be reliable."
    lagging = table[~table["passes"]].drop("rank", errors="ignore")
    if apart:
        sentences.append(
            f"The chains sit in different modes: they disagree on {_in_words(apart)}. "
            "The estimates mix those modes, so look at each chain, or lower K."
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
