"""An import path that the docs have shown, and that therefore stays."""

from spherefa_core.analysis.sensitivity.contrast import contrast_fits

__all__ = ["contrast_fits"]
