"""A SIMD number for numba kernels: `WIDTH` float32 values that every operator treats side by side.

Code on `Lanes` reads like scalar code and always vectorises, also across a whole Metropolis move,
which LLVM's loop vectoriser cannot do. LLVM maps it to whatever vector unit the machine has.
Arrays hold such numbers along their last axis; `rows` views them and `scratch` makes temporary ones.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin, lower_cast, models, register_model

from spherefa_core.arrays import Array

WIDTH = 32
SCRATCH_ROWS = 32

# For annotations: these exist only inside compiled code.
Lanes: TypeAlias = Any
Mask: TypeAlias = Any
Rows: TypeAlias = Any

# Untyped, because callers omit the first argument of an intrinsic's definition.
intrinsic: Any = extending.intrinsic

_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(32), WIDTH)
_FLAGS = ir.VectorType(ir.IntType(1), WIDTH)

_GOLDEN_GAMMA = 0x9E3779B97F4A7C15
_SPLIT_MIX = ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1))


class _VectorType(types.Type):
    def unify(self, context: Any, other: Any) -> Any:
        return self if self == _lanes and isinstance(other, types.Float) else None


_lanes, _mask, _rows = _VectorType("Lanes"), _VectorType("Mask"), _VectorType("Rows")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, {_lanes: _FLOATS, _mask: _FLAGS, _rows: _FLOATS.as_pointer()}[kind])


@lower_cast(types.Number, _VectorType)
def _broadcast(context: Any, builder: Any, kind: Any, _: Any, value: Any) -> Any:
    single = context.cast(builder, value, kind, types.float32)
    first = builder.insert_element(_FLOATS(ir.Undefined), single, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _INTEGERS(None))


def _widened(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    return [
        context.cast(builder, value, kind, _lanes) if isinstance(kind, types.Number) else value
        for kind, value in zip(kinds, values, strict=True)
    ]


def _call(builder: Any, name: str, *values: Any, result: Any = _FLOATS, suffix: str = "f32") -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    return builder.call(
        cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}{suffix}"), values
    )


def _overload(functions: list[Any], result: Any, emit: Callable[..., Any], arity: int = 2) -> None:
    """Teaches numba operators on lanes. A plain number may stand on either side."""

    def generic(_: Any, kinds: Any, keywords: Any) -> Any:
        fits = len(kinds) == arity and all(isinstance(k, _VectorType | types.Number) for k in kinds)
        return signature(result, *kinds) if fits and any(isinstance(k, _VectorType) for k in kinds) else None

    def lower(context: Any, builder: Any, called: Any, values: Any) -> Any:
        return emit(builder, *_widened(context, builder, called.args, values))

    mixed = [(_VectorType, types.Number), (types.Number, _VectorType)] if arity == 2 else []
    for function in functions:
        infer_global(function)(type("LanesTemplate", (AbstractTemplate,), {"generic": generic}))
        for kinds in [(_VectorType,) * arity, *mixed]:
            lower_builtin(function, *kinds)(lower)


_overload([operator.add, operator.iadd], _lanes, lambda b, x, y: b.fadd(x, y))
_overload([operator.sub, operator.isub], _lanes, lambda b, x, y: b.fsub(x, y))
_overload([operator.mul, operator.imul], _lanes, lambda b, x, y: b.fmul(x, y))
_overload([operator.truediv, operator.itruediv], _lanes, lambda b, x, y: b.fdiv(x, y))
_overload([operator.lt], _mask, lambda b, x, y: b.fcmp_ordered("<", x, y))
_overload([operator.gt], _mask, lambda b, x, y: b.fcmp_ordered(">", x, y))
_overload([operator.and_], _mask, lambda b, x, y: b.and_(x, y))
_overload([operator.neg], _lanes, lambda b, x: b.fneg(x), arity=1)
_overload([abs], _lanes, lambda b, x: _call(b, "fabs", x), arity=1)


def _instruction(result: Any, emit: Callable[..., Any], *kinds: Any) -> Any:
    def lower(context: Any, builder: Any, called: Any, values: Any) -> Any:
        return emit(builder, *_widened(context, builder, called.args, values))

    return result(*kinds), lower


@intrinsic
def broadcast(_: Any, value: Any) -> Any:
    return _instruction(_lanes, lambda b, x: x, value)


@intrinsic
def lane_numbers(_: Any) -> Any:
    return _instruction(_lanes, lambda _: _FLOATS([float(index) for index in range(WIDTH)]))


@intrinsic
def sqrt(_: Any, x: Any) -> Any:
    return _instruction(_lanes, lambda b, x: _call(b, "sqrt", x), x)


@intrinsic
def floor(_: Any, x: Any) -> Any:
    return _instruction(_lanes, lambda b, x: _call(b, "floor", x), x)


@intrinsic
def where(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    return _instruction(_lanes, lambda b, *values: b.select(*values), mask, chosen, otherwise)


@intrinsic
def at_least(_: Any, x: Any, bound: Any) -> Any:
    """A NaN stays a NaN."""
    return _instruction(_lanes, lambda b, x, y: b.select(b.fcmp_ordered(">", y, x), y, x), x, bound)


@intrinsic
def at_most(_: Any, x: Any, bound: Any) -> Any:
    return _instruction(_lanes, lambda b, x, y: b.select(b.fcmp_ordered("<", y, x), y, x), x, bound)


@intrinsic
def anywhere(_: Any, mask: Any) -> Any:
    return _instruction(
        types.boolean, lambda b, m: _call(b, "vector.reduce.or", m, result=ir.IntType(1), suffix="i1"), mask
    )


@intrinsic
def total(_: Any, x: Any) -> Any:
    """The sum over the lanes, in float64."""

    def emit(builder: Any, x: Any) -> Any:
        doubles = builder.fpext(x, ir.VectorType(ir.DoubleType(), WIDTH))
        return _call(
            builder, "vector.reduce.fadd", ir.DoubleType()(0), doubles, result=ir.DoubleType(), suffix="f64"
        )

    return _instruction(types.float64, emit, x)


@intrinsic
def binary_exponent(_: Any, x: Any) -> Any:
    """floor(log2 x), for positive x."""

    def emit(builder: Any, x: Any) -> Any:
        biased = builder.lshr(builder.bitcast(x, _INTEGERS), _INTEGERS([23] * WIDTH))
        return builder.sitofp(builder.sub(biased, _INTEGERS([127] * WIDTH)), _FLOATS)

    return _instruction(_lanes, emit, x)


@intrinsic
def power_of_two(_: Any, exponent: Any) -> Any:
    """For whole exponents from -126 to 127."""

    def emit(builder: Any, exponent: Any) -> Any:
        whole = builder.fptosi(exponent, _INTEGERS)
        biased = builder.add(whole, _INTEGERS([127] * WIDTH))
        return builder.bitcast(builder.shl(biased, _INTEGERS([23] * WIDTH)), _FLOATS)

    return _instruction(_lanes, emit, exponent)


@intrinsic
def split_mix(_: Any, seed: Any) -> Any:
    """Uniform on (0, 1]: the outputs of SplitMix64 (Steele, Lea and Flood 2014) from a float64's bits."""
    words = ir.VectorType(ir.IntType(64), WIDTH // 2)

    def lower(context: Any, builder: Any, called: Any, values: Any) -> Any:
        bits = builder.bitcast(values[0], words.element)
        first = builder.insert_element(words(ir.Undefined), bits, ir.IntType(32)(0))
        state = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), words.count)(None))
        state = builder.add(state, words([_GOLDEN_GAMMA * (n + 1) % 2**64 for n in range(words.count)]))
        for shift, factor in _SPLIT_MIX:
            state = builder.mul(builder.xor(state, builder.lshr(state, words(shift))), words(factor))
        whole = builder.sitofp(builder.lshr(builder.bitcast(state, _INTEGERS), _INTEGERS(1)), _FLOATS)
        return builder.fmul(builder.fadd(whole, _FLOATS(0.5)), _FLOATS(2.0**-31))

    return _lanes(types.float64), lower


