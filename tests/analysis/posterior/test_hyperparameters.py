import numpy as np
import pytest
from scipy import stats

from spherefa_core import RollCalls
from spherefa_core.analysis.posterior.hyperparameters import posterior_and_prior
from spherefa_core.figures.priors.hyperparameters import hyperparameter_figure
from tests.analysis.made_up import made_up_fit


@pytest.fixture(scope="module")
def parameters():
    """Draws from the paper's hyperpriors themselves, which each plotted prior must then match."""
    rng = np.random.default_rng(1)
    gammas = {"omega": (1, 10), "tau": (1, 1 / 5), "lambda": (2, 1 / 150)}
    scalars = {name: rng.gamma(shape, scale, (1, 20_000)) for name, (shape, scale) in gammas.items()}
    return posterior_and_prior(made_up_fit(RollCalls(np.ones((3, 3))), np.zeros((8, 3, 1)), scalars=scalars))


def test_each_prior_is_that_of_the_quantity_shown(parameters):
    assert [parameter.name for parameter in parameters] == ["omega", "tau", "inverse_lambda", "sphericity"]
    assert min(stats.kstest(each.draws, each.prior.cdf).pvalue for each in parameters) > 1e-4


def test_on_the_log_axis_both_curves_are_densities(parameters):
    for trace in hyperparameter_figure(parameters, whole_prior=True).data:
        assert np.trapezoid(trace.y, np.log(trace.x)) == pytest.approx(1, abs=0.01)
