"""Numbers in words, with no more digits than their error supports."""

import math

_MOST_DECIMALS = 6


def decimals(error: float) -> int:
    """Enough to show the error's first digit, and its second if the first is a 1 or 2."""
    if not 0 < error < math.inf:
        return 3
    return min(_MOST_DECIMALS, max(0, -math.floor(math.log10(error / 3))))


def to_error(value: float, error: float) -> str:
    return f"{value:z,.{decimals(error)}f}".replace("-", "−") if math.isfinite(value) else "–"


def with_interval(value: float, low: float, high: float, *, percent: bool = False) -> str:
    """Such as "0.31 (0.25 to 0.38)"."""
    scale, unit = (100, "%") if percent else (1, "")
    error = scale * (high - low) / 4 or (10 if percent else 0)
    value_text, low_text, high_text = (to_error(scale * each, error) + unit for each in (value, low, high))
    return f"{value_text} ({low_text} to {high_text})"
