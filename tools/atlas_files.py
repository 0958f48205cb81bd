"""Writes the atlas from finished fits: estimates only, rounded and sorted so that they diff well."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spherefa_core.analysis.chamber.horseshoe import has_horseshoe
from spherefa_core.analysis.criteria.leads import lead_of
from spherefa_core.analysis.criteria.verdict import Contest
from spherefa_core.api.fit import Fit
from spherefa_core.api.fitting import open_fit
from spherefa_core.atomic import write_atomically
from spherefa_core.batch.sweep_table import Outcome, results_table
from spherefa_core.errors import InputError
from spherefa_core.storage.atlas import (
    ENDS_FILE,
    FITS_FILE,
    FLAT,
    FORMAT,
    PROVENANCE_FILE,
    RANK_COLUMNS,
    senate,
)
from spherefa_core.storage.formats import json_file, writing
from spherefa_core.storage.summary import scored
from spherefa_core.votes.congress.voteview import Congress
from spherefa_core.votes.rollcalls import LEGISLATOR_COLUMNS

_SPHERICITY = ("sphericity", "sphericity_low", "sphericity_high")
_DECIMALS = {
    **dict.fromkeys(("cv", "cv_se", "dic", "dic_se", "waic", "waic_se"), 1),
    **dict.fromkeys(("accuracy", "accuracy_se", "apre", "gmp"), 5),
    **dict.fromkeys(_SPHERICITY, 4),
}
_AS_THEY_ARE = ("converged", "status", "draws", "legislators", "roll_calls")
_FACTS = ["last_vote", "votes", "lead", "lead_se", "beats_flat", "ends_votes"]
_JOINERS_KEPT = 5


def congress_of(source: str) -> int:
    congress = Congress.from_code(source)
    if congress is None or congress.letter != "S":
        raise InputError(
            f"The atlas holds Senates, and {source!r} is none. Give codes such as S115 or S100-S119."
        )
    return congress.number


def write_atlas(folder: Path, outcomes: Iterable[Outcome], command: str) -> None:
    """Replaces the atlas in `folder`. Nothing is written until every fit has been read."""
    ordered = sorted(outcomes, key=lambda each: (congress_of(each.source), each.spec.geometry, each.spec.dim))
    senates: dict[int, list[pd.DataFrame]] = {}
    facts, joiners, off_centre = [], [], []
    for outcome in ordered:
        fit = open_fit(outcome.run_id)
        table = fit.legislators.assign(geometry=fit.spec.geometry, dim=fit.spec.dim)
        senates.setdefault(congress_of(outcome.source), []).append(table.sort_values("id"))
        facts.append({"last_vote": fit.data.roll_calls["date"].max()} | _against_flat(outcome, ordered))
        off_centre.append(fit.spec.space.is_off_centre((fit.draws.unturned or fit.draws).positions))
        if has_horseshoe(fit.spec):
            facts[-1]["ends_votes"] = len(fit.horseshoe.sure)
            joiners.append(_joiners(fit, congress_of(outcome.source)))
    tables = {f"{senate(congress).code}.csv": _senate_table(own) for congress, own in senates.items()}
    tables[FITS_FILE] = _fits_table(ordered).join(pd.DataFrame(facts, columns=_FACTS).convert_dtypes())
    tables[FITS_FILE].loc[off_centre, list(_SPHERICITY)] = np.nan
    provenance = _provenance(ordered, command)
    tables |= {ENDS_FILE: pd.concat(joiners)} if joiners else {}
    files = {name: _csv(table) for name, table in tables.items()} | {PROVENANCE_FILE: json_file(provenance)}
    stale = _listed_senates(folder) - files.keys()
    with writing(folder, "Choose another folder; the fits are kept, so the command will be quick."):
        for name, content in files.items():
            write_atomically(folder / name, content)
        for name in stale:
            (folder / name).unlink(missing_ok=True)


def _against_flat(outcome: Outcome, outcomes: list[Outcome]) -> dict[str, Any]:
    """Its lead over flat space with the same K, and whether Compare would call that a win.

    That takes the flat fits of every lower K too.
    """
    same_votes = (each for each in outcomes if each.source == outcome.source)
    fits = {each.spec: fit for each in same_votes if (fit := scored(each.spec, each.summary))}
    own = fits[outcome.spec]
    *lower, rival = (fit for spec, fit in fits.items() if spec.geometry == FLAT and spec.dim <= own.spec.dim)
    if own is rival:
        return {"votes": own.votes}
    lead, wins = lead_of(own, rival), Contest.among([own, rival], lower).winner == own.spec.geometry
    figures = {"lead": round(lead.difference, 1), "lead_se": round(lead.error, 1)}
    return {"votes": own.votes, **figures, "beats_flat": wins}


def _joiners(fit: Fit, congress: int) -> pd.DataFrame:
    """From each half of the ranking, if some roll call surely sets the ends against the middle."""
    table, ranks = fit.horseshoe.legislators, fit.legislators.set_index("id")["rank"]
    ends = np.where(table["id"].map(ranks) <= len(ranks) / 2, "left", "right")
    named = {"congress": congress, "geometry": fit.spec.geometry, "end": ends}
    table = table.assign(**named)[[*named, *table.columns]]
    table = table.sort_values(["end", "score"], ascending=[True, False], kind="stable")
    return table.groupby("end").head(_JOINERS_KEPT if len(fit.horseshoe.sure) else 0).round(3)


def _listed_senates(folder: Path) -> set[str]:
    """The files of the atlas that is there now. Any other file in the folder is someone else's."""
    try:
        return {f"{senate(congress).code}.csv" for congress in pd.read_csv(folder / FITS_FILE)["congress"]}
    except (OSError, ValueError, KeyError):
        return set()


