"""Who sits where the circle is cut for ranks."""

import pandas as pd

from spherefa_core.analysis.posterior.estimates import seat_labels, seat_names
from spherefa_core.arrays import Array
from spherefa_core.geometries import Space
from spherefa_core.text import listed
from spherefa_core.votes.rollcalls import RollCalls

SEAM = "For ranks the circle is cut at ±π."
_WORTH_A_WARNING = 0.005  # of someone's draws across the seam


def seam_straddlers(data: RollCalls, space: Space, positions: Array) -> pd.DataFrame:
    """`share` is the share of their draws that lie across the seam from their mean."""
    table = seat_labels(data).assign(name=seat_names(data), share=space.seam_shares(positions))
    return table[table["share"] >= _WORTH_A_WARNING].sort_values("share", ascending=False)


def seam_warning(data: RollCalls, space: Space, positions: Array) -> str:
    """Empty if nobody sits there."""
    straddlers = seam_straddlers(data, space, positions)
    if straddlers.empty:
        return ""
    names = [f"{each.name} ({each.share:.0%} of draws)" for each in straddlers.itertuples()]
    return (
        f"{SEAM} {listed(names, 4)} {'crosses' if len(names) == 1 else 'cross'} the cut, where a rank jumps "
        "from last to first. That moves everyone else's rank, and every median and pivot, too."
    )
