"""Which tests `run.py test` runs, and what they compile."""

import os
import subprocess
import sys

import pytest

import run

pytestmark = pytest.mark.slow


@pytest.fixture
def run_tests(monkeypatch):
    """What `run.py test` prints, with this Python in place of its own."""

    def hand_over(command):
        outside = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
        return subprocess.check_output([*command, "-p", "no:cacheprovider"], env=outside, text=True)

    monkeypatch.chdir(run.PROJECT)
    monkeypatch.setattr(run, "PYTHON", sys.executable)
    monkeypatch.setattr(run, "install", lambda purpose: None)
    monkeypatch.setattr(run, "hand_over", hand_over)
    return lambda *arguments: run.main(["test", *arguments])


def test_every_test_is_in_one_tier_and_a_path_picks_from_both(run_tests):
    paths = ["tests/browser/test_class.py", "tests/pages/test_ready_made_pages.py", "tests/inference"]

    def collected(*arguments):
        printed = run_tests("--collect-only", "-q", "-o", f"testpaths={' '.join(paths)}", *arguments)
        return {line for line in printed.splitlines() if "::" in line}

    quick, slow, everything = collected(), collected("--tier=slow"), collected(*paths)
    assert (quick | slow, quick & slow) == (everything, set())
    assert {test for test in everything if test.startswith("tests/browser/")} < slow
    for needed in ("test_every_page_fills", "test_the_seed_alone_decides_the_draws"):
        assert {test for test in everything if needed in test} & quick


def test_workers_compile_no_sampler_for_a_readers_test(run_tests, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert " passed" in run_tests("--numprocesses=2", "tests/votes/test_bad_input.py")
    assert list(tmp_path.iterdir()) == []
