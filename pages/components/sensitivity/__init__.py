"""The sections of the Sensitivity page. Only the visible one runs."""
