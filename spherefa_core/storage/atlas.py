"""The atlas: ready-made estimates for a run of U.S. Senates, read from plain files."""

import json
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spherefa_core.analysis.chamber.ranks import rank_moves
from spherefa_core.errors import InputError
from spherefa_core.geometries import USUAL_GEOMETRIES
from spherefa_core.paths import app_folder
from spherefa_core.plotting import Plotted
from spherefa_core.text import listed
from spherefa_core.votes.congress.voteview import Congress
from spherefa_core.votes.rollcalls import LEGISLATOR_COLUMNS

FORMAT = 1
FITS_FILE, ENDS_FILE, PROVENANCE_FILE = "fits.csv", "ends.csv", "provenance.json"
FLAT = "euclidean"
RANK_COLUMNS = ["rank", "rank_low", "rank_high"]
SPLIT_R_HAT = 1.1
_MODEL = ["geometry", "dim"]
_LEAD = ["votes", "lead", "lead_se", "beats_flat", "roll_calls", "ends_votes"]
_AS_TEXT = dict.fromkeys(LEGISLATOR_COLUMNS, str)


def senate(congress: int) -> Congress:
    return Congress("S", int(congress))


def senator_labels(legislators: pd.DataFrame) -> pd.Series:
    """A senator is known by name and state, since Voteview gives a party switcher a new id."""
    return legislators["name"] + " (" + legislators["state"] + ")"


@dataclass(frozen=True, eq=False)
class AtlasEntry:
    """One fit: its row of `Atlas.fits`, and a table shaped like `Fit.legislators`."""

    name: str
    source: str
    geometry: str
    dim: int
    converged: bool
    summary: pd.Series
    legislators: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Atlas(Plotted):
    """`fits` has a row for each fit, and `estimates` one for each legislator in each fit.

    `joiners` has those who sided most with the ends against the middle, where there were such votes.
    """

    fits: pd.DataFrame
    estimates: pd.DataFrame
    provenance: dict[str, Any]
    joiners: pd.DataFrame

    @cached_property
    def congresses(self) -> list[int]:
        return sorted(self.fits["congress"].unique().tolist())

    @cached_property
    def dims(self) -> list[int]:
        return sorted(self.fits["dim"].unique().tolist())

    @property
    def credit(self) -> str:
        return self.provenance["credit"]

    def entry(self, congress: int, geometry: str, dim: int) -> AtlasEntry:
        key = {"congress": congress, "geometry": geometry, "dim": dim}
        fits = _where(self.fits, **key)
        if fits.empty:
            raise InputError(
                f"The atlas has no {geometry} fit of the {senate(congress).name} with K = {dim}. "
                f"Load {senate(congress).code} and fit it."
            )
        table = _where(self.estimates, **key).drop(columns=list(key)).dropna(axis="columns", how="all")
        summary = fits.iloc[0]
        names = senate(congress).name, senate(congress).code
        return AtlasEntry(*names, geometry, dim, bool(summary["converged"]), summary, table)

    def sphericity(self, dim: int) -> pd.DataFrame:
        """1/ω by Congress, with its 95% interval. NaN where a Senate lies away from the prior's centre."""
        columns = ["congress", "sphericity", "sphericity_low", "sphericity_high", "converged"]
        return _where(self.fits, geometry="sphere", dim=dim)[columns]

    def leads(self, dim: int = 1) -> pd.DataFrame:
        """Each model's lead on hidden votes over flat space with the same K, by Congress.

        `lead_se` is over the roll calls, with the Monte Carlo error added. `converged` is of both fits.
        """
        fits = _where(self.fits, dim=dim)
        flat = _where(fits, geometry=FLAT).set_index("congress")["converged"]
        fits = fits.dropna(subset="lead").reset_index(drop=True)
        both = fits["converged"] & fits["congress"].map(flat)
        return fits[["congress", "geometry", *_LEAD]].astype({"beats_flat": bool}).assign(converged=both)

    def dic_advantage(self, dim: int | None = None) -> pd.DataFrame:
        """The sphere's DIC less flat space's by Congress, at one K or at each geometry's best.

        A fit whose chains differ in log-likelihood is left out: its DIC is mostly the gap between them.
        """
        fits = self.fits if dim is None else _where(self.fits, dim=dim)
        fits = fits[~(fits["loglik_r_hat"] > SPLIT_R_HAT)]
        best = fits.sort_values("dic", na_position="first").groupby(["congress", "geometry"]).tail(1)
        sphere, flat = _where(best, geometry="sphere"), _where(best, geometry="euclidean")
        pairs = sphere.merge(flat, on="congress", suffixes=("", "_flat"))
        columns = {
            "congress": pairs["congress"],
            "advantage": pairs["dic"] - pairs["dic_flat"],
            "advantage_se": np.hypot(pairs["dic_se"], pairs["dic_se_flat"]),
            "sphere_dim": pairs["dim"],
            "flat_dim": pairs["dim_flat"],
            "converged": pairs["converged"] & pairs["converged_flat"],
        }
        return pd.DataFrame(columns).sort_values("congress", ignore_index=True)

    def movers(self, congress: int) -> pd.DataFrame:
        """Each senator's rank on the circle and on the line, the biggest move first."""
        circle, line = (self.entry(congress, geometry, 1).legislators for geometry in ("sphere", "euclidean"))
        return rank_moves(circle, line)

    @cached_property
    def _careers(self) -> pd.DataFrame:
        fits = self.fits[(self.fits["dim"] == 1) & self.fits["geometry"].isin(USUAL_GEOMETRIES)]
        rows = self.estimates.merge(fits[["congress", *_MODEL, "legislators", "converged"]])
        rows["senator"] = senator_labels(rows)
        return rows[["senator", "congress", "geometry", "party", *RANK_COLUMNS, "legislators", "converged"]]

    @cached_property
    def senators(self) -> list[str]:
        return sorted(self._careers["senator"].unique(), key=str.casefold)

    def career(self, senator: str) -> pd.DataFrame:
        """One of `senators` on the circle and the line in each Congress; `legislators` is the last rank."""
        found = [each for each in self.senators if str(senator).casefold() in each.casefold()]
        if not found:
            raise InputError(f"The atlas has no senator {senator!r}. Choose one of its `senators`.")
        if len(found) > 1 and senator not in found:
            raise InputError(f"{senator!r} fits {listed(found)}. Give more of the name.")
        return _where(self._careers, senator=senator if senator in found else found[0])


