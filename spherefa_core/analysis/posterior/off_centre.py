"""ω is how tightly legislators gather about the prior's centre, and a chamber may gather somewhere else."""

import numpy as np

from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.geometries import Space
from spherefa_core.geometries.matching import sample_of

OFF_CENTRE = "The chamber lies away from the prior's centre, so 1/ω does not measure its spread."
_GATHERED = 0.5  # the length of the legislators' mean; a chamber that goes right round has no centre
_COSINE = 0.7  # of the angle between the two centres


def is_off_centre(draws: Draws, space: Space) -> bool:
    if not space.is_round:
        return False
    centres = space.embed(sample_of((draws.unturned or draws).positions)).mean(axis=-2)
    length = np.linalg.norm(centres, axis=-1).mean()
    return bool(length > _GATHERED and centres[..., 0].mean() < _COSINE * length)
