"""How much the answers depend on the priors."""
