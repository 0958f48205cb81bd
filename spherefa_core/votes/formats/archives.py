"""Unpacks gzip, bzip2, xz and zip in memory, within the allowance."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import IO, Any

from spherefa_core.errors import InputError
from spherefa_core.votes.limits import MAX_FILES, MAX_NESTING, Allowance, check_size
from spherefa_core.votes.table import natural_order

FORMATS = "CSV, Excel, Stata, R, .ord, JSON, XML, Parquet or Feather"
_COMPRESSIONS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_PACKED = {".gz", ".bz2", ".xz"}
_DATA = {".csv", ".tsv", ".tab", ".txt", ".dat", ".data", ".ord", ".dta", ".rda", ".rdata", ".rds", ".zip"}
_DATA |= {".json", ".jsonl", ".ndjson", ".xml", ".parquet", ".pq", ".feather", ".arrow"}
_WORKBOOKS = {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}
_PROSE = ("readme", "license", "licence", "copying", "codebook")
_DAMAGE = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError)


@dataclass(frozen=True)
class File:
    """A file's name and content. The name is only ever a label: nothing is opened by it."""

    name: str
    content: bytes


def is_hidden(name: str) -> bool:
    return any(part.startswith((".", "~$", "__MACOSX")) for part in PurePosixPath(name).parts)


def may_hold_votes(name: str) -> bool:
    """Whether a file that came in a folder or archive is worth opening."""
    path = PurePosixPath(name.casefold())
    return path.suffix in _DATA | _PACKED | _WORKBOOKS and not path.name.startswith(_PROSE)


def unpack(file: File, allowance: Allowance, skipped: list[str], depth: int = 0) -> Iterator[File]:
    """The plain files inside this one, or the file itself. A workbook stays whole."""
    if depth > MAX_NESTING:
        raise InputError(f"{file.name} is packed more than {MAX_NESTING} times over. Unpack it first.")
    opener = next((opener for mark, opener in _COMPRESSIONS.items() if re.match(mark, file.content)), None)
    try:
        if opener:
            packed = PurePosixPath(file.name).suffix.casefold() in _PACKED
            name = file.name.rpartition(".")[0] if packed else file.name
            with opener(io.BytesIO(file.content)) as stream:
                content = _read_within(stream, file.name, allowance)
            yield from unpack(File(name, content), allowance, skipped, depth + 1)
        elif file.content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield from _unzip(file, allowance, skipped, depth)
        else:
            allowance.spend(file.name, len(file.content))
            yield file
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{file.name} cannot be unpacked: it is damaged or cut off ({error}). Download or save it again."
        ) from None


def _unzip(file: File, allowance: Allowance, skipped: list[str], depth: int) -> Iterator[File]:
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        members = [entry for entry in archive.infolist() if not entry.is_dir()]
        check_size(file.name, len(members), MAX_FILES, "files")
        if {"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(archive.namelist()):
            allowance.spend(file.name, sum(entry.file_size for entry in members))
            yield file
            return
        members = [entry for entry in members if not is_hidden(entry.filename.removeprefix("./"))]
        skipped += [entry.filename for entry in members if not may_hold_votes(entry.filename)]
        members = [entry for entry in members if may_hold_votes(entry.filename)]
        if not members:
            raise InputError(f"{file.name} has no table in it. Give the votes as {FORMATS}.")
        allowance.check(file.name, sum(entry.file_size for entry in members))
        for entry in sorted(members, key=lambda entry: natural_order(entry.filename)):
            if entry.flag_bits & 1:
                raise InputError(f"{file.name} has a password. Unpack it and give the files inside.")
            with archive.open(entry) as stream:
                inner = File(f"{file.name}/{entry.filename}", _read_within(stream, file.name, allowance))
            yield from unpack(inner, allowance, skipped, depth + 1)


def _read_within(stream: IO[bytes], name: str, allowance: Allowance) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(2**22):
        allowance.check(name, content.tell() + len(chunk))
        content.write(chunk)
    return content.getvalue()
