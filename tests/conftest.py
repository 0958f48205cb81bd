import os
import shutil
from pathlib import Path

import pytest

from spherefa_core import fit
from spherefa_core.geometries import all_models
from spherefa_core.inference.compiling import compile_here
from spherefa_core.storage.run import run_id
from spherefa_core.storage.store import RunStore
from tests.mirror import write_mirror
from tests.seeds import current_shift, shift_seeds

SHARED = Path(__file__).resolve().parents[2] / "shared"
WORKER = os.environ.get("PYTEST_XDIST_WORKER")  # such as "gw1"


def pytest_addoption(parser):
    parser.addoption("--seed-shift", type=int, default=current_shift(), help="gives every seed other draws")
    parser.addoption(
        "--tier",
        choices=("all", "quick", "slow", "auto"),
        default="all",
        help="slow includes the browser tests; auto is quick unless a path, -k, -m or --lf picks the tests",
    )


def pytest_configure(config):
    if shift := config.getoption("seed_shift"):
        patch = pytest.MonkeyPatch()
        config.add_cleanup(patch.undo)
        shift_seeds(shift, patch)


def chosen_tier(config):
    if config.option.tier != "auto":
        return config.option.tier
    picked = any(config.getoption(name, None) for name in ("file_or_dir", "keyword", "markexpr", "lf"))
    return "all" if picked else "quick"


def pytest_report_header(config):
    return f"tier: {chosen_tier(config)} (see --tier), seed shift: {config.option.seed_shift}"


@pytest.hookimpl(tryfirst=True)  # so that -m sees the marks made here
def pytest_collection_modifyitems(config, items):
    for item in items:
        if item.path.is_relative_to(Path(__file__).with_name("browser")):
            item.add_marker("slow")
    if (tier := chosen_tier(config)) != "all":
        tiers = {"quick": [], "slow": []}
        for item in items:
            tiers["slow" if item.get_closest_marker("slow") else "quick"].append(item)
        items[:] = tiers.pop(tier)
        config.hook.pytest_deselected(items=tiers.popitem()[1])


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


@pytest.fixture(scope="session", autouse=True)
def compiled_once():
    """Workers share out the samplers. Otherwise each would compile those that its tests call directly."""
    if WORKER:
        models = list(all_models())
        first = int(WORKER.removeprefix("gw")) % len(models)
        for model in (*models[first:], *models[:first]):
            compile_here(model)


@pytest.fixture(scope="session")
def fit_once(tmp_path_factory, isolated_environment):
    """`fit`, made once among all tests and workers. The run is copied into the caller's store too."""
    base = tmp_path_factory.getbasetemp()
    common = RunStore((base.parent if WORKER else base) / "fits")

    def make(data, *, cross_validated=False, **settings):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("SPHEREFA_HOME", str(common.root))
            made = fit(data, **settings)
            assert not cross_validated or made.cross_validation
        run = run_id(made.data.digest, made.spec)
        shutil.copytree(common.folder(run), RunStore.default().folder(run), dirs_exist_ok=True)
        return made

    return make


@pytest.fixture(scope="session")
def mirror_folder(tmp_path_factory):
    return write_mirror(tmp_path_factory.mktemp("mirror"))


@pytest.fixture
def mirror(mirror_folder, monkeypatch):
    """Makes S102, S115 and S116 small generated Senates, which every machine has."""
    monkeypatch.setenv("SPHEREFA_VOTEVIEW", str(mirror_folder))
    return mirror_folder
