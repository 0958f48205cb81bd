"""Derives the polynomials of the spherical kernels.

python tools/derive_polynomials.py > spherefa_core/samplers/sphere/density/polynomials.py
"""

from collections.abc import Callable

import numpy as np
from scipy import special

Curve = Callable[[np.ndarray], np.ndarray]

SURE_VOTE = 5.5
TAIL_SCALE = 0.25
MILLS_RANGE = (-3.0, 3.6)
SMALL_KAPPA = 3


def minimax(curve: Curve, low: float, high: float, degree: int, weight: Curve = np.ones_like) -> tuple:
    """Lawson's algorithm: least squares, reweighted until the largest weighted error is least."""
    x = low + (high - low) * (1 - np.cos(np.pi * (np.arange(2000) + 0.5) / 2000)) / 2
    y, importance, share = curve(x), weight(x), np.ones_like(x)
    for _ in range(200):
        fitted = np.polynomial.Polynomial.fit(x, y, degree, w=importance * np.sqrt(share))
        error = np.abs(fitted(x) - y) * importance
        share = np.maximum(share * error / (share * error).mean(), 1e-12)
    return tuple(float(f"{value:.9g}") for value in fitted.convert().coef[::-1]), error.max()


def arc_ratio(s: np.ndarray) -> np.ndarray:
    return (2 * np.arccos(s) / np.pi) ** 2 / (1 - s)


def tail_z(t: np.ndarray) -> np.ndarray:
    return (1 / t - 1) / TAIL_SCALE


def mills(z: np.ndarray) -> np.ndarray:
    return np.sqrt(2 / np.pi) / special.erfcx(-z / np.sqrt(2))


def miss_root(z: np.ndarray) -> np.ndarray:
    return (-special.log_ndtr(z)) ** (1 / 8)


POLYNOMIALS = {
    "ARC": ("(ρ/π)² / (1 - s), at s = cos(ρ/2)", minimax(arc_ratio, 0, 1, 7, lambda s: 1.02 - s)),
    "ROUGH_ARC": ("(ρ/π)², at s = cos(ρ/2)", minimax(lambda s: arc_ratio(s) * (1 - s), 0, 1, 4)),
    "ROUGH_ARC_SLOPE": (
        "-s d(ρ/π)²/d(cos ρ), at s = cos(ρ/2)",
        minimax(lambda s: 2 * np.arccos(s) / np.sqrt(1 - s**2) / np.pi**2, 0, 1, 2),
    ),
    "LOG": ("log(1 + f) / f", minimax(lambda f: np.log1p(f) / f, 0.5**0.5 - 1, 2**0.5 - 1, 7)),
    "EXP2": ("2^f on [0, 1]", minimax(np.exp2, 0, 1, 5)),
    "SINE": (
        "sin(2πt) / t, at t² for |t| ≤ 1/2",
        minimax(lambda u: np.sin(2 * np.pi * np.sqrt(u)) / np.sqrt(u), 0, 0.25, 6),
    ),
    "LIKELY_SIDE": (
        "(-log Φ(z))^(1/8), for z from 0 to SURE_VOTE",
        minimax(miss_root, 0, SURE_VOTE, 6, lambda z: 8 * miss_root(z) ** 7 + 1e-3),
    ),
    "UNLIKELY_SIDE": (
        "log Φ(-z) + z²/2, at t = 1 / (1 + TAIL_SCALE z)",
        minimax(
            lambda t: np.log(special.erfcx(tail_z(t) / np.sqrt(2)) / 2),
            1e-3,
            1,
            8,
            lambda t: 1 / np.maximum(1, -special.log_ndtr(-tail_z(t))),
        ),
    ),
    "ROUGH_MILLS": (
        "sqrt(φ(z) / Φ(z)), for z in MILLS_RANGE",
        minimax(lambda z: np.sqrt(mills(z)), *MILLS_RANGE, 5, lambda z: np.sqrt(mills(z)) + 0.1),
    ),
    "ROUGH_STRETCH": (
        "sqrt(-log(1 - u) / u), for u up to 0.8",
        minimax(lambda u: np.sqrt(-np.log1p(-u) / u), 0, 0.8, 2, lambda u: 1 - u),
    ),
    "LADDER": (
        "2κ B(1/2, κ), at κ / SMALL_KAPPA",
        minimax(lambda k: 2 * SMALL_KAPPA * k * special.beta(0.5, SMALL_KAPPA * k), 0, 1, 8),
    ),
}


def main() -> None:
    print('"""Written by tools/derive_polynomials.py. The highest power comes first."""\n')
    for name in ("SURE_VOTE", "TAIL_SCALE", "MILLS_RANGE", "SMALL_KAPPA"):
        print(f"{name} = {globals()[name]}")
    for name, (meaning, (coefficients, error)) in POLYNOMIALS.items():
        print(f"\n# {meaning}. Weighted error {error:.0e}.\n{name} = (")
        print("".join(f"    {value!r},\n" for value in coefficients) + ")")


if __name__ == "__main__":
    main()
