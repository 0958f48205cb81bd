"""NetCDF groups to and from bytes. HDF5 never sees a path, so a full disk cannot upset it."""

import io
import json
import math
from typing import Any

import h5netcdf
import h5py
import xarray as xr

from spherefa_core.errors import InputError
from spherefa_core.storage.formats import FORMAT, check_format, to_json

MAX_UNPACKED_BYTES = 8 * 2**30
_MAX_ARRAYS = 200
_PLAIN_FILTERS = {h5py.h5z.FILTER_DEFLATE, h5py.h5z.FILTER_SHUFFLE, h5py.h5z.FILTER_FLETCHER32}

Groups = dict[str, xr.Dataset]


def encode_groups(groups: Groups, about: dict[str, Any]) -> bytes:
    # Not by xarray's writer: inside a Dask worker it takes cluster-wide locks, and fails on a buffer.
    buffer = io.BytesIO()
    with h5netcdf.File(buffer, "w") as file:
        file.attrs.update(spherefa_format=FORMAT, spherefa=to_json(about))
        for name, dataset in groups.items():
            _write_group(file.create_group(name), dataset)
    return buffer.getvalue()


def _write_group(group: h5netcdf.Group, dataset: xr.Dataset) -> None:
    group.attrs.update(dataset.attrs)
    group.dimensions = dict(dataset.sizes)
    for name, variable in dataset.variables.items():
        values = variable.to_numpy()
        options: dict[str, Any] = {"dtype": h5py.string_dtype()} if values.dtype.kind == "O" else {}
        if name in dataset.data_vars and values.size:
            # Checksums turn a flipped bit into an error, not a wrong draw. Draws hardly compress; votes do.
            options = {"fletcher32": True, "compression": "gzip" if values.dtype.kind == "i" else None}
        group.create_variable(name, variable.dims, data=values, **options)


def decode_groups(
    content: bytes, label: object, max_bytes: int = MAX_UNPACKED_BYTES
) -> tuple[Groups, dict[str, Any]]:
    with h5py.File(io.BytesIO(content)) as file:
        check_format(file.attrs["spherefa_format"].item(), label)
        if _unpacked_bytes(file) > max_bytes:
            raise InputError(f"{label} unpacks to more than {max_bytes // 2**20:,} MB. Use a shorter run.")
    with xr.open_datatree(io.BytesIO(content), engine="h5netcdf", decode_cf=False) as tree:
        groups = {name: node.to_dataset().load() for name, node in tree.children.items()}
        return groups, json.loads(tree.attrs["spherefa"])


def _unpacked_bytes(file: h5py.File) -> int:
    """Also refuses links, outside storage and plug-ins, by which an HDF5 file can draw on other files."""
    arrays = [array for group in _members(file) for array in _members(group)]
    for array in arrays:
        storage = array.id.get_create_plist()
        filters = {storage.get_filter(index)[0] for index in range(storage.get_nfilters())}
        if array.is_virtual or array.external or filters - _PLAIN_FILTERS:
            raise ValueError(f"{array.name} is stored outside the file")
    return sum(max(array.size, math.prod(array.chunks or ())) * array.dtype.itemsize for array in arrays)


def _members(group: h5py.Group) -> list[Any]:
    links = [group.get(name, getlink=True) for name in group.keys()]  # noqa: SIM118 (an array has no keys)
    if len(links) > _MAX_ARRAYS or not all(isinstance(link, h5py.HardLink) for link in links):
        raise ValueError(f"{group.name} holds links")
    return list(group.values())
