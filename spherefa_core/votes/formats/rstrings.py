"""Reads R's character vectors in bulk. rdata builds several objects for each string, which takes minutes."""

import struct
from typing import Any

import numpy as np
from rdata.parser import DEFAULT_ALTREP_MAP, RData, RObject, RObjectType, parse_data
from rdata.parser._parser import parse_r_object_info
from rdata.parser._xdr import ParserXDR

from spherefa_core.arrays import Array

_LONG = 1000
_HEAD = struct.Struct(">ii")


class Strings(list[RObject]):
    """The different strings of a vector, and for each element which of them it is."""

    positions: Array


def parse_r(content: bytes, expanders: Any = DEFAULT_ALTREP_MAP) -> RData:
    body = content[5:] if content.startswith((b"RDX2\n", b"RDX3\n")) else content
    if not body.startswith(b"X\n"):
        return parse_data(content, altrep_constructor_dict=expanders)
    return _Parser(body[2:], expanders).parse_all()


class _Parser(ParserXDR):
    def __init__(self, content: bytes, expanders: Any) -> None:
        super().__init__(memoryview(content), expand_altrep=True, altrep_constructor_dict=expanders)
        self._content = content

    def _parse_vector_value(self, *arguments: Any, **keywords: Any) -> list[RObject]:
        content, start = self._content, self.file.tell()
        length, first = _HEAD.unpack(content[start : start + 8].ljust(8, b"\0"))
        if length < _LONG or first & 0xFF != RObjectType.CHAR.value:
            return super()._parse_vector_value(*arguments, **keywords)
        seen: dict[bytes, int] = {}
        positions, at, head = [], start + 4, _HEAD.unpack_from
        for _ in range(length):
            size = head(content, at)[1]
            end = at + 8 + (size if size > 0 else 0)
            positions.append(seen.setdefault(content[at:end], len(seen)))
            at = end
        self.file.seek(at)
        strings = Strings(map(_string, seen))
        strings.positions = np.array(positions)
        return strings


def _string(written: bytes) -> RObject:
    flags, size = _HEAD.unpack_from(written)
    return RObject(parse_r_object_info(flags), None if size < 0 else written[8:], None, None)
