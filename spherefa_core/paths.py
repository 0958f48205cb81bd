"""Where SphereFA's own files and the user's files live."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent


def app_folder() -> Path:
    """The folder with `app.py`, `pages` and `data`: inside the package when installed from a wheel."""
    bundled = _PACKAGE / "_app"
    return bundled if (bundled / "app.py").exists() else _PACKAGE.parent


def home_folder() -> Path:
    """The per-user folder for downloads and runs. It may not exist yet."""
    chosen = os.environ.get("SPHEREFA_HOME")
    return Path(chosen).expanduser() if chosen else platformdirs.user_data_path("spherefa", appauthor=False)
