"""Dividing votes into periods, and what is said when that cannot work."""

import numpy as np
import pandas as pd
import pytest

from spherefa_core import InputError, load
from spherefa_core.cli import main
from spherefa_core.storage.votes_file import decode_votes, encode_votes

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PEOPLE = ["Ann", "Bob", "Cyd", "Dee", "Eli", "Fay"]


def long_table(sitting, held=8, heading="term"):
    """`sitting` has each period's members."""
    rng, rows = np.random.default_rng(0), []
    for number, (period, members) in enumerate(sitting.items()):
        for case in range(held * number, held * (number + 1)):
            rows += [(name, f"c{case}", period, rng.choice(["Yea", "Nay"])) for name in members]
    return pd.DataFrame(rows, columns=["name", "roll_call", heading, "vote"])


def seats(data):
    return data.seats.groupby("period", sort=False)["name"].agg(list).to_dict()


def test_someone_has_a_seat_in_each_period_in_which_they_sat_also_after_a_return():
    sitting = {1999: PEOPLE[:5], 2000: PEOPLE[1:], 2001: PEOPLE}
    data = load(long_table(sitting), periods="term")
    assert (data.periods, seats(data), data.warnings) == ([1999, 2000, 2001], sitting, ())
    assert data.counts()["missing"] == 0
    ann = data.seating.steps[:, data.seating.legislator[data.seating.steps[0]] == 0]
    assert data.seating.period[ann].tolist() == [[0], [2]]


def test_absence_is_judged_within_each_period():
    table = long_table({1: PEOPLE, 2: PEOPLE, 3: PEOPLE})
    table = table[~((table["name"] == "Bob") & table["roll_call"].isin(["c8", "c9", "c10", "c11"]))]
    data = load(table, periods="term")
    assert ["Bob" in own for own in seats(data).values()] == [True, False, True]
    assert [(each.kind, each.label) for each in data.removed] == [("seat", "Bob in 2")]
    assert np.count_nonzero(data.of_period(1).absentees.votes) == 4
    assert data.of_period(0).absentees is None
    assert "Bob" in seats(load(table, periods="term", max_missing=1))[2]


@pytest.mark.parametrize("heading", ["term", "Session", "congress", "Wahlperiode", "period", "year"])
def test_any_column_can_name_the_periods(heading):
    data = load(long_table({9: PEOPLE, 10: PEOPLE}, heading=heading), periods=heading.upper())
    assert (data.periods, len(data.seats)) == ([9, 10], 12)


def test_periods_are_put_in_order_by_dates_or_numbers_and_otherwise_say_that_they_were_not():
    assert load(long_table({"T10": PEOPLE, "T9": PEOPLE}), periods="term").periods == ["T9", "T10"]
    seasons = long_table({"autumn": PEOPLE, "spring": PEOPLE})
    undated = load(seasons, periods="term")
    assert undated.periods == ["autumn", "spring"]
    assert "in the order of the roll calls" in undated.warnings[-1]
    dated = load(
        seasons.assign(date=seasons["term"].map({"autumn": "2020-10-01", "spring": "2020-04-01"})),
        periods="term",
    )
    assert (dated.periods, dated.warnings) == (["spring", "autumn"], ())
    by_case = dict(zip(dated.roll_calls["id"], dated.votes.T.tolist(), strict=True))
    assert by_case == dict(zip(undated.roll_calls["id"], undated.votes.T.tolist(), strict=True))


def test_congresses_and_years(mirror):
    assert load("S115", "S116", periods="congress").periods == [115, 116]
    assert load("S115", "S116", periods="year").periods == [2017, 2018, 2019, 2020]
    assert "nokken_poole_dim1" not in load("S115", "S116", periods="congress").legislators


def test_one_period_is_the_usual_votes_and_says_so(mirror):
    data = load("S115", periods="congress")
    assert (data.periods, data.digest) == ([115], load("S115").digest)
    assert "only one period" in data.warnings[-1]


def test_periods_are_part_of_the_digest_and_are_stored():
    table = long_table({1: PEOPLE, 2: PEOPLE})
    data = load(table, periods="term")
    assert data.digest != load(table).digest
    stored = decode_votes(encode_votes(data), "votes")
    assert (stored.digest, stored.periods) == (data.digest, [1, 2])


def test_a_roll_call_without_a_period_is_left_out_by_name():
    table = long_table({"1": PEOPLE, "2": PEOPLE})
    data = load(table.assign(term=table["term"].mask(table["roll_call"] == "c3", "")), periods="term")
    assert [(each.id, each.reason) for each in data.removed] == [("c3", "in no period")]
    assert "no period: 1 roll call, “c3”" in data.warnings[-1]


def test_periods_that_few_tie_together_are_warned_of():
    data = load(long_table({1: PEOPLE[:4], 2: [*PEOPLE[3:], "Gus"]}), periods="term")
    assert "share only 1 legislator" in data.warnings[-1]


@pytest.mark.parametrize(
    ("sitting", "options", "message"),
    [
        ({1: PEOPLE[:3], 2: PEOPLE[3:]}, {}, "nobody sat in two such periods"),
        ({1: PEOPLE[:3], 2: PEOPLE[3:], 3: PEOPLE[:3]}, {}, "Nobody sat both in “1” and “3” and in “2”"),
        ({1: PEOPLE, 2: PEOPLE}, {"periods": "sitting"}, "no column “sitting”.*divided by “term”"),
        ({1: PEOPLE, 2: PEOPLE}, {"periods": "year"}, "have no dates"),
        ({1: PEOPLE, 2: PEOPLE}, {"periods": 2}, "periods is 2"),
        ({1: PEOPLE, 2: PEOPLE}, {"split": "Ann", "split_date": "2020-01-01"}, "nobody need be split"),
    ],
)
def test_what_cannot_be_divided_says_why(sitting, options, message):
    with pytest.raises(InputError, match=message):
        load(long_table(sitting), **{"periods": "term"} | options)


def test_the_flag(tmp_path, capsys):
    long_table({1: PEOPLE, 2: PEOPLE[1:]}).to_csv(tmp_path / "votes.csv", index=False)
    flags = [
        "--geometry",
        "euclidean",
        "--dim",
        "1",
        "--warmup",
        "10",
        "--draws",
        "10",
        "--out",
        str(tmp_path),
    ]
    assert main(["fit", str(tmp_path / "votes.csv"), "--periods", "term", *flags]) == 0
    assert "2 periods" in capsys.readouterr().out
    assert pd.read_csv(tmp_path / "legislators.csv")["period"].tolist() == [1] * 6 + [2] * 5
