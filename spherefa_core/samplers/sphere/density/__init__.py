"""The spherical posterior's density and gradient, on lanes."""
