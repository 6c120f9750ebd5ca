"""The source of the loop around a formula.

Every loop has one signature. It takes a frame, which is a row of `BLOCK` points for each input and then each output,
and the number of points. It returns one more than the number of points that the formula itself left undefined; numba
returns 0 when the formula raises. The rows lie at constant offsets, so LLVM vectorises with no check for overlap.
An array-valued quantity travels as the address of its values.
"""

from collections.abc import Sequence

from sweep.model.primitives import BLOCK

ROW = BLOCK + 8
"""Doubles from one row of a frame to the next. The padding keeps the rows out of each other's cache sets."""

_TEMPLATE = """\
def loop(frame, count):
    rows = carray(frame, ({rows}, {row}))
    undefined = 0
    {before}
    for i in range(count):
        {load}
        if {unknown}:
            {blank}
        else:
            {compute}
            undefined += {failed}
        {store}
    return undefined + 1
"""
# Most blocks hold no NaN, and finding that out is cheaper than the masked loads and stores of the loop that follows.
_BLOCK_CALL = """\
formula({arguments})
    found = 0
    for i in range(count):
        found |= {any_nan}
    if not found:
        return 1"""


def loop_source(sizes: Sequence[int | None], outputs: int, fills: int | None, block: bool, sees_nan: bool) -> str:
    """`sizes` has each input's length if it is an array; `fills` is that of an array output, whose place comes last."""
    first = len(sizes) + bool(fills)
    xs, ys = [f"x{k}" for k in range(first)], [f"y{k}" for k in range(outputs)]
    arrays = zip(xs, [*sizes, fills], strict=False)
    arguments = [f"carray(pointer(int({x})), {size})" if size else x for x, size in arrays]
    before = "pass"
    if block:
        before = _BLOCK_CALL.format(
            arguments=", ".join(f"rows[{k}, :count]" for k in range(first + outputs)),
            any_nan=_any_nan([f"rows[{k}, i]" for k in range(first + outputs)]),
        )
        compute = "; ".join(f"{y} = rows[{first + k}, i]" for k, y in enumerate(ys))
    elif fills:
        compute = f"formula({', '.join(arguments)}); y0 = {xs[-1]} if {arguments[-1]}[0] == {arguments[-1]}[0] else nan"
    else:
        results = ", ".join(f"r{y}" for y in ys)
        compute = f"{results} = formula({', '.join(arguments)}); " + "; ".join(f"{y} = float64(r{y})" for y in ys)
    return _TEMPLATE.format(
        rows=first + outputs,
        row=ROW,
        before=before,
        load="; ".join(f"{x} = rows[{k}, i]" for k, x in enumerate(xs)) or "pass",
        unknown="count < 0" if sees_nan or not xs else _any_nan(xs),
        blank=" = ".join([*ys, "nan"]),
        compute=compute,
        failed="0" if sees_nan else _any_nan(ys),
        store="; ".join(f"rows[{first + k}, i] = {y}" for k, y in enumerate(ys)),
    )


def _any_nan(names: Sequence[str]) -> str:
    return " | ".join(f"({name} != {name})" for name in names)
