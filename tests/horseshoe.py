"""One small horseshoe chamber, fitted once in each geometry for all the tests that read a real fit."""

from dataclasses import replace
from functools import cache

import numpy as np

from spherefa_core import simulate
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.votes.filtering.filters import apply_filters
from spherefa_core.votes.options import Filters
from tests.support import unbroken

ABSENT, SILENT, MOVER = (8, 30), 15, 12
NASTY = "</script><img src=x onerror=alert(1)> $x$ {{7*7}}"
OWN_COLUMNS = dict.fromkeys(("dim2", "age_sd", "placed", "pale", "votes"), "the user's")


@cache
def horseshoe_votes():
    """Two members cast a third of the votes and one casts five. One votes as a Republican from 2002 on."""
    data = simulate("horseshoe", legislators=40, roll_calls=160)
    votes = data.votes.copy()
    votes[np.ix_(ABSENT, np.arange(160) % 3 > 0)] = 0
    votes[SILENT, 5:] = 0
    votes[MOVER, 80:] = data.votes[27, 80:]
    people = data.legislators.assign(name=[NASTY, *data.legislators["name"][1:]], **OWN_COLUMNS)
    roll_calls = data.roll_calls.assign(
        date=np.repeat(["2001-01-01", "2002-01-01"], 80),
        description=np.resize(["Farm bill", "Tax bill"], 160),
    )
    data = replace(data, votes=votes, legislators=people, roll_calls=roll_calls, truth=None, origin={})
    return apply_filters(data, Filters(split=(people["id"][MOVER],), split_date="2001-06-01"))


@cache
def horseshoe_fit(geometry="sphere", dim=1):
    length = 200 if dim == 1 else 40
    return unbroken(
        horseshoe_votes(), FitSpec(geometry=geometry, dim=dim, chains=2, warmup=length, draws=length)
    )
