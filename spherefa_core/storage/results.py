"""The three files of a finished fit, in a folder or a zip archive."""

import codecs
import csv
import io
import json
import zipfile
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.atomic import write_atomically
from spherefa_core.errors import InputError
from spherefa_core.storage.formats import LEGISLATORS, POSTERIOR, SUMMARY, json_file, reading
from spherefa_core.storage.netcdf import MAX_UNPACKED_BYTES
from spherefa_core.storage.posterior_file import SavedFit, decode_posterior, encode_posterior
from spherefa_core.storage.summary import summarise
from spherefa_core.text import csv_text

# The summary comes last: where it stands, the other two are whole.
RESULT_NAMES = (POSTERIOR, LEGISLATORS, SUMMARY)

_MAX_SUMMARY_BYTES = 2**24

Results = dict[str, bytes]


def encode_results(fit: Posterior, versions: dict[str, Any]) -> Results:
    return {
        POSTERIOR: encode_posterior(fit, versions),
        LEGISLATORS: csv_text(fit.legislators).encode(),
        SUMMARY: json_file(summarise(fit, versions)),
    }


def whole_table(stored: bytes, fit: Posterior) -> bytes:
    """The stored `legislators.csv` if no part of it is missing, and otherwise a new one."""
    with suppress(UnicodeDecodeError, csv.Error):
        rows = list(csv.reader(io.StringIO(stored.decode(), newline=""), strict=True))
        even = len({len(row) for row in rows}) == 1
        if even and len(rows) == 1 + len(fit.data.seats) and stored.endswith(b"\n") and b"\0" not in stored:
            return stored
    return csv_text(fit.legislators).encode()


def twin_name(name: str) -> str:
    return name.replace(".csv", "-excel.csv")


def excel_twin(name: str, table: bytes) -> Results:
    """A copy of a CSV file with the byte-order mark that Excel needs and scripts trip on, if it matters."""
    return {} if table.isascii() else {twin_name(name): codecs.BOM_UTF8 + table}


def write_results(folder: Path, results: Results) -> None:
    (folder / SUMMARY).unlink(missing_ok=True)
    for name in RESULT_NAMES:
        write_atomically(folder / name, results[name])


def zip_results(results: Results) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in (results | excel_twin(LEGISLATORS, results[LEGISLATORS])).items():
            archive.writestr(name, content)
    return buffer.getvalue()


def with_labels(results: Results, name: str, created: str) -> Results:
    """An export's summary also says what the run was called, and when it was made."""
    return results | {SUMMARY: json_file(json.loads(results[SUMMARY]) | {"name": name, "created": created})}


def labels_in(content: bytes) -> dict[str, str]:
    """Those of an export. A bare posterior file, or an export of an earlier version, has none."""
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(content)) as archive:  # the draws open without them
        path = next(name for name in archive.namelist() if name.split("/")[-1] == SUMMARY)
        with archive.open(path) as file:
            summary = json.loads(file.read(_MAX_SUMMARY_BYTES))
        made = datetime.fromisoformat(summary["created"]).astimezone(UTC)
        if (name := " ".join(summary["name"].split())) and made.year > 1970 and made <= datetime.now(UTC):
            return {"name": name, "created": made.isoformat(timespec="milliseconds")}
    return {}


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