@intrinsic
def polynomial(_: Any, x: Any, coefficients: Any) -> Any:
    """Horner's rule, with the highest power first."""

    def lower(context: Any, builder: Any, called: Any, values: Any) -> Any:
        result, *rest = _widened(context, builder, coefficients, cgutils.unpack_tuple(builder, values[1]))
        for coefficient in rest:
            result = _call(builder, "fmuladd", result, values[0], coefficient)
        return result

    return _lanes(x, coefficients), lower


@intrinsic
def rows(_: Any, array: Any, tile: Any) -> Any:
    """`array[tile]` as rows of lanes. It does not keep the array alive."""
    if array.dtype != types.float32 or array.layout != "C":
        return None

    def lower(context: Any, builder: Any, called: Any, values: Any) -> Any:
        view = context.make_array(array)(context, builder, values[0])
        offset = builder.mul(
            context.cast(builder, values[1], tile, types.intp), builder.extract_value(view.strides, 0)
        )
        return cgutils.pointer_add(builder, view.data, offset, _FLOATS.as_pointer())

    return _rows(array, tile), lower


@intrinsic
def after(_: Any, source: Any, count: Any) -> Any:
    """The rows that follow the first `count`."""
    return _rows(source, types.intp), lambda context, builder, called, values: builder.gep(
        values[0], values[1:]
    )


