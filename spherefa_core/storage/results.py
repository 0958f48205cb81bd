"""The three files of a finished fit, in a folder or a zip archive."""

import io
import zipfile
from pathlib import Path
from typing import Any

from spherefa_core.analysis.fit import Fit
from spherefa_core.atomic import write_atomically
from spherefa_core.errors import InputError
from spherefa_core.storage.formats import LEGISLATORS, POSTERIOR, SUMMARY, json_file, reading
from spherefa_core.storage.netcdf import MAX_UNPACKED_BYTES
from spherefa_core.storage.posterior_file import SavedFit, decode_posterior, encode_posterior
from spherefa_core.storage.summary import summarise
from spherefa_core.text import csv_text

# The summary comes last: where it stands, the other two are whole.
RESULT_NAMES = (POSTERIOR, LEGISLATORS, SUMMARY)

Results = dict[str, bytes]


def encode_results(fit: Fit, versions: dict[str, Any]) -> Results:
    return {
        POSTERIOR: encode_posterior(fit, versions),
        LEGISLATORS: csv_text(fit.legislators).encode(),
        SUMMARY: json_file(summarise(fit, versions)),
    }


def write_results(folder: Path, results: Results) -> None:
    (folder / SUMMARY).unlink(missing_ok=True)
    for name in RESULT_NAMES:
        write_atomically(folder / name, results[name])


def zip_results(results: Results) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in results.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def decode_export(content: bytes, label: object, max_bytes: int = MAX_UNPACKED_BYTES) -> SavedFit:
    """Reads a posterior file, bare or in a zip archive."""
    if content.startswith(b"PK"):
        with reading(label), zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [item for item in archive.infolist() if item.filename.split("/")[-1] == POSTERIOR]
            if len(members) != 1:
                raise InputError(
                    f"{label} does not hold one {POSTERIOR}. Choose a run that SphereFA exported."
                )
            if members[0].file_size > max_bytes:
                raise InputError(
                    f"{label} unpacks to more than {max_bytes // 2**20:,} MB. Use a shorter run."
                )
            with archive.open(members[0]) as file:
                content = file.read(members[0].file_size)
    return decode_posterior(content, label, max_bytes)
