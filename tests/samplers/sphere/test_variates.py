import numba
import numpy as np
from scipy import stats

from spherefa_core.samplers.simd.lanes import WIDTH, rows
from spherefa_core.samplers.sphere.moves.variates import draw_normals, uniform


@numba.njit
def fill(values, rng):
    for tile in range(len(values)):
        draw_normals(rows(values, tile), 3, rng)
        rows(values, tile)[3] = uniform(rng)


def test_every_lane_and_row_is_independent_and_has_the_right_distribution():
    values = np.empty((20_000, 4, WIDTH), dtype=np.float32)
    fill(values, np.random.default_rng(1))
    normals, uniforms = values[:, :3], values[:, 3]
    assert 0 < uniforms.min() < uniforms.max() <= 1
    assert stats.kstest(uniforms.ravel(), "uniform").pvalue > 0.001
    assert stats.kstest(normals.ravel(), "norm").pvalue > 0.001
    assert stats.binomtest(np.sum(np.abs(normals) > 4), normals.size, 2 * stats.norm.sf(4)).pvalue > 0.001
    for power in (1, 2):
        correlations = np.corrcoef(values.reshape(len(values), -1).T ** power)
        assert np.abs(np.triu(correlations, 1)).max() < 5 / np.sqrt(len(values))
