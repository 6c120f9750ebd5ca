"""The machine-level pieces: compiled forms of the primitives, and raw addresses for the loops and their driver."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, type_callable

from sweep.model.primitives import fma, local_array

_DOUBLE = ir.DoubleType()
_VECTOR = types.Array(types.float64, 1, "C")


@type_callable(fma)
def _type_fma(context: Any) -> Any:
    def typer(a: Any, b: Any, c: Any) -> Any:
        return types.float64 if all(isinstance(x, types.Number) for x in (a, b, c)) else None

    return typer


@lower_builtin(fma, types.Number, types.Number, types.Number)
def _lower_fma(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    doubles = [context.cast(builder, v, kind, types.float64) for v, kind in zip(values, signature.args, strict=True)]
    function = builder.module.declare_intrinsic("llvm.fmuladd", [_DOUBLE], ir.FunctionType(_DOUBLE, [_DOUBLE] * 3))
    return builder.call(function, doubles)


@type_callable(local_array)
def _type_local_array(context: Any) -> Any:
    def typer(size: Any) -> Any:
        return _VECTOR if isinstance(size, types.IntegerLiteral) else None

    return typer


@lower_builtin(local_array, types.IntegerLiteral)
def _lower_local_array(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    size = signature.args[0].literal_value
    with builder.goto_entry_block():
        data = builder.alloca(_DOUBLE, size=size)
    data.align = 64
    array = context.make_array(_VECTOR)(context, builder)
    shape, item = (context.get_constant(types.intp, number) for number in (size, 8))
    context.populate_array(array, data=data, shape=[shape], strides=[item], itemsize=item, meminfo=None)
    return array._getvalue()


@intrinsic
def pointer(context: Any, address: Any) -> Any:
    """An integer address as a pointer to doubles."""
    return types.CPointer(types.float64)(types.int64), lambda _, builder, __, values: builder.inttoptr(
        values[0], _DOUBLE.as_pointer()
    )


@intrinsic
def call(context: Any, function: Any, frame: Any, count: Any) -> Any:
    """Call the compiled loop at an address."""

    def lower(_: Any, builder: Any, __: Any, values: Any) -> Any:
        kind = ir.FunctionType(cgutils.intp_t, [_DOUBLE.as_pointer(), cgutils.intp_t])
        frame = builder.inttoptr(values[1], _DOUBLE.as_pointer())
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), [frame, values[2]])

    return types.int64(types.int64, types.int64, types.int64), lower
