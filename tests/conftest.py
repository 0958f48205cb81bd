import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of real data beside the project."""
    if not SHARED.is_dir():
        missing = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        missing("the folder of real data, ../shared, is absent")
    return SHARED


@pytest.fixture(scope="session", autouse=True)
def isolated_environment(tmp_path_factory):
    """No test reaches the real Voteview or the user's own runs."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPHEREFA_VOTEVIEW", str(SHARED / "voteview"))
        patch.setenv("SPHEREFA_HOME", str(tmp_path_factory.mktemp("home")))
        yield
