"""What priors expect, and how posteriors depend on them."""
