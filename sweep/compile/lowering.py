"""The machine-level pieces: compiled forms of the primitives, and raw addresses for the loops and their driver."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, type_callable

from sweep.compile.loops import MOST_ROWS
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


def _address_of(kind: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.inttoptr(values[0], context.get_value_type(signature.return_type))

    return types.CPointer(kind)(types.int64), lower


@intrinsic
def pointer(context: Any, address: Any) -> Any:
    """An address as a pointer to doubles."""
    return _address_of(types.float64)


@intrinsic
def integers(context: Any, address: Any) -> Any:
    """An address as a pointer to integers."""
    return _address_of(types.int64)


@intrinsic
def read_only(context: Any, array: Any) -> Any:
    """A view that cannot be written, of an array that owns no memory."""
    return array.copy(readonly=True)(array), lambda _, builder, __, values: values[0]


@intrinsic
def unaliased(context: Any) -> Any:
    """Declare that what the calling function writes through a pointer argument, it reaches through no other."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        for argument in builder.function.args:
            if isinstance(argument.type, ir.PointerType):
                argument.add_attribute("noalias")
        return context.get_dummy_value()

    return types.none(), lower


@intrinsic
def call(context: Any, function: Any, count: Any, tainted: Any, rows: Any) -> Any:
    """Call the compiled loop at an address, with the addresses that `rows` points to."""

    def lower(_: Any, builder: Any, __: Any, values: Any) -> Any:
        addresses = [builder.load(cgutils.gep(builder, values[3], k)) for k in range(MOST_ROWS)]
        kind = ir.FunctionType(cgutils.intp_t, [cgutils.intp_t] * (MOST_ROWS + 2))
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), [*values[1:3], *addresses])

    return types.int64(types.int64, types.int64, types.int64, rows), lower
