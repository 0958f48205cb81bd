"""An import path that the docs have shown, and that therefore stays."""

from spherefa_core.analysis.sensitivity.power_scaling import power_scaling_table

__all__ = ["power_scaling_table"]
