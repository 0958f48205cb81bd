"""The error that users are meant to see, and the check that most often raises it."""

from numbers import Integral, Real
from typing import Any


class InputError(ValueError):
    """Something the user can put right. The message names the cause and the remedy."""


def checked_number(name: str, value: Any, kind: type, low: float, high: float) -> Any:
    """The value as a plain `int` or `float`."""
    if not isinstance(value, Integral if kind is int else Real) or not low <= kind(value) <= high:
        noun = "a whole number" if kind is int else "a number"
        raise InputError(f"{name} is {value!r}. Choose {noun} from {low:,} to {high:,}.")
    return kind(value)
