"""Parquet and Feather."""

from spherefa_core.errors import InputError
from spherefa_core.votes.formats.frames import read_frame
from spherefa_core.votes.formats.nested import tables_in
from spherefa_core.votes.limits import MAX_BYTES, MAX_TEXT_CELLS, check_size
from spherefa_core.votes.table import Table


def read_arrow(name: str, content: bytes) -> list[Table]:
    import pyarrow as pa
    from pyarrow import feather, parquet

    try:
        if content.startswith(b"PAR1"):
            file = parquet.ParquetFile(pa.BufferReader(content))
            about = file.metadata
            # The file is compressed, so its size is judged by what it says of itself.
            check_size(name, about.num_rows * about.num_columns, MAX_TEXT_CELLS, "cells")
            unpacked = sum(about.row_group(part).total_byte_size for part in range(about.num_row_groups))
            check_size(name, unpacked, MAX_BYTES, "bytes when unpacked")
            table = file.read(use_threads=False, use_pandas_metadata=True)
        else:
            table = feather.read_table(pa.BufferReader(content), use_threads=False)
        if any(pa.types.is_nested(field.type) for field in table.schema):
            return tables_in(name, table.to_pylist(), "Arrow")
        frame = table.to_pandas(use_threads=False, integer_object_nulls=True)
    except InputError:
        raise
    except Exception as error:  # The parser raises whatever a damaged file happens to trip.
        raise InputError(
            f"{name} cannot be read as Parquet or Feather: it may be damaged or cut off. Download or save it "
            "again."
        ) from error
    return [read_frame(name, frame)]
