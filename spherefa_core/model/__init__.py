"""The model in plain NumPy and SciPy. It reads like the paper and checks the fast kernels."""
