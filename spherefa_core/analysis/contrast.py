"""An import path that the docs have shown, and that therefore stays."""

import warnings

from spherefa_core.analysis.sensitivity.contrast import contrast_fits

__all__ = ["contrast_fits"]

warnings.warn(f"{__name__} is deprecated. Use Fit.contrast.", DeprecationWarning, stacklevel=2)
