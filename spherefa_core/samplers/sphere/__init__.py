"""The spherical model's sampler. docs/sampler.md explains its moves."""
