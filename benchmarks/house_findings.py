"""Circle fits of four Houses beside Xingchen Yu's published ones (CC BY 4.0).

    python -m benchmarks.house_findings H105 H112 H113 H115

The fits are kept in the run store. A circular variance must be within 10% of the published one.
"""

import argparse
import json
from pathlib import Path
from typing import Any

import pandas as pd

from spherefa_core import Fit, RollCalls, SpherePriors, fit, load
from spherefa_core.model.priors import LARGEST_SETTING
from spherefa_core.votes.congress.parties import DEMOCRAT, REPUBLICAN

HOUSES = Path(__file__).resolve().parents[2] / "shared" / "houses"
# The published yea and nay points are uniform, τ = 0. This prior holds τ near 0.00001.
PUBLISHED_PRIORS = SpherePriors(tau_rate=LARGEST_SETTING, lambda_shape=1, lambda_rate=25)
TOLERANCE = 0.1


def house_votes(name: str, folder: Path = HOUSES) -> RollCalls:
    return load(folder / f"{name}_votes.ord", merge_switchers=True)


def house_findings(result: Fit, published: dict[str, Any]) -> pd.DataFrame:
    """`published` is this House's entry in published.json.

    The grouped terms are sums over legislators: of the log of their mean likelihood, and of the variance
    of their log-likelihood. The first rises a little with the number of draws, as rare high ones turn up.
    """
    if result.data.votes.shape != (published["legislators"], published["roll_calls"]):
        raise ValueError(f"{result.data!r} is not the published House. Load it with house_votes.")
    if result.spec.priors != PUBLISHED_PRIORS or result.spec.dim != 1:
        raise ValueError("The published fits are circles under PUBLISHED_PRIORS.")
    variances = result.chamber[result.chamber["quantity"] == "circular_variance"]
    parties = variances["party"].str.casefold()
    rows = {}
    for name, labels in (("", {""}), ("_democrats", DEMOCRAT), ("_republicans", REPUBLICAN)):
        ours, theirs = variances[parties.isin(labels)].iloc[0], published[f"circular_variance{name}"]
        rows[f"circular_variance{name}"] = (
            theirs if name else theirs["mean"],
            *ours[["mean", "low", "high", "mc_error"]],
        )
    rows["grouped_lppd"] = (published["grouped_lppd"], result.criteria.grouped_lppd)
    rows["grouped_p_waic"] = (published["grouped_p_waic"], result.criteria.grouped_waic_penalty)
    for name, theirs in (("loglik", pd.Series(published["loglik"]).mean()), ("omega", published["omega"])):
        rows[name] = (theirs, *result.hyperparameters.loc[name, ["mean", "low", "high"]])
    table = pd.DataFrame(list(rows.values()), list(rows), ["published", "ours", "low", "high", "mc_error"])
    return table.assign(ratio=table["ours"] / table["published"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("houses", nargs="+")
    parser.add_argument("--folder", type=Path, default=HOUSES)
    parser.add_argument("--max-seconds", type=float, default=1800)
    arguments = parser.parse_args()
    published = json.loads((arguments.folder / "published.json").read_text("utf-8"))["houses"]
    passed = True
    for name in arguments.houses:
        votes = house_votes(name, arguments.folder)
        result = fit(votes, dim=1, priors=PUBLISHED_PRIORS, max_seconds=arguments.max_seconds)
        table = house_findings(result, published[name])
        near = (table["ratio"].filter(like="circular_variance") - 1).abs().max() <= TOLERANCE
        print(f"{name}: {result.diagnostics.message}\n{table.to_string(float_format='{:.6g}'.format)}")
        print("Inconclusive\n" if not result.converged else "Passes\n" if near else "Fails\n")
        passed &= bool(near and result.converged)
    return 0 if passed else 1


if __name__ == "__main__":
    raise SystemExit(main())
