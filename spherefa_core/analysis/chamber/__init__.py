"""What a fit says about legislators and roll calls."""
