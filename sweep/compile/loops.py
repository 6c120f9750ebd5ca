"""The source of the loop around a formula.

A loop takes the number of points, whether any input may be NaN, and a pointer to a row of doubles for each input and
then each output. It returns one more than the number of points that the formula itself left undefined. When the formula
raises, it returns 0, or -1 - i if the point i is known. No output overlaps another row, and LLVM is told so. An
array-valued quantity travels as the address of its values.
"""

import textwrap
from collections.abc import Mapping, Sequence
from functools import cache

MOST_ROWS = 48
"""Inputs and outputs of one formula. The driver passes this many pointers to every loop, which ignores the surplus."""

_BODY = """\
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
_GUARDED = """\
    i = -1
    try:
{body}
    except Exception:
        return -1 - i
"""
# A block formula that takes arrays is called for each run of points that share them.
_CALL_BY_RUNS = """\
changes = 0
    for k in range(count - 1):
        changes += {changes}
    start = 0
    while start < count:
        stop = start + 1 if changes else count
        while stop < count and {same}:
            stop += 1
        changes -= 1
        {load}
        if not ({unknown}):
            formula({arguments})
        start = stop"""
# Most blocks hold no NaN, and finding that out is cheaper than the masked loop that follows.
_BLOCK_CALL = """\
{call}
    found = 0
    for i in range(count):
        found |= {any_nan}
    if not (found | tainted):
        return 1"""


@cache
def loop_source(
    sizes: tuple[int | None, ...], outputs: int, fills: int | None, block: bool, sees_nan: bool, guarded: bool
) -> tuple[str, str]:
    """The source and its signature.

    `sizes` has each input's length if it is an array; `fills` is that of an array output, whose address comes last.
    A `guarded` loop catches exceptions, and makes NaN of what the formula should fill and does not.
    """
    xs, ys = [f"x{k}" for k in range(len(sizes) + bool(fills))], [f"y{k}" for k in range(outputs)]
    arguments = [_array(x, size) if size else x for x, size in zip(xs, [*sizes, fills], strict=False)]
    before = "pass"
    if block:
        call = _block_call(dict(zip(xs, sizes, strict=False)), ys)
        before = _BLOCK_CALL.format(call=call, any_nan=_any_nan([f"p{y}[i]" for y in ys]))
        before = "".join(f"for k in range(count): p{y}[k] = nan\n    " for y in ys if guarded) + before
        compute = "; ".join(f"{y} = p{y}[i]" for y in ys)
    elif fills:
        compute = f"formula({', '.join(arguments)}); y0 = {xs[-1]} if {arguments[-1]}[0] == {arguments[-1]}[0] else nan"
        compute = f"for k in range({fills}): pointer(int({xs[-1]}))[k] = nan\n            " * guarded + compute
    else:
        results = ", ".join(f"r{y}" for y in ys)
        compute = f"{results} = formula({', '.join(arguments)}); " + "; ".join(f"{y} = float64(r{y})" for y in ys)
    body = _BODY.format(
        before=before,
        load="; ".join(f"{x} = p{x}[i]" for x in xs) or "pass",
        unknown="count < 0" if sees_nan or not xs else f"tainted and ({_any_nan(xs)})",
        blank=" = ".join([*ys, "nan"]),
        compute=compute,
        failed=_any_nan(ys),
        store="; ".join(f"p{y}[i] = {y}" for y in ys),
    )
    if guarded:
        body = _GUARDED.format(body=textwrap.indent(body, "    "))
    source = f"def loop(count, tainted, {', '.join(f'p{name}' for name in xs + ys)}):\n    unaliased()\n{body}"
    return source, f"int64(int64, int64{', CPointer(float64)' * len(xs + ys)})"


def _array(address: str, size: int) -> str:
    return f"carray(pointer(int({address})), {size})"


def _block_call(sizes: Mapping[str, int | None], ys: Sequence[str]) -> str:
    shared = [x for x, size in sizes.items() if size]
    run = "[start:stop]" if shared else ""
    views = [_array(x, size) if size else f"read_only(carray(p{x}, count)){run}" for x, size in sizes.items()]
    arguments = ", ".join([*views, *(f"carray(p{y}, count){run}" for y in ys)])
    if not shared:
        return f"formula({arguments})"
    return _CALL_BY_RUNS.format(
        changes=" | ".join(f"(p{x}[k] != p{x}[k + 1])" for x in shared),
        same=" and ".join(f"p{x}[stop] == p{x}[start]" for x in shared),
        load="; ".join(f"{x} = p{x}[start]" for x in shared),
        unknown=_any_nan(shared),
        arguments=arguments,
    )


def _any_nan(names: Sequence[str]) -> str:
    return " | ".join(f"({name} != {name})" for name in names)
