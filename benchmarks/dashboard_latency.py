"""How long the server takes to answer a slider or a selection, on a House-sized fit.

    python -m benchmarks.dashboard_latency [--quick]

Each answer is one run of the real app in Streamlit's AppTest: everything that the server does for it
except sending the result. No slider gets the same value twice, so no cache has the answer.
"""

import argparse
import os
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from streamlit.testing.v1 import AppTest

from benchmarks.yardstick import SHARED
from spherefa_core import fit, load
from spherefa_core.paths import app_folder
from spherefa_core.serving.workspace import Workspace
from spherefa_core.storage.atlas import load_atlas
from spherefa_core.storage.run import run_id
from spherefa_core.votes.rollcalls import RollCalls

HOUSE = SHARED / "samples" / "H116_votes.ord"
IDLE_TARGET_MS, BUSY_TARGET_MS = 300, 1000
_RUNGS = (
    1.5,
    2,
    2.5,
    3,
    4,
    5,
    7,
    10,
    15,
    20,
    25,
    30,
    40,
    50,
    70,
    100,
    0.1,
    0.15,
    0.2,
    0.25,
    0.3,
    0.4,
    0.5,
    0.7,
)


def interactions(
    data: RollCalls, turn: int, turns: int
) -> Iterator[tuple[str, str, dict[str, str], Sequence[Any]]]:
    """A page, the key of the control that is moved, the URL's other parameters, and the values to try."""
    legislators, roll_calls = (
        table["id"].sample(min(24, len(table)), random_state=0).to_list()[turn::turns]
        for table in (data.legislators, data.roll_calls)
    )
    rungs = _RUNGS[turn::turns]
    yield "sphere", "legislator", {}, legislators
    yield "sphere", "roll_call", {}, roll_calls
    yield "sphere", "uncertainty", {}, ("cloud", "animation", "none", "regions")
    yield "sphere", "table", {}, ("roll_calls", "ends", "legislators")
    yield "chamber", "chamber_share", {"chamber_pivot": "own"}, [float(rung) for rung in rungs]
    yield "chamber", "chamber_roll_call", {"chamber_view": "roll_calls"}, roll_calls
    yield "chamber", "chamber_by", {"chamber_view": "everyone"}, ("dim1", "dim2", "rank")
    yield "fit", "tau_rate", {"more_settings": "open"}, [float(rung) for rung in rungs]
    yield "sensitivity", "sens_omega_shape", {}, rungs
    yield "sensitivity", "sens_view", {}, ("which", "try")
    yield "atlas", "atlas_congress", {"atlas_view": "senate"}, load_atlas().congresses[turn::turns] or [115]
    yield "prior_lab", "lab_w2", {}, rungs
    yield "prior_lab", "lab_omega", {"lab_step": "votes"}, rungs
    yield "prior_lab", "lab_why_omega", {"lab_step": "why"}, rungs


def time_answers(run: str, page: str, key: str, state: dict[str, str], values: Sequence[Any]) -> list[float]:
    app = AppTest.from_file(str(app_folder() / "app.py"), default_timeout=600).run()
    app.query_params["fit"] = run
    app.switch_page(f"pages/{page}.py")
    times = []
    for value in [None, *values]:  # the first opens the page, and is not counted
        for name, setting in state.items():
            app.session_state[name] = setting == "open" or setting
        if value is not None:
            app.session_state[key] = value
        started = time.perf_counter()
        app.run()
        times.append(1000 * (time.perf_counter() - started))
        # The notice that chains sit in different modes is an answer, not a failure.
        failures = [*app.exception, *(box for box in app.error if "call_split" not in box.icon)]
        if failures or (value is not None and app.query_params.get("fit") != run):
            raise RuntimeError(f"{page} failed on {key}={value}: {failures}")
    return times[1:]


def measure(data: RollCalls, run: str, turn: int, target: int, pages: Sequence[str] = ()) -> pd.DataFrame:
    rows = []
    for page, key, state, values in interactions(data, turn, 3):
        if page in pages or not pages:
            times = time_answers(run, page, key, state, values)
            rows.append((page, key, np.median(times), max(times), max(times) / target))
    return pd.DataFrame(rows, columns=["page", "control", "median ms", "slowest ms", "slowest / target"])


def report(title: str, table: pd.DataFrame) -> None:
    print(f"\n{title}\n{table.round(2).to_string(index=False)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a very short fit, to check the script")
    quick = parser.parse_args().quick
    with tempfile.TemporaryDirectory() as home:
        os.environ["SPHEREFA_HOME"] = home
        data, runs = load(HOUSE), Workspace.of()
        ended = fit(data, **({"chains": 2, "warmup": 20, "draws": 40} if quick else {"draws": 1000}))
        run = run_id(data.digest, ended.spec)
        print(f"{data!r}, {ended.spec.label}, {len(ended.positions):,} draws")
        started = time.perf_counter()
        opened = runs.fit(run)
        assert opened is not None
        accuracy, seconds = opened.criteria.accuracy, time.perf_counter() - started
        print(
            f"Opening it and scoring its votes ({accuracy:.1%} right), once for all visitors: {seconds:.1f} s"
        )
        report(f"Idle server (target {IDLE_TARGET_MS} ms)", measure(data, run, 0, IDLE_TARGET_MS))

        running = runs.submit(data, replace(ended.spec, seed=2, draws=10_000))
        try:
            while runs.fit(running) is None and runs.get(running).active:
                time.sleep(0.5)
            title = f"While another fit runs (target {BUSY_TARGET_MS} ms)"
            report(title, measure(data, run, 1, BUSY_TARGET_MS))
            title = f"On the running fit itself (target {BUSY_TARGET_MS} ms)"
            report(title, measure(data, running, 2, BUSY_TARGET_MS, ("sphere", "fit")))
            if not runs.get(running).active:
                raise RuntimeError("The background fit ended before the measurement did.")
        finally:
            runs.delete(running)


if __name__ == "__main__":
    main()
