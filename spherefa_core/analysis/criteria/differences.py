"""How far one fit leads another, with the error from the data beside that from the sampler."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spherefa_core.analysis.criteria.scores import Criteria
from spherefa_core.analysis.criteria.verdict import ERRORS_TO_WIN
from spherefa_core.arrays import Array

TITLES = {"waic": "WAIC", "grouped_waic": "WAIC by legislator", "heldout": "Held-out score"}
COLUMNS = ["difference", "se", "clustered_se", "mc_error", "clear"]


def score_differences(first: Criteria, second: Criteria) -> pd.DataFrame:
    """The second's totals less the first's. Both fits saw the same votes.

    `se` is the standard error of a sum of independent units: votes, or for the grouped WAIC legislators.
    `clustered_se` takes whole roll calls as the units, since a model that misses one misses many of
    its votes. A difference is `clear` if it is over twice the larger of them and `mc_error` together.
    """
    by_vote = second.waic_by_vote.astype(np.float64) - first.waic_by_vote
    by_legislator = second.waic_by_legislator - first.waic_by_legislator
    rows = {
        "waic": (*_summed(by_vote), np.hypot(first.waic_se, second.waic_se)),
        "grouped_waic": (
            by_legislator.sum(),
            _error_of_sum(by_legislator),
            np.nan,
            np.hypot(first.grouped_waic_se, second.grouped_waic_se),
        ),
    }
    if first.heldout_log_score_se is not None and second.heldout_log_score_se is not None:
        gains = np.where(np.isnan(by_vote), np.log(second.vote_chance) - np.log(first.vote_chance), np.nan)
        error = np.hypot(first.heldout_log_score_se, second.heldout_log_score_se) * first.heldout_votes
        rows["heldout"] = (*_summed(gains), error)
    table = pd.DataFrame.from_dict(rows, orient="index", columns=COLUMNS[:-1]).rename_axis("criterion")
    noise = np.hypot(table[["se", "clustered_se"]].max(axis=1), table["mc_error"])
    return table.assign(clear=table["difference"].abs() > ERRORS_TO_WIN * noise)


def leads(fits: Mapping[str, Criteria]) -> pd.DataFrame:
    """For each criterion, how far the `best` of these fits leads each `rival`, the nearest first."""
    rows = []
    for name in TITLES:
        scores = {
            label: getattr(fit, name.replace("heldout", "heldout_log_score")) for label, fit in fits.items()
        }
        if scores and None not in scores.values():
            best, *rivals = sorted(scores, key=scores.__getitem__, reverse=True)
            rows += [
                (name, best, rival, *score_differences(fits[rival], fits[best]).loc[name]) for rival in rivals
            ]
    return pd.DataFrame(rows, columns=["criterion", "best", "rival", *COLUMNS])


def _summed(cells: Array) -> tuple[float, float, float]:
    """The total, and its errors by vote and by roll call. Cells that do not count are NaN."""
    counted = ~np.isnan(cells)
    by_roll_call = np.nansum(cells, axis=0)[counted.any(axis=0)]
    return float(by_roll_call.sum()), _error_of_sum(cells[counted]), _error_of_sum(by_roll_call)


def _error_of_sum(terms: Array) -> float:
    return float(np.sqrt(len(terms) * terms.var(ddof=1))) if len(terms) > 1 else np.nan
