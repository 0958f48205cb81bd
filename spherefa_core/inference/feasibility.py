"""Refuses fits that make no sense or would not fit in memory, before any work is done."""

import numpy as np

from spherefa_core.errors import InputError
from spherefa_core.inference.cores import memory_limit
from spherefa_core.samplers.spec import MAX_DRAWS, FitSpec
from spherefa_core.samplers.start import roster_of
from spherefa_core.votes.rollcalls import RollCalls

MAX_POSITION_BYTES = 256 * 2**20
# For each cell of the matrix, cast or not: the criteria's running sums, and each chain's copies of the votes.
_CELL_BYTES, _CELL_BYTES_A_CHAIN = 200, 20


def draw_cap(data: RollCalls, spec: FitSpec) -> int:
    """The most draws a chain may keep."""
    return min(MAX_DRAWS, MAX_POSITION_BYTES // (4 * spec.chains * len(data.seats) * spec.dim))


def _check_memory(data: RollCalls, spec: FitSpec) -> None:
    cells = sum(block.size for block in data.seating.blocks(data.votes))
    needed, limit = cells * (_CELL_BYTES + _CELL_BYTES_A_CHAIN * spec.chains), memory_limit()
    if needed > limit:
        legislators, roll_calls = data.votes.shape
        raise InputError(
            f"A fit of {legislators:,} legislators by {roll_calls:,} roll calls needs about "
            f"{needed / 2**30:.1f} GB of memory, however few of them voted, and there is "
            f"{limit / 2**30:.1f} GB. Fit a part of the votes, such as one term, or use a larger machine."
        )


def check_feasible(data: RollCalls, spec: FitSpec) -> None:
    spec = spec.suited_to(data.seating)
    _check_memory(data, spec)
    cast = data.votes != 0
    voters, held = int(cast.any(axis=1).sum()), int(cast.any(axis=0).sum())
    if voters < 3 or held < 2:
        raise InputError(
            f"{data.name} has votes by {voters} legislators on {held} roll calls. "
            "A fit needs at least 3 legislators and 2 roll calls: load more data or relax the filters."
        )
    if not np.any((data.votes > 0).any(axis=0) & (data.votes < 0).any(axis=0)):
        raise InputError(
            f"Every roll call in {data.name} is unanimous, so nothing tells the legislators apart. "
            "Check how yeas and nays are coded."
        )
    largest = min(voters - 2, held - 1)
    if spec.dim > largest:
        raise InputError(
            f"K = {spec.dim} is too large for {voters} legislators and {held} roll calls. "
            f"Choose K of {largest} or less."
        )
    set_aside = np.diff([0, *spec.restarts]) - spec.warmup
    if max(spec.warmup, spec.draws or 0, *set_aside) > draw_cap(data, spec):
        raise InputError(
            f"That many draws would not fit in memory. With these votes, K and chains, "
            f"ask for at most {draw_cap(data, spec):,} draws and as many warm-up iterations."
        )
    if spec.anchor is not None:
        data.find_legislator(spec.anchor)
    if spec.start and (spec.start.roster, spec.start.shape[1]) != (
        roster_of(data.seats["id"]),
        len(data.seats),
    ):
        raise InputError(
            f"This start is for other legislators than those of {data.name}. Give start a Fit that has them."
        )
