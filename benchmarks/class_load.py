"""A class on one server: browser visitors move the Prior lab's sliders while two fits run.

    python -m benchmarks.class_load [--visitors 20] [--seconds 90]

A response lasts from the request that a slider sends to the server's word that the page is complete.
The browsers draw their globes in software on the server's own cores, which delays what they see. So
one more visitor, a bare WebSocket that draws nothing, gives the server's share. All is on loopback.
"""

import argparse
import asyncio
import os
import random
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import psutil
from playwright.async_api import Browser, Page, WebSocket, async_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from pages.components.common.visitor import COOKIE
from pages.components.panels.prior_sliders import ladder
from spherefa_core import fit, load
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.storage.store import RunStore
from tests.browser.driving import CHROMIUM_FLAGS, PATIENCE_SECONDS, serve_process

STEPS = ("seats", "votes", "why", "link", "flat")
TITLES = ("Prior lab", "Runs")
THINKING_SECONDS = (2, 6)
LONG_FIT = FitSpec(dim=10, chains=8, draws=5_000)  # outlasts the measurement


@dataclass
class Findings:
    browser: list[float] = field(default_factory=list)
    server: list[float] = field(default_factory=list)
    memory: list[int] = field(default_factory=list)
    faults: list[list[str]] = field(default_factory=list)


class Visitor:
    def __init__(self, page: Page, findings: Findings) -> None:
        self.page, self.findings = page, findings
        self.faults: list[str] = []
        self.asked_at, self.seconds, self.answered = 0.0, 0.0, asyncio.Event()
        findings.faults.append(self.faults)
        page.set_default_timeout(1000 * PATIENCE_SECONDS)
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("crash", lambda _: self.faults.append("a tab crashed"))
        page.on("websocket", self._listen)

    def _listen(self, socket: WebSocket) -> None:
        socket.on("framesent", self._sent)
        socket.on("framereceived", self._got)

    def _sent(self, frame: Any) -> None:
        if BackMsg.FromString(frame).HasField("rerun_script"):
            self.asked_at = time.perf_counter()

    def _got(self, frame: Any) -> None:
        if is_complete(frame, self.faults):
            self.seconds = time.perf_counter() - self.asked_at
            self.answered.set()

    async def slide_until(self, deadline: float, rng: random.Random) -> None:
        while True:
            await asyncio.sleep(rng.uniform(*THINKING_SECONDS))
            if time.monotonic() > deadline:
                return
            slider = rng.choice(await self.page.get_by_role("slider").all())
            height = await slider.evaluate("it => (it.value - it.min) / (it.max - it.min)")
            self.answered.clear()
            await slider.press("ArrowLeft" if rng.random() < height else "ArrowRight")  # never past an end
            await asyncio.wait_for(self.answered.wait(), PATIENCE_SECONDS)
            self.findings.browser.append(self.seconds)


def is_complete(frame: bytes, faults: list[str]) -> bool:
    message = ForwardMsg.FromString(frame)
    element = message.delta.new_element
    if element.HasField("exception"):
        faults.append(f"exception {element.exception.type}")
    if element.heading.tag == "h1" and element.heading.body not in TITLES:
        faults.append(f"landed on {element.heading.body}")
    return message.HasField("script_finished") and message.script_finished == message.FINISHED_SUCCESSFULLY


async def arrive(browser: Browser, url: str, findings: Findings, secret: str) -> Visitor:
    context = await browser.new_context(viewport={"width": 1280, "height": 720})
    await context.add_cookies([{"name": COOKIE, "value": secret, "url": url.rpartition("/")[0]}])
    visitor = Visitor(await context.new_page(), findings)
    await visitor.page.goto(url)
    await asyncio.wait_for(visitor.answered.wait(), PATIENCE_SECONDS)
    return visitor


async def probe_until(deadline: float, url: str, findings: Findings, memory: Callable[[], int]) -> None:
    faults: list[str] = []
    findings.faults.append(faults)
    rng, address = random.Random(0), f"{url.replace('http', 'ws')}/_stcore/stream"
    async with connect(address, max_size=None, proxy=None) as socket:
        while time.monotonic() < deadline:
            request = BackMsg()
            request.rerun_script.page_name = "prior_lab"
            request.rerun_script.query_string = "&".join(
                f"{key}={rng.choice(ladder(0.1, 1000)):g}" for key in ("lab_w1", "lab_w2")
            )
            started = time.perf_counter()
            await socket.send(request.SerializeToString())
            while not is_complete(
                await asyncio.wait_for(socket.recv(decode=False), PATIENCE_SECONDS), faults
            ):
                pass
            findings.server.append(time.perf_counter() - started)
            findings.memory.append(memory())
            await asyncio.sleep(1)


async def hold_class(url: str, server: psutil.Process, visitors: int, seconds: float) -> Findings:
    findings, teacher = Findings(), secrets.token_hex(32)
    store, data = RunStore.of_visitor(teacher), load("example")
    runs = [store.create(data, replace(LONG_FIT, seed=seed)) for seed in (1, 2)]
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS
        )
        pupils = [
            await arrive(browser, f"{url}/prior_lab?lab_step={STEPS[n % 5]}", findings, secrets.token_hex(32))
            for n in range(visitors)
        ]
        for pupil in pupils:
            await pupil.page.locator(".js-plotly-plot").first.wait_for()
        findings.memory.append(server.memory_info().rss)
        page = (await arrive(browser, f"{url}/runs", findings, teacher)).page
        for run in runs:
            await page.locator(f".st-key-run-{run}").get_by_role("button", name="Resume").first.click()
            await page.locator(f".st-key-run-{run}").get_by_text("Warming up").wait_for()
        deadline = time.monotonic() + seconds
        failures = await asyncio.gather(
            probe_until(deadline, url, findings, lambda: server.memory_info().rss),
            *(visitor.slide_until(deadline, random.Random(n)) for n, visitor in enumerate(pupils)),
            return_exceptions=True,
        )
        findings.faults.append([repr(failure) for failure in failures if failure])
        if any(store.get(run, may_be_running=True).state != "running" for run in runs):
            findings.faults.append(["a fit ended before the measurement did"])
    return findings


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=20, choices=range(1, 41), metavar="1-40")
    parser.add_argument("--seconds", type=int, default=90, choices=range(10, 301), metavar="10-300")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(SPHEREFA_HOME=home, SPHEREFA_CORES="2")
        fit("example", chains=1, warmup=10, draws=10, progress=False)  # compiles the kernels
        with serve_process(home, "--class") as (url, process):
            server = psutil.Process(process.pid)
            found = asyncio.run(hold_class(url, server, arguments.visitors, arguments.seconds))
    print(f"{arguments.visitors} visitors and two fits for {arguments.seconds} s on {os.cpu_count()} cores")
    for name, times in (("in the browsers", found.browser), ("at the bare WebSocket", found.server)):
        median, high = 1000 * np.quantile(times or [np.nan], (0.5, 0.95))
        print(f"Response {name}: median {median:,.0f} ms, 95th percentile {high:,.0f} ms, of {len(times)}")
    before, peak = found.memory[0] / 2**20, max(found.memory) / 2**20
    print(f"Server memory: {before:,.0f} MB before the fits, {peak:,.0f} MB at most")
    faults = [fault for of_visitor in found.faults for fault in of_visitor]
    print(f"Errors: {len(faults)}", *faults[:20], sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
