"""run.py, with its subprocesses recorded. `.ci/run` runs it for real."""

import pytest

import run


@pytest.fixture
def steps(tmp_path, monkeypatch):
    steps, python = [], tmp_path / ".venv" / "python"

    def step(command, failure):
        steps.append(command[2] if command[2] == "venv" else command[-1])
        python.parent.mkdir(exist_ok=True)
        python.touch()

    (tmp_path / "pyproject.toml").write_text("first")
    for name, value in {"PROJECT": tmp_path, "ENVIRONMENT": python.parent, "PYTHON": str(python)}.items():
        monkeypatch.setattr(run, name, value)
    monkeypatch.setattr(run, "step", step)
    monkeypatch.setattr(run, "has_pip", python.exists)
    monkeypatch.setattr(run, "hand_over", lambda command: steps.append(command[2]))
    monkeypatch.chdir(tmp_path)
    return steps


def test_it_installs_only_what_is_missing_or_out_of_date(steps, tmp_path):
    for arguments in ([], [], ["test"], ["test"], ["fit"]):
        run.main(arguments)
    assert steps == ["venv", ".", *["spherefa_core"] * 2, ".[test]", "pytest", "pytest", "spherefa_core"]
    (tmp_path / "pyproject.toml").write_text("second")
    run.main([])
    assert steps[-2:] == [".", "spherefa_core"]


def test_an_old_python_is_told_so(steps, monkeypatch):
    monkeypatch.setattr(run, "OLDEST_PYTHON", (99, 0))
    with pytest.raises(SystemExit, match="needs Python"):
        run.main([])
    assert steps == []
