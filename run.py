"""Sets SphereFA up in .venv on first use, then runs it. Needs nothing but Python 3.11 or newer.

python3 run.py                 opens the dashboard
python3 run.py test [ARGS]     runs the tests; ARGS go to pytest
python3 run.py COMMAND [ARGS]  runs `spherefa COMMAND ARGS`, such as: fit example --out results
"""

from __future__ import annotations  # an old Python must get as far as the version check

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
PROJECT = Path(__file__).resolve().parent
ENVIRONMENT = PROJECT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            f"SphereFA needs Python 3.11 or newer, and this is {sys.version.split()[0]}. See python.org."
        )
    testing = arguments[:1] == ["test"]
    install("test" if testing else "app")
    if testing:
        os.chdir(PROJECT)
        return hand_over([PYTHON, "-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", *arguments[1:]])
    return hand_over([PYTHON, "-m", "spherefa_core", *arguments])


def install(purpose: str) -> None:
    """Does nothing while the last installation matches pyproject.toml and the project has not moved."""
    stamp = ENVIRONMENT / f"installed-for-{purpose}"
    wanted = hashlib.sha256((PROJECT / "pyproject.toml").read_bytes() + os.fsencode(PROJECT)).hexdigest()
    if os.path.exists(PYTHON) and stamp.exists() and stamp.read_text() == wanted:
        return
    print(
        f"Setting SphereFA up in {ENVIRONMENT}. This takes a few minutes, once.", file=sys.stderr, flush=True
    )
    if not has_pip():
        broken = not os.path.exists(PYTHON)  # as when the Python that made it is gone
        step(
            [sys.executable, "-m", "venv", *(["--clear"] if broken else []), str(ENVIRONMENT)],
            "Python could not make a virtual environment. On Debian or Ubuntu: sudo apt install python3-venv",
        )
    target = ".[test]" if purpose == "test" else "."
    step(
        [PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "--editable", target],
        "The installation failed; pip says why above. Check the connection and the disk, then try again.",
    )
    for served in {purpose, "app"}:
        (ENVIRONMENT / f"installed-for-{served}").write_text(wanted)


def has_pip() -> bool:
    """False also for an environment that was left half made."""
    return (
        os.path.exists(PYTHON) and not subprocess.run([PYTHON, "-m", "pip"], capture_output=True).returncode
    )


def step(command: list[str], failure: str) -> None:
    if subprocess.run(command, cwd=PROJECT, stdout=sys.stderr).returncode:
        sys.exit(failure)


def hand_over(command: list[str]) -> int:
    """Leaves Ctrl-C to the command, which needs a moment to save its draws."""
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Interrupted. Run this again to finish the set-up.")
