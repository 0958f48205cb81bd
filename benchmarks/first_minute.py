"""What a newcomer waits for: the dashboard starts with nothing compiled, and Run is pressed a minute later.

Run it on idle cores: python -m benchmarks.first_minute. With --compiled it keeps the cache and waits 5 s.
"""

import argparse
import os
import re
import shutil
import tempfile
import time

from playwright.sync_api import sync_playwright

from tests.browser.driving import CHROMIUM_FLAGS, serve, visit, watch

TRACES = "document.querySelector('.st-key-figure-traces .js-plotly-plot')?._fullData?.[0].x.length > 1"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--compiled", action="store_true")
    compiled = parser.parse_args().compiled
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        if not compiled:
            os.environ["NUMBA_CACHE_DIR"] = f"{scratch}/kernels"
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS)
        page = browser.new_page()
        watch(page)
        with serve(f"{scratch}/home") as url:
            opened = time.monotonic()
            visit(page, f"{url}/fit?data=example")
            print(f"The Fit page is at rest after {time.monotonic() - opened:.1f} s.")
            time.sleep(max(0, opened + (5 if compiled else 60) - time.monotonic()))
            page.get_by_role("button", name=re.compile("Run$")).first.click()
            pressed = time.monotonic()
            page.get_by_role("button", name="Stop").first.wait_for()
            print(f"Run shows its bar after {time.monotonic() - pressed:.1f} s.")
            page.wait_for_function(TRACES, polling=50)
            print(f"Run shows traces after {time.monotonic() - pressed:.1f} s. The target is 3 s.")


if __name__ == "__main__":
    main()
