from scipy import signal

from spherefa_core.inference.laggards import chains_differ, disputed_legislators, slow_legislators
from tests.analysis.posterior.test_diagnostics import independent_draws


def test_only_chains_that_lie_apart_call_for_a_restart():
    slow, apart = independent_draws(), independent_draws()
    slow.scalars["tau"] = signal.lfilter([1], [1, -0.9], slow.scalars["tau"])
    apart.positions[0, :, 3, 1] += 0.5
    assert (chains_differ(slow), chains_differ(apart)) == (False, True)
    assert disputed_legislators(apart).tolist() == [3]


def test_a_slow_legislator_is_picked_unless_a_scalar_is_as_slow():
    draws = independent_draws()
    assert not len(slow_legislators(draws))
    draws.positions[:, :, 2, 1] = signal.lfilter([0.2], [1, -0.98], draws.positions[:, :, 2, 1])
    assert slow_legislators(draws).tolist() == [2]
    draws.scalars["tau"] = draws.positions[:, :, 2, 1]
    assert not len(slow_legislators(draws))