@intrinsic
def scratch(_: Any) -> Any:
    """`SCRATCH_ROWS` unset rows on the stack. They must not outlive the function that made them."""
    return _rows(), lambda context, builder, *_: cgutils.alloca_once(builder, _FLOATS, size=SCRATCH_ROWS)


def _lane_address(builder: Any, source: Any, row: Any, index: Any) -> Any:
    return builder.gep(builder.bitcast(builder.gep(source, [row]), ir.FloatType().as_pointer()), [index])


@intrinsic
def number(_: Any, source: Any, row: Any, index: Any) -> Any:
    """What one lane of `source[row]` holds."""

    def lower(context: Any, builder: Any, called: Any, values: Any) -> Any:
        return builder.load(_lane_address(builder, *values))

    return types.float32(source, types.intp, types.intp), lower


@intrinsic
def set_lane(_: Any, target: Any, row: Any, index: Any, value: Any) -> Any:
    def lower(context: Any, builder: Any, called: Any, values: Any) -> Any:
        builder.store(values[3], _lane_address(builder, *values[:3]))

    return types.none(target, types.intp, types.intp, types.float32), lower


@infer_global(operator.getitem)
class _GetRow(AbstractTemplate):
    def generic(self, kinds: Any, keywords: Any) -> Any:
        return signature(_lanes, _rows, types.intp) if kinds[0] == _rows else None


@infer_global(operator.setitem)
class _SetRow(AbstractTemplate):
    def generic(self, kinds: Any, keywords: Any) -> Any:
        return signature(types.none, _rows, types.intp, kinds[2]) if kinds[0] == _rows else None


@lower_builtin(operator.getitem, _VectorType, types.Integer)
def _get_row(context: Any, builder: Any, called: Any, values: Any) -> Any:
    return builder.load(builder.gep(values[0], [values[1]]), align=4)


@lower_builtin(operator.setitem, _VectorType, types.Integer, types.Any)
def _set_row(context: Any, builder: Any, called: Any, values: Any) -> None:
    (value,) = _widened(context, builder, called.args[2:], values[2:])
    builder.store(value, builder.gep(values[0], [values[1]]), align=4)


def to_tiles(table: Array, padding: Array | float = 0.0) -> Array:
    """A table (unit, row) as (tile, row, lane), with one unit a lane. Spare lanes hold `padding`."""
    units, height = table.shape
    tiles = -(-units // WIDTH)
    padded = np.empty((tiles * WIDTH, height), dtype=np.float32)
    padded[:units], padded[units:] = table, padding
    # Loads that straddle two cache lines are twice as slow.
    buffer = np.empty(padded.size + 16, dtype=np.float32)
    start = -buffer.ctypes.data % 64 // 4
    tiled = buffer[start : start + padded.size].reshape(tiles, height, WIDTH)
    tiled[:] = padded.reshape(tiles, WIDTH, height).swapaxes(1, 2)
    return tiled


def tiled_units(table: Array) -> Array:
    """Tiles whose spare lanes repeat a real unit, so that they hold valid numbers."""
    return to_tiles(table, table[0])


def from_tiles(tiled: Array, units: int) -> Array:
    return tiled.swapaxes(-1, -2).reshape(*tiled.shape[:-3], -1, tiled.shape[-2])[..., :units, :].copy()
