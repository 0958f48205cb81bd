"""From tables of text to votes: which columns hold what, and which way round."""
