"""`posterior.nc` in format 1: a whole fit, laid out for ArviZ."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from spherefa_core.analysis.criteria.cross_validation import CrossValidation
from spherefa_core.analysis.posterior.alignment import turned
from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.arrays import Array
from spherefa_core.geometries import Model
from spherefa_core.samplers.chain import PERIOD_LOGLIK
from spherefa_core.samplers.spec import MIN_DRAWS, FitSpec
from spherefa_core.storage.formats import reading
from spherefa_core.storage.netcdf import MAX_UNPACKED_BYTES, Groups, decode_groups, encode_groups
from spherefa_core.storage.votes_file import describe_votes, id_coordinates, rebuild_votes, votes_group
from spherefa_core.votes.rollcalls import RollCalls
from spherefa_core.votes.seating import PERIOD

_DRAW = ("chain", "draw")
_ROLL_CALL = ("chain", "snapshot", "roll_call")
_CELL = ("legislator", "roll_call")
_TURN = (*_DRAW, "from_axis", "to_axis")
_ENDINGS = ("converged", "modes", "draws", "time_cap", "draw_cap", "stopped", "warmup")


@dataclass(frozen=True)
class SavedFit:
    fit: Posterior
    versions: dict[str, Any]  # of the software that made the draws


def encode_posterior(fit: Posterior, versions: dict[str, Any]) -> bytes:
    draws, model = fit.draws.unturned or fit.draws, fit.spec.model
    chains, length, _, dim = draws.positions.shape
    coordinates = id_coordinates(fit.data) | {
        "chain": np.arange(chains),
        "draw": np.arange(length),
        "dimension": np.arange(1, dim + 1),
        "cut": np.arange(1, model.cuts + 1),
        "snapshot": draws.snapshot_draws,
        "seat": np.arange(len(fit.data.seats)),
        "period": np.arange(len(fit.data.seating.labels)),
    }

    def group(arrays: dict[str, tuple[tuple[str, ...], Array]]) -> xr.Dataset:
        dataset = xr.Dataset(arrays, attrs={"inference_library": "spherefa"})
        return dataset.assign_coords({name: coordinates[str(name)] for name in dataset.dims})

    scalars = {name: (_scalar_dims(name), values) for name, values in draws.scalars.items()}
    hyperparameters = {each.name: scalars.pop(each.name) for each in model.hyperparameters}
    dims = _roll_call_dims(model)
    groups = {
        "posterior": group({"beta": (_position_dims(fit.spec), draws.positions), **hyperparameters}),
        "sample_stats": group(dict(scalars)),
        "roll_call_snapshots": group({n: (dims[n], v) for n, v in draws.roll_calls.items()}),
        "observed_data": votes_group(fit.data),
    }
    if fit.data.over_time:
        labels = {
            f"seat_{name}": fit.data.seats[name].astype("str").str.replace("\0", "")
            for name in ("id", PERIOD)
        }
        groups["posterior"].coords.update(
            {n: ("seat", own.to_numpy(dtype=object)) for n, own in labels.items()}
        )
    if fit.draws.turns is not None:
        groups["common_frame"] = xr.Dataset({"turn": (_TURN, fit.draws.turns)})
    if validation := fit.cross_validated:
        groups["cross_validation"] = group({"log_chance": (_CELL, validation.by_vote)})
    about = {
        **({"cross_validation": {"mc_error": validation.mc_error}} if validation else {}),
        "convergence_rule": 1 if draws.first_rule else 2,
        "settings": fit.spec.to_dict(),
        "status": fit.status,
        "seconds": fit.seconds,
        "acceptance": draws.acceptance,
        "restarts": draws.restarts,
        "chains_moved": draws.moved,
        "versions": versions,
        "data": describe_votes(fit.data),
    }
    return encode_groups(groups, about)


def decode_posterior(content: bytes, label: object, max_bytes: int = MAX_UNPACKED_BYTES) -> SavedFit:
    with reading(label):
        groups, about = decode_groups(content, label, max_bytes)
        data, spec = rebuild_votes(groups, about), FitSpec.from_dict(about["settings"])
        draws = _rebuild_draws(groups, spec, data, about)
        if about["status"] not in _ENDINGS:
            raise ValueError("unknown status")
        fit = Posterior(data, spec, draws, about["status"], float(about["seconds"]))
        if "cross_validation" in groups:
            by_vote = groups["cross_validation"]["log_chance"].to_numpy()
            if not np.array_equal(np.isfinite(by_vote), spec.training_votes(data.votes, data.seating) != 0):
                raise ValueError("a cross-validation of other votes")
            fit.known["cross_validation"] = CrossValidation(
                by_vote, float(about["cross_validation"]["mc_error"])
            )
        return SavedFit(fit, {**about["versions"]})


def _position_dims(spec: FitSpec) -> tuple[str, ...]:
    return *_DRAW, "seat" if spec.over_time else "legislator", "dimension"


def _scalar_dims(name: str) -> tuple[str, ...]:
    return (*_DRAW, "period") if name == PERIOD_LOGLIK else _DRAW


def _roll_call_dims(model: Model) -> dict[str, tuple[str, ...]]:
    return {each.name: (*_ROLL_CALL, *each.dims) for each in model.roll_call_parameters}


def _rebuild_draws(groups: Groups, spec: FitSpec, data: RollCalls, about: dict[str, Any]) -> Draws:
    """Checks every shape, since the compiled kernels check no bounds."""
    posterior, statistics, snapshots = (
        groups[n] for n in ("posterior", "sample_stats", "roll_call_snapshots")
    )
    taken = snapshots["snapshot"].to_numpy().astype(np.int64)
    sizes = {"chain": spec.chains, "draw": posterior.sizes["draw"], "snapshot": len(taken)}
    sizes |= dict(zip(_CELL, data.votes.shape, strict=True))
    sizes |= {
        "seat": len(data.seats),
        "period": len(data.seating.labels),
        "dimension": spec.dim,
        "cut": spec.model.cuts,
    }
    sizes |= dict.fromkeys(_TURN[2:], spec.dim + 1)
    if sizes["draw"] < MIN_DRAWS or not 0 <= taken.min() <= taken.max() < sizes["draw"]:
        raise ValueError("too few draws")
    if spec.over_time != data.over_time:
        raise ValueError("settings for other votes")

    def take(group: xr.Dataset, name: str, dims: tuple[str, ...]) -> Array:
        values = group[name].to_numpy()
        if values.shape != tuple(sizes[dim] for dim in dims) or values.dtype.kind != "f":
            raise ValueError(f"{name} has the wrong shape or type")
        return values

    scalars = {each.name: take(posterior, each.name, _DRAW) for each in spec.model.hyperparameters}
    names = dict.fromkeys(
        ("loglik", *spec.model.statistics, *[PERIOD_LOGLIK] * spec.over_time, *map(str, statistics.data_vars))
    )
    scalars |= {name: take(statistics, name, _scalar_dims(name)) for name in names}
    draws = Draws(
        positions=take(posterior, "beta", _position_dims(spec)),
        scalars=scalars,
        roll_calls={n: take(snapshots, n, dims) for n, dims in _roll_call_dims(spec.model).items()},
        snapshot_draws=taken,
        acceptance={
            name: np.nan if rate is None else float(rate) for name, rate in about["acceptance"].items()
        },
        restarts=tuple(int(at) for at in about.get("restarts", ())),
        moved=int(about.get("chains_moved", 0)),
        first_rule=about.get("convergence_rule", 1) == 1,
        seats=data.seating.seats,
    )
    return (
        turned(draws, spec.model, take(groups["common_frame"], "turn", _TURN))
        if "common_frame" in groups
        else draws
    )
