"""From draws to estimates: alignment, diagnostics, intervals and views."""