def _senate_table(tables: list[pd.DataFrame]) -> pd.DataFrame:
    table = pd.concat(tables, ignore_index=True)
    positions = [name for name in table if re.match(r"dim\d", name)]
    return table[["geometry", "dim", *LEGISLATOR_COLUMNS, *positions, *RANK_COLUMNS]].round(4)


def _fits_table(outcomes: list[Outcome]) -> pd.DataFrame:
    results = results_table(outcomes)
    results["congress"] = results["source"].map(congress_of)
    table = results[["congress", "geometry", "dim", *_DECIMALS, *_AS_THEY_ARE]].round(_DECIMALS)
    judged = [pd.DataFrame(_summary(each)["diagnostics"]).T for each in outcomes]
    return table.assign(
        min_ess=[round(checks[["ess", "tail_ess"]].astype(float).min(axis=None), 1) for checks in judged],
        max_r_hat=[round(checks["r_hat"].astype(float).max(), 3) for checks in judged],
        loglik_r_hat=[round(float(checks.loc["loglik", "r_hat"]), 3) for checks in judged],
    )


def _provenance(outcomes: list[Outcome], command: str) -> dict[str, Any]:
    first = _summary(outcomes[0])
    versions = [_summary(outcome)["versions"] for outcome in outcomes]
    return {
        "format": FORMAT,
        "command": command,
        "credit": first["credit"],
        **{name: first["settings"][name] for name in ("seed", "chains", "warmup", "draws")},
        "max_seconds_by_dim": {outcome.spec.dim: outcome.spec.max_seconds for outcome in outcomes},
        "priors": {outcome.spec.geometry: outcome.spec.to_dict()["priors"] for outcome in outcomes},
        "versions": [each for at, each in enumerate(versions) if each not in versions[:at]],
    }


def _summary(outcome: Outcome) -> dict[str, Any]:
    if outcome.summary is None:
        raise InputError(f"{outcome.source}, {outcome.spec.label}, has not finished. Run the sweep again.")
    return outcome.summary


def _csv(table: pd.DataFrame) -> bytes:
    return table.to_csv(index=False, lineterminator="\n").encode()
