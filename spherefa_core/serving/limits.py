"""What one server will take on. A shared server is stricter than one on the user's own machine."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING

from spherefa_core.errors import InputError
from spherefa_core.inference.cores import available_cores

if TYPE_CHECKING:  # `spherefa serve` checks the limits, and should not wait for pandas to do so
    from spherefa_core.samplers.spec import FitSpec
    from spherefa_core.votes.rollcalls import RollCalls

UNLIMITED = 2**40


@dataclass(frozen=True, kw_only=True)
class Limits:
    cells: int = UNLIMITED  # legislators × roll calls
    dim: int = UNLIMITED
    chains: int = UNLIMITED
    iterations: int = UNLIMITED  # per chain
    seconds: int = UNLIMITED
    queue: int = 500
    queue_per_owner: int = 500
    runs_per_owner: int = UNLIMITED
    import_bytes: int = 8 * 2**30

    @classmethod
    def for_class(cls) -> "Limits":
        return cls(
            cells=number_from_environment("SPHEREFA_MAX_CELLS", 1_000_000),
            dim=10,
            chains=8,
            iterations=20_000,
            seconds=900,
            queue=number_from_environment("SPHEREFA_MAX_QUEUE", 200),
            queue_per_owner=20,
            runs_per_owner=100,
            import_bytes=200 * 2**20,
        )

    def check(self, data: "RollCalls", spec: "FitSpec") -> None:
        demands = (
            (data.votes.size, self.cells, "cells (legislators × roll calls)", "Filter the votes"),
            (spec.dim, self.dim, "dimensions", "Lower K"),
            (spec.chains, self.chains, "chains", "Run fewer chains"),
            (spec.iterations or spec.warmup, self.iterations, "iterations a chain", "Shorten the run"),
            (0 if spec.draws else spec.max_seconds, self.seconds, "seconds", "Lower the time cap"),
        )
        for asked, allowed, unit, remedy in demands:
            if asked > allowed:
                raise InputError(
                    f"This fit asks for {asked:,.0f} {unit}, and this shared server allows {allowed:,}. "
                    f"{remedy}, or run SphereFA on your own machine."
                )


def cores_for_fits() -> int:
    return number_from_environment("SPHEREFA_CORES", available_cores())


def number_from_environment(name: str, default: int) -> int:
    text = os.environ.get(name, "").strip() or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise InputError(f"{name} is {text!r}. Set it to a whole number above 0, or unset it.")
    return int(text)
