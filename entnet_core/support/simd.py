"""A `Pack` of floats that kernels treat as one number, and the processor as one vector register.

Numba vectorises only the simplest loops by itself. With packs a kernel keeps its plain formulas, and LLVM
turns them into whatever vector instructions the machine has. A pack has the precision of the array that it came from:
`LANES` doubles, or twice as many singles.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from entnet_core.support.arrays import Floats
from entnet_core.support.jit import inline

Pack = Any
# Indices are stored without a sign. Numba makes a float of one plus a signed number, unless it is converted first.
signed: Any = np.int64

_features = numba.config.CPU_FEATURES
LANES = 8 if "+avx512f" in (get_host_cpu_features() if _features is None else _features) else 4

_INT = ir.IntType(32)


def aligned_zeros(*shape: int) -> Floats:
    """Zeros that start on a cache line, so that no pack straddles two."""
    size = math.prod(shape)
    memory = np.zeros(size + 8)
    skip = -memory.ctypes.data // 8 % 8
    return memory[skip : skip + size].reshape(shape)


@inline
def span(first: int, last: int) -> range:
    """`range(first, last)` without a sign, which spares each indexing its test for a negative index."""
    return range(np.uint64(first), np.uint64(last))


class _PackType(types.Type):
    def __init__(self, number: Any) -> None:
        self.number = number
        self.lanes = LANES * 64 // number.bitwidth
        self.vector = ir.VectorType(ir.DoubleType() if number == types.float64 else ir.FloatType(), self.lanes)
        super().__init__(name=f"pack of {self.lanes} {number}")


@register_model(_PackType)
class _PackModel(models.PrimitiveModel):
    def __init__(self, manager: Any, front_end_type: Any) -> None:
        super().__init__(manager, front_end_type, front_end_type.vector)


_DOUBLES = _PackType(types.float64)


def _in_every_lane(builder: Any, value: Any, lanes: int) -> Any:
    first = builder.insert_element(ir.VectorType(value.type, lanes)(ir.Undefined), value, _INT(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INT, lanes)(None))


def _as_pack(context: Any, builder: Any, value: Any, kind: Any, pack: Any) -> Any:
    if kind == pack:
        return value
    return _in_every_lane(builder, context.cast(builder, value, kind, pack.number), pack.lanes)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.gep(data, [values[1]])


def _llvm(builder: Any, name: str, pack: Any, returns: Any, *values: Any) -> Any:
    shape = ir.FunctionType(returns, [value.type for value in values])
    full_name = f"llvm.{name}.v{pack.lanes}f{pack.number.bitwidth}"
    return builder.call(cgutils.get_or_insert_function(builder.module, shape, full_name), values, fastmath=["reassoc"])


def _define(function: Callable[..., Any], emit: Callable[..., Any]) -> None:
    """Teach Numba `function` of two packs, or of a pack and a number."""

    @type_callable(function)
    def _type(_: Any) -> Any:
        return lambda a, b: next((kind for kind in (a, b) if isinstance(kind, _PackType)), None)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_as_pack(context, builder, *pair, signature.return_type) for pair in pairs))

    for pair in ((_PackType, _PackType), (_PackType, types.Number), (types.Number, _PackType)):
        lower_builtin(function, *pair)(lower)


def maximum(a: Pack, b: Pack) -> Pack:
    """The larger of each lane."""
    return np.maximum(a, b)


# "contract" lets a product and a sum fuse into one instruction.
_define(operator.add, lambda builder, a, b: builder.fadd(a, b, flags=["contract"]))
_define(operator.sub, lambda builder, a, b: builder.fsub(a, b, flags=["contract"]))
_define(operator.mul, lambda builder, a, b: builder.fmul(a, b, flags=["contract"]))
_define(operator.truediv, lambda builder, a, b: builder.fdiv(a, b))
_define(maximum, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))


@intrinsic
def splat(_: Any, value: Any) -> Any:
    """A pack of doubles with `value` in every lane."""
    return _DOUBLES(value), lambda context, builder, _, values: _as_pack(context, builder, values[0], value, _DOUBLES)


@intrinsic
def zeros_for(_: Any, array: Any) -> Any:
    """A pack of zeros in the array's precision."""
    return _PackType(array.dtype)(array), lambda *_: _PackType(array.dtype).vector(None)


@intrinsic
def lanes_of(_: Any, array: Any) -> Any:
    """How many of the array's numbers a pack holds."""
    return types.intp(array), lambda context, *_: context.get_constant(types.intp, _PackType(array.dtype).lanes)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """The pack from `array.flat[index]` on."""
    pack = _PackType(array.dtype)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, values), pack.vector.as_pointer())
        return builder.load(address, align=4, typ=pack.vector)

    return pack(array, types.intp), generate


@intrinsic
def store(_: Any, array: Any, index: Any, pack: Any) -> Any:
    """Write a pack from `array.flat[index]` on."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = builder.bitcast(_address(context, builder, signature, values), pack.vector.as_pointer())
        builder.store(values[2], address, align=4)

    return types.none(array, types.intp, _PackType(array.dtype)), generate


@intrinsic
def first_lanes(_: Any, pack: Any, count: Any) -> Any:
    """The pack with zeros in all but its first `count` lanes."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        whole = ir.IntType(pack.number.bitwidth)
        limit = _in_every_lane(builder, builder.trunc(values[1], whole), pack.lanes)
        is_kept = builder.icmp_signed("<", ir.VectorType(whole, pack.lanes)(list(range(pack.lanes))), limit)
        return builder.select(is_kept, values[0], pack.vector(None))

    return pack(pack, types.int64), generate


@intrinsic
def item(_: Any, array: Any, index: Any) -> Any:
    """`array.flat[index]`, without the test for a negative index."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values))

    return array.dtype(array, types.intp), generate


@intrinsic
def put(_: Any, array: Any, index: Any, value: Any) -> Any:
    """`array.flat[index] = value`, without the test for a negative index."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values))

    return types.none(array, types.intp, array.dtype), generate


@intrinsic
def sqrt(_: Any, pack: Any) -> Any:
    """The square root of each lane."""
    return pack(pack), lambda context, builder, signature, values: _llvm(builder, "sqrt", pack, pack.vector, *values)


@intrinsic
def lane_sum(_: Any, pack: Any) -> Any:
    """The sum of the lanes."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _llvm(builder, "vector.reduce.fadd", pack, pack.vector.element, pack.vector.element(-0.0), *values)

    return pack.number(pack), generate


@intrinsic
def lane_max(_: Any, pack: Any) -> Any:
    """The largest of the lanes."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _llvm(builder, "vector.reduce.fmax", pack, pack.vector.element, *values)

    return pack.number(pack), generate


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Ask for the cache line of `array.flat[index]`. An index out of bounds does no harm."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = builder.bitcast(_address(context, builder, signature, values), ir.IntType(8).as_pointer())
        shape = ir.FunctionType(ir.VoidType(), [address.type, _INT, _INT, _INT])
        function = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(function, [address, _INT(0), _INT(3), _INT(1)])

    return types.none(array, types.intp), generate


@inline
def prefetch_four(array: Floats, index: int) -> None:
    """Ask for the cache lines of four packs."""
    for offset in range(0, 4 * lanes_of(array), 8 * lanes_of(array) // LANES):
        prefetch(array, index + offset)
