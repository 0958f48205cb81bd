"""How kernels are compiled, and the vector number that they compute with."""
