"""Spares routines the machine code that nobody runs.

numba optimises and assembles every function with all that it calls, so a routine five calls deep is built
six times. Only the kernel at the top needs it. This leans on numba's internals, so other versions of numba
compile in the ordinary way, which gives the same kernels and takes twice as long.
"""

from types import SimpleNamespace
from typing import Any

import numba
from numba.core import codegen, compiler

_TESTED_NUMBA = "0.68."


class _LinkedOnly(codegen.JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None)


class _RoutineCompiler(compiler.Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing, target, _LinkedOnly(target.codegen(), "routine"), *rest)


LINK_ONLY: dict[str, Any] = (
    {"pipeline_class": _RoutineCompiler} if numba.__version__.startswith(_TESTED_NUMBA) else {}
)