def _where(table: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    matches = np.all([table[column] == value for column, value in wanted.items()], axis=0)
    return table[matches].reset_index(drop=True)


def atlas_folder() -> Path:
    return app_folder() / "data" / "atlas"


@cache
def load_atlas() -> Atlas:
    """The atlas that ships with SphereFA."""
    return read_atlas(atlas_folder())


def read_atlas(folder: Path) -> Atlas:
    remedy = "Install SphereFA again, or rebuild the atlas as docs/atlas.md describes."
    try:
        provenance = json.loads((folder / PROVENANCE_FILE).read_text(encoding="utf-8"))
        if provenance["format"] != FORMAT:
            raise ValueError(f"it has format {provenance['format']}, and this version reads format {FORMAT}")
        fits = pd.read_csv(folder / FITS_FILE)
        senates = [_read_senate(folder, int(congress)) for congress in fits["congress"].unique()]
        estimates = pd.concat(senates, ignore_index=True)
        joiners = pd.read_csv(folder / ENDS_FILE, converters=_AS_TEXT)
        key = ["congress", *_MODEL]
        if (
            estimates.groupby(key)["rank_high"].count().to_dict()
            != fits.set_index(key)["legislators"].to_dict()
        ):
            raise ValueError(f"its legislators do not match {FITS_FILE}")
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"The atlas in {folder} cannot be read: {error}. {remedy}") from error
    return Atlas(fits, estimates, provenance, joiners)


def _read_senate(folder: Path, congress: int) -> pd.DataFrame:
    return pd.read_csv(folder / f"{senate(congress).code}.csv", converters=_AS_TEXT).assign(congress=congress)
