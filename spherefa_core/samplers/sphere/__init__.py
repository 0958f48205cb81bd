"""The spherical model's sampler. `moves` says what each move is for."""
