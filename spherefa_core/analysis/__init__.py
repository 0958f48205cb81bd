"""From draws to answers: alignment, diagnostics, criteria and tables."""
