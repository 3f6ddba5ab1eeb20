# mypy: allow-untyped-defs, allow-untyped-calls, allow-untyped-decorators, allow-subclassing-any
"""A numba type of four floats that are computed together, one for each of four windows.

A variance recursion cannot be vectorised along time, but four windows can share each instruction.
Lanes never mix, so a window's result does not depend on its lane or its neighbours. LLVM lowers the type
to whatever the processor has: one AVX register, or two SSE or NEON ones.
"""

import math
import operator
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from riskmodels.arrays import Floats

WIDTH = 4
Lanes: TypeAlias = Any

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


def new_table(*shape: int) -> Floats:
    """Zeros of shape (*shape, WIDTH), placed so that no row straddles two cache lines."""
    size = math.prod(shape) * WIDTH
    memory = np.zeros(size + WIDTH)
    offset = -memory.ctypes.data // memory.itemsize % WIDTH
    return memory[offset : offset + size].reshape(*shape, WIDTH)


class _LanesType(types.Type):
    def __init__(self):
        super().__init__(name="Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager, front_end_type):
        super().__init__(manager, front_end_type, _VECTOR)


def _as_vector(builder, value):
    if value.type == _VECTOR:
        return value
    vector = ir.Constant(_VECTOR, None)
    for lane in range(WIDTH):
        vector = builder.insert_element(vector, value, ir.IntType(32)(lane))
    return vector


def _define_operator(function, instruction):
    operands = [(_LANES, _LANES), (_LANES, types.float64), (types.float64, _LANES)]

    @type_callable(function)
    def result_type(context):
        return lambda left, right: _LANES if (left, right) in operands else None

    def lower(context, builder, signature, args):
        left, right = (_as_vector(builder, value) for value in args)
        return getattr(builder, instruction)(left, right, flags=("contract",))  # fused multiply-add

    for pair in operands:
        lower_builtin(function, *pair)(lower)


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define_operator(getattr(operator, _name), _instruction)
    _define_operator(getattr(operator, f"i{_name}"), _instruction)


def _row_pointer(context, builder, signature, args):
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [args[1]])


def _is_table(array):
    return isinstance(array, types.Array) and array.layout == "C" and array.dtype == types.float64


def _spread(typing_context, value):
    """The same number in every lane."""
    return _LANES(types.float64), lambda context, builder, signature, args: _as_vector(builder, args[0])


def _load(typing_context, array, row):
    """A row of a contiguous (rows, WIDTH) array."""

    def lower(context, builder, signature, args):
        return builder.load(_row_pointer(context, builder, signature, args), align=8)

    return (_LANES(array, types.intp), lower) if _is_table(array) else None


def _store(typing_context, array, row, value):
    """Write a row of a contiguous (rows, WIDTH) array."""

    def lower(context, builder, signature, args):
        builder.store(args[2], _row_pointer(context, builder, signature, args), align=8)
        return context.get_dummy_value()

    return (types.none(array, types.intp, _LANES), lower) if _is_table(array) else None


def _log(typing_context, value):
    """The natural logarithm of each lane."""

    def lower(context, builder, signature, args):
        function_type = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, function_type, f"llvm.log.v{WIDTH}f64"), args
        )

    return _LANES(_LANES), lower


def _zeros(typing_context, count):
    """A constant number of zeroed Lanes on the stack, which the compiler can keep in registers."""
    if not isinstance(count, types.IntegerLiteral):
        return None

    def lower(context, builder, signature, args):
        block = ir.ArrayType(_VECTOR, count.literal_value)
        pointer = cgutils.alloca_once_value(builder, ir.Constant(block, None))
        return builder.bitcast(pointer, _VECTOR.as_pointer())

    return types.CPointer(_LANES)(count), lower


spread: Any = intrinsic(_spread)
load: Any = intrinsic(_load)
store: Any = intrinsic(_store)
log: Any = intrinsic(_log)
zeros: Any = intrinsic(prefer_literal=True)(_zeros)
