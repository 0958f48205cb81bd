"""An import path that the docs have shown, and that therefore stays."""

from spherefa_core.analysis.sensitivity.reweighting import Reweighter

__all__ = ["Reweighter"]
