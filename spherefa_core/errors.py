"""The error that users are meant to see, and the checks that most often raise it."""

import difflib
import inspect
import logging
from collections.abc import Callable
from functools import wraps
from numbers import Integral, Real
from typing import Any, ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class InputError(ValueError):
    """Something the user can put right. The message names the cause and the remedy."""


def checked_number(name: str, value: Any, kind: type, low: float, high: float) -> Any:
    """The value as a plain `int` or `float`."""
    if not isinstance(value, Integral if kind is int else Real) or not low <= kind(value) <= high:
        noun = "a whole number" if kind is int else "a number"
        raise InputError(f"{name} is {value!r}. Choose {noun} from {low:,} to {high:,}.")
    return kind(value)


class UnknownKeywordError(InputError, TypeError):
    """Also a `TypeError`, as Python's own complaint would be."""


def suggesting_keywords(
    **advice: str,
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """Answers a misspelt keyword with the nearest right one, and one that belongs elsewhere with `advice`."""

    def decorate(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        parameters = inspect.signature(function).parameters.values()
        known = [each.name for each in parameters if each.kind is not each.VAR_POSITIONAL]

        @wraps(function)
        def checked(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
            for name in keywords:
                if name not in known:
                    nearest = difflib.get_close_matches(name.lower(), known, n=1)
                    hint = f"Did you mean {nearest[0]!r}?" if nearest else f"It takes {', '.join(known)}."
                    raise UnknownKeywordError(
                        f"{function.__name__}() has no setting {name!r}. {advice.get(name, hint)}"
                    )
            return function(*arguments, **keywords)

        return checked

    return decorate


def describe_failure(error: BaseException) -> str:
    """For a fit that failed in the background."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The fit ran out of memory. Use fewer chains, a lower K or fewer votes."
    logging.getLogger(__package__).error("A fit failed", exc_info=error)
    return f"The fit failed unexpectedly ({type(error).__name__}: {error}). Please report this with the log."
