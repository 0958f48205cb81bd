"""What a fit over time says of careers and parties."""

import numpy as np
import pandas as pd

from spherefa_core.analysis.chamber.quantities import chamber_table, largest_parties
from spherefa_core.analysis.posterior.posterior import Posterior, remembered
from spherefa_core.votes.seating import PERIOD

_MOST_PARTIES = 6
_LEAST_MEMBERS = 3  # in a typical period, for a party's median to be drawn


@remembered
def continuous_careers(fit: Posterior) -> pd.DataFrame:
    """The seats' estimates. A career that crosses the circle's seam goes on past it, and does not jump."""
    table, (earlier, later) = fit.legislators.copy(), fit.data.seating.steps
    means = table["dim1"].to_numpy().copy()
    for before, after in zip(earlier, later, strict=True):
        means[after] = fit.spec.space.near(means[after], means[before])
    table[["dim1", "dim1_low", "dim1_high"]] += (means - table["dim1"].to_numpy())[:, None]
    return table


def parties_over_time(fit: Posterior) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The large parties' medians, or else the chamber's; and the gap between the two largest, if any.

    Both are shaped like `Fit.chamber`, with `period` counted from 0.
    """
    table = chamber_table(fit)
    table = table.assign(**{PERIOD: pd.Index(fit.data.periods).get_indexer(table[PERIOD])})
    sizes = fit.data.seats.groupby(["party", PERIOD]).size().groupby("party").median()
    parties = [party for party in largest_parties(fit) if sizes[party] >= _LEAST_MEMBERS][:_MOST_PARTIES]
    medians = table[(table["quantity"] == "median") & table["party"].isin(parties or [""])]
    of_pair = np.isin(table[["party", "other_party"]], parties[:2]).all(axis=1)
    return medians, table[(table["quantity"] == "gap") & of_pair]
