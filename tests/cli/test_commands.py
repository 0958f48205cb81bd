import json
import signal
import socket

import numpy as np
import pandas as pd
import pytest

from spherefa_core import open_fit
from spherefa_core.api.progress_bar import ProgressBar
from spherefa_core.cli import main
from spherefa_core.cli.serve import streamlit_flags

SHORT = ["--chains", "2", "--warmup", "20", "--draws", "30"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The working folder, with a small chamber in votes.csv."""
    monkeypatch.setenv("SPHEREFA_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(1)
    yeas = np.linspace(-1, 1, 10)[:, None] + rng.normal(0, 0.5, (10, 24)) > rng.uniform(-1, 1, 24)
    names = pd.Index(["=SUM(A1)", *(f"Member {letter}" for letter in "BCDEFGHIJ")], name="name")
    pd.DataFrame(np.where(yeas, "yea", "nay"), names, [f"vote{n}" for n in range(24)]).to_csv("votes.csv")
    return tmp_path


def read_summary(path):
    return json.loads(path.read_text("utf-8"), parse_constant=pytest.fail)


def test_fit_writes_three_files_that_open_whole(folder, capsys):
    command = ["fit", "votes.csv", "--out", "out", "--dim", "2", "--seed", "5", "--set-prior", "tau_rate=2"]
    assert main([*command, *SHORT]) == 0
    assert {path.name for path in (folder / "out").iterdir()} == {
        "summary.json",
        "legislators.csv",
        "posterior.nc",
    }
    summary, opened = read_summary(folder / "out" / "summary.json"), open_fit("out")
    assert (
        summary.items() >= {**opened.data.counts(), "legislators": 10, "seed": 5, "converged": False}.items()
    )
    assert summary["settings"]["priors"]["tau_rate"] == opened.spec.priors.tau_rate == 2
    for name in ("dic", "dic_se", "waic", "accuracy"):
        assert summary[name] == pytest.approx(getattr(opened.criteria, name))
    table = pd.read_csv("out/legislators.csv")
    assert set(table) >= {"id", "name", "party", "state", "dim1", "dim2_low", "dim2_high", "rank", "rank_low"}
    assert not table["name"][0].startswith("=")
    printed = capsys.readouterr()
    assert printed.out.index("Not converged") < printed.out.index("R-hat") < printed.out.index("Acceptance")
    assert "100%" in printed.err


def test_fit_says_whether_it_converged_or_hit_the_cap(folder, capsys, monkeypatch):
    command = ["fit", "votes.csv", "--out", "out", "--geometry", "euclidean", "--dim", "1", "--quiet"]
    assert main(command) == 0
    assert "Ran until converged" in capsys.readouterr().out
    assert read_summary(folder / "out" / "summary.json")["converged"]
    assert main([*command, "--warmup", "100000", "--chains", "32", "--max-seconds", "1"]) == 0
    assert "Hit the time cap" in capsys.readouterr().out
    assert not read_summary(folder / "out" / "summary.json")["converged"]


def test_ctrl_c_writes_the_draws_so_far(folder, capsys, monkeypatch):
    def interrupt(bar, progress):
        if progress.iterations > 30 and signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(ProgressBar, "__call__", interrupt)
    assert main(["fit", "votes.csv", "--out", "out", "--geometry", "euclidean", *SHORT[:-1], "5000"]) == 130
    assert "Run the same command" in capsys.readouterr().out
    assert open_fit("out").status == "stopped"


def test_sweep_has_a_row_for_each_fit_and_reports_failures(capsys):
    command = ["sweep", "votes.csv", "absent.csv", "--out", "out", "--dim", "1", "2", *SHORT]
    assert main(command) == 1
    table = pd.read_csv("out/results.csv")
    assert table["source"].to_list() == ["votes.csv"] * 4 + ["absent.csv"] * 4
    assert table["geometry"].to_list() == ["sphere", "euclidean"] * 4
    assert (table["dic_se"] > 0).to_list() == [True] * 4 + [False] * 4
    assert not table["converged"].any()
    assert open_fit(table["run"][2]).criteria.dic == pytest.approx(table["dic"][2])
    assert "Failed, absent.csv" in capsys.readouterr().err

    assert main([word for word in command if word != "absent.csv"]) == 0
    assert capsys.readouterr().out.count("finished earlier") == 4


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("fit absent.csv --out out", "absent.csv"),
        ("fit votes.csv", "--out"),
        ("fit votes.csv --out out --dim 0", "dim is 0"),
        ("fit votes.csv --out out --dim 9", "K = 9 is too large"),
        ("fit votes.csv --out out --draws many", "--draws"),
        ("fit votes.csv --out out --anchor Nobody", "no legislator 'Nobody'"),
        ("fit votes.csv --out out --set-prior rate=1", "tau_rate"),
        ("fit votes.csv --out votes.csv", "Give --out a folder"),
        ("sweep absent.csv --out out", "absent.csv"),
        ("sweep S110-S100 --out out", "no range"),
        ("serve --port 70000", "no port"),
        ("plot", "invalid choice"),
    ],
)
def test_bad_input_gets_exit_code_2_and_one_message(folder, capsys, command, cause):
    assert main(command.split()) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message
    assert not (folder / "out").exists()


def test_a_taken_port_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--port", str(taken.getsockname()[1])]) == 2
    assert "Choose another --port" in capsys.readouterr().err


def test_the_server_is_private_and_quiet_wherever_it_is_installed():
    assert set(streamlit_flags("127.0.0.1", 8501, open_browser=True)) >= {
        "--server.address=127.0.0.1",
        "--server.allowedHosts=localhost",
        "--server.showEmailPrompt=False",
        "--browser.gatherUsageStats=False",
        "--client.showErrorDetails=type",
        "--logger.hideWelcomeMessage=True",
    }
