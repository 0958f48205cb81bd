"""Every move of the sampler over time passes Geweke's test, alone and in a whole iteration."""

import numpy as np
import pytest

from benchmarks.moving_chambers import cast_votes, draw_careers
from spherefa_core import EuclideanPriors, LearnedPriors, SpherePriors
from spherefa_core.model.coordinates import to_angles
from spherefa_core.samplers.careers import links, moves
from spherefa_core.samplers.chain import Draw
from spherefa_core.samplers.registry import new_chain
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.votes.seating import Seating
from tests.samplers.geweke import drift_scores, drifting

pytestmark = pytest.mark.statistical

# Legislator 1 leaves and returns, 2 leaves, 3 comes late and 4 sits once.
SEATING = Seating(
    ("a", "b", "c"),
    (np.array([0, 1, 2]), np.array([0, 2, 3, 4]), np.array([0, 1, 3])),
    (slice(0, 2), slice(2, 5), slice(5, 7)),
)
STEP = {"step_shape": 3, "step_rate": 0.4}
ROUND = SpherePriors(
    omega_shape=3,
    omega_rate=2,
    tau_shape=3,
    tau_rate=3,
    lambda_shape=4,
    lambda_rate=30,
    kappa_shape=2,
    **STEP,
)
LEARNED = LearnedPriors(nu_shape=4, nu_rate=3, xi_shape=4, xi_rate=4, **STEP)
SPECS = {
    "circle": FitSpec(dim=1, priors=ROUND, over_time=True),
    "sphere": FitSpec(dim=2, priors=ROUND, over_time=True),
    "line": FitSpec(
        geometry="euclidean", dim=1, priors=EuclideanPriors(roll_call_variance=2, **STEP), over_time=True
    ),
    "plane": FitSpec(geometry="euclidean", dim=2, priors=LEARNED, over_time=True),
}


class Harness:
    def __init__(self, spec):
        self.spec, self.model = spec, spec.model
        self.chain = chain = new_chain(
            np.ones((5, 7), np.int8), SEATING, spec, np.random.default_rng(1), None
        )
        self.periods, self.careers = chain.periods, chain.careers
        chain.log_leaps[:], chain.log_reach[:], chain.free.log_steps[:] = (
            np.log(0.7),
            np.log(0.8),
            np.log(0.35),
        )
        for move in chain.linear.moves if chain.linear else ():
            move.maps.directions[:] = np.random.default_rng(2).normal(0, 0.35, move.maps.directions.shape)
            move.log_steps[:] = np.log(0.3)

    def draw_prior(self, rng):
        priors, names = self.spec.priors, [each.name for each in self.model.hyperparameters]
        scalars = {name: rng.gamma(priors.gamma(name)[0], 1 / priors.gamma(name)[1]) for name in names}
        roll_calls = self.model.draw_roll_calls(priors, scalars, (7, self.spec.dim), rng)
        return Draw(draw_careers(SEATING, self.spec, scalars, rng), roll_calls, scalars)

    def draw_votes(self, draw, rng):
        return cast_votes(SEATING, self.model, draw.positions, draw.roll_calls, rng)

    def put(self, draw, blocks):
        periods, points = self.periods, self.model.space.embed(draw.positions)
        periods.start_at(points if periods.on_sphere else draw.positions, draw)
        self.careers.step[0] = draw.scalars["step"]
        for period, (block, seats) in enumerate(zip(blocks, SEATING.seats, strict=True)):
            if periods.on_sphere:
                periods.states[period].set_votes(block)
                periods.states[period].run([])
            else:
                periods.state.votes[seats, : block.shape[1]] = block
        periods.refresh()

    def get(self):
        points, names = self.periods.points.astype(float), [each.name for each in self.model.hyperparameters]
        scalars = dict(zip(names, (*self.periods.hyper, self.careers.step[0]), strict=True))
        return Draw(
            to_angles(points) if self.periods.on_sphere else points,
            self.periods.roll_call_parameters(),
            scalars,
        )

    def statistics(self, draw, blocks):
        points, (earlier, later) = self.model.space.embed(draw.positions), SEATING.steps
        steps = np.sum((points[later] - points[earlier]) ** 2, axis=1) * draw.scalars["step"]
        found = {name: np.log(value) for name, value in draw.scalars.items()}
        found |= {"steps": np.log1p(steps).mean(), "return": np.log1p(steps[2])}
        for name, values in {"positions": draw.positions, **draw.roll_calls}.items():
            for axis, own in enumerate(np.reshape(values, (len(values), -1)).T):
                size = np.log(own) if name in ("kappa", "variance") else np.log1p(own**2)
                found |= {f"{name} {axis}": size.mean(), f"early {name} {axis}": size[:2].mean()}
        parts = (draw.of_period(*own) for own in zip(SEATING.seats, SEATING.roll_calls, strict=True))
        cells = [
            self.model.vote_logliks(b, own.positions, own.roll_calls)
            for b, own in zip(blocks, parts, strict=True)
        ]
        return found | {"fit": sum(np.exp(own).sum() for own in cells)}

    def drifts(self, make, replicates=250, rounds=4):
        def move(draw, blocks, rng):
            self.put(draw, blocks)
            make(self.chain, rng)
            return self.get()

        scores = drift_scores(
            draw_prior=self.draw_prior,
            draw_votes=self.draw_votes,
            move=move,
            statistics=self.statistics,
            replicates=replicates,
            rounds=rounds,
            seed=3,
        )
        return drifting(scores)


