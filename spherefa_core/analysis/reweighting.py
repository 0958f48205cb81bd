"""An import path that the docs have shown, and that therefore stays."""

import warnings

from spherefa_core.analysis.sensitivity.reweighting import Reweighter

__all__ = ["Reweighter"]

warnings.warn(f"{__name__} is deprecated. Use Fit.reweight.", DeprecationWarning, stacklevel=2)
