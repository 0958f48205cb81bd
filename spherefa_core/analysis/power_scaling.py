"""An import path that the docs have shown, and that therefore stays."""

import warnings

from spherefa_core.analysis.sensitivity.power_scaling import power_scaling_table

__all__ = ["power_scaling_table"]

warnings.warn(f"{__name__} is deprecated. Use Fit.power_scaling.", DeprecationWarning, stacklevel=2)