def any_direction(move, rng):
    return int(rng.integers(len(move.maps.directions)))


MOVES = {
    "HMC": lambda c, rng: moves.career_hmc(c.careers, c.periods.information(), c.log_leaps, 0.0),
    "step": lambda c, rng: moves.update_step(c.careers),
    "rescaling": lambda c, rng: moves.rescale_steps(c.careers, c.periods.information(), c.log_reach, 0.0),
    "roll calls": lambda c, rng: c.periods.update_roll_calls(int(rng.integers(2)), 0, 0.0),
    "free map": lambda c, rng: c.free.move_all(any_direction(c.free, rng), 0.0),
    "free stretches": lambda c, rng: c.free.move_stretches(any_direction(c.free, rng), 0, 0.0),
}
ROUND_MOVES = {
    "jump": lambda c, rng: moves.career_jump(c.careers),
    "linear map": lambda c, rng: c.linear.move_all(0.0),
    "linear stretches": lambda c, rng: c.linear.move_stretches(0.0),
}
CASES = [
    (spec, move)
    for spec in SPECS
    for move in (*MOVES, *ROUND_MOVES)
    if move in MOVES or SPECS[spec].priors is ROUND
]


def thrice(make):
    return lambda chain, rng: [make(chain, rng) for _ in range(3)]


@pytest.mark.parametrize(("spec", "move"), CASES)
@pytest.mark.slow
def test_a_move_keeps_the_posterior(spec, move):
    assert Harness(SPECS[spec]).drifts(thrice((MOVES | ROUND_MOVES)[move]), rounds=2) == {}


@pytest.mark.parametrize("spec", SPECS)
@pytest.mark.slow
def test_a_whole_iteration_keeps_the_posterior(spec):
    assert Harness(SPECS[spec]).drifts(lambda chain, rng: chain.iterate(0, 0.0), 150, 2) == {}


@pytest.mark.parametrize("spec", ["circle", "line"])
@pytest.mark.slow
def test_the_harness_notices_a_missing_jacobian(spec, monkeypatch):
    """On the circle it is that of the lengths."""
    whole = links.CareerGaussian.log_determinant.fget
    lacking = property(lambda self: whole(self) if self._blocks.shape[-1] > 1 else 0.0)
    monkeypatch.setattr(links.CareerGaussian, "log_determinant", lacking)
    assert "step" in Harness(SPECS[spec]).drifts(
        thrice(MOVES["rescaling"]), 1200 if spec == "circle" else 250, 2
    )


@pytest.mark.parametrize("spec", SPECS)
def test_the_kept_log_likelihoods_are_those_of_the_plain_model(spec):
    harness, rng = Harness(SPECS[spec]), np.random.default_rng(4)
    blocks = harness.draw_votes(draw := harness.draw_prior(rng), rng)
    harness.put(draw, blocks)
    for _ in range(5):
        harness.chain.iterate(0, 0.0)
        parts = (harness.get().of_period(*own) for own in zip(SEATING.seats, SEATING.roll_calls, strict=True))
        plain = [
            harness.model.vote_logliks(b, p.positions, p.roll_calls).sum()
            for b, p in zip(blocks, parts, strict=True)
        ]
        np.testing.assert_allclose(harness.periods.logliks(), plain, atol=0.01)
