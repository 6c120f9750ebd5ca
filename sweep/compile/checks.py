"""numba's compiler, with the checks that make a user's formula raise where Python would, or would answer otherwise.

numba itself checks indexes, on request. Added here are unset variables, integers that are divided by zero or outgrow
64 bits, and a way to end a `while` loop from another thread. Built-in formulas are compiled without any of this.
"""

import ctypes
import dis
import math
import operator
from pathlib import Path
from typing import Any

from llvmlite import binding
from llvmlite import ir as llvm
from numba import types
from numba.core import analysis, cgutils, ir, ir_utils
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering
from numba.core.untyped_passes import InlineClosureLikes
from numba.extending import intrinsic

thread_to_stop = ctypes.c_uint32(0)
"""The low bits of a thread's identity. Each `while` loop that runs on that thread raises at its next turn."""
binding.add_symbol("sweep_thread_to_stop", ctypes.addressof(thread_to_stop))

MAY_MEET_NAN = "_sweep_may_meet_nan"
"""A global that is true in the functions of a block formula, which are called with undefined inputs too."""

_DIVISIONS = (operator.truediv, operator.floordiv, operator.mod, divmod)
_ROUNDINGS = (int, round, math.floor, math.ceil, math.trunc)
_LARGEST = llvm.Constant(llvm.DoubleType(), 2.0**63)


def _raise_if(context: Any, builder: Any, condition: Any, error: type[BaseException], message: str, loc: Any) -> None:
    with builder.if_then(condition, likely=False):
        context.call_conv.return_user_exc(builder, error, (f"{message} ({Path(loc.filename).name}, line {loc.line})",))


def _require_set(name: str, loc: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        _raise_if(context, builder, builder.not_(values[0]), UnboundLocalError, f"'{name}' has no value yet", loc)
        return context.get_dummy_value()

    return intrinsic(lambda context, flag: (types.none(types.boolean), lower))


def _stop_if_asked(loc: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        module, word = builder.module, llvm.IntType(32)
        flag = module.globals.get("sweep_thread_to_stop") or llvm.GlobalVariable(module, word, "sweep_thread_to_stop")
        asked = builder.load_atomic(flag, "monotonic", 4)
        with builder.if_then(cgutils.is_not_null(builder, asked), likely=False):
            identity = cgutils.get_or_insert_function(module, llvm.FunctionType(word, []), "PyThread_get_thread_ident")
            mine = builder.icmp_unsigned("==", builder.call(identity, []), asked)
            _raise_if(context, builder, mine, KeyboardInterrupt, "stopped", loc)
        return context.get_dummy_value()

    return intrinsic(lambda context: (types.none(), lower))


def _call(function: Any, arguments: list[Any], scope: Any, loc: Any) -> list[Any]:
    callee, result = scope.redefine("$check", loc), scope.redefine("$checked", loc)
    return [
        ir.Assign(ir.Global("check", function, loc), callee, loc),
        ir.Assign(ir.Expr.call(callee, arguments, (), loc), result, loc),
    ]


@register_pass(mutates_CFG=False, analysis_only=False)
class _CheckFlow(FunctionPass):
    _name = "sweep_check_flow"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        blocks = state.func_ir.blocks
        graph = analysis.compute_cfg_from_blocks(blocks)
        for header in (blocks[loop.header] for loop in graph.loops().values()):
            if not any(header.find_exprs("iternext")):
                header.body[:0] = _call(_stop_if_asked(header.loc), [], header.scope, header.loc)
        # From Python 3.12 a comprehension saves and restores its variable, set or not.
        saved = {step.argval for step in dis.get_instructions(state.func_id.code) if "AND_CLEAR" in step.opname}
        for name in sorted(_read_before_set(blocks, graph)):
            if not name.startswith("$") and name.partition(".")[0] not in saved:
                _track(name, blocks)
        state.typingctx.refresh()  # so that it knows the checks
        state.func_ir._definitions = ir_utils.build_definitions(blocks)
        return True


def _read_before_set(blocks: dict[int, Any], graph: Any) -> set[str]:
    """The variables that some path from the function's start reads without setting them first."""
    found = analysis.compute_use_defs(blocks)
    live, before = {label: set(names) for label, names in found.usemap.items()}, -1
    while before < (before := sum(map(len, live.values()))):
        for label in blocks:
            live[label] |= {name for after, _ in graph.successors(label) for name in live[after]} - found.defmap[label]
    return live[min(blocks)]


def _track(name: str, blocks: dict[int, Any]) -> None:
    """Keep a flag that says whether a variable is set, and check it wherever the variable is read."""
    first = blocks[min(blocks)]
    flag = first.scope.redefine("$is_set", first.loc)
    for block in blocks.values():
        body = [ir.Assign(ir.Const(False, block.loc), flag, block.loc)] if block is first else []
        for statement in block.body:
            mentions = sum(variable.name == name for variable in statement.list_vars())
            sets = isinstance(statement, ir.Assign) and statement.target.name == name
            if mentions > sets and not isinstance(statement, ir.Del):
                body += _call(_require_set(name.partition(".")[0], statement.loc), [flag], block.scope, statement.loc)
            body.append(statement)
            if sets:
                body.append(ir.Assign(ir.Const(True, statement.loc), flag, statement.loc))
        block.body = body


class _CheckedLower(Lower):
    def lower_binop(self, resty: Any, expr: Any, op: Any) -> Any:
        self._check_integers(expr.immutable_fn if expr.op == "inplace_binop" else op, expr.lhs, expr.rhs)
        return super().lower_binop(resty, expr, op)

    def lower_call(self, resty: Any, expr: Any) -> Any:
        callee = self.typeof(expr.func.name)
        function = getattr(callee, "typing_key", None)
        if len(expr.args) == 2 and function in (divmod, pow):
            self._check_integers(operator.pow if function is pow else function, *expr.args)
        rounds = function in _ROUNDINGS or isinstance(callee, types.NumberClass)
        if len(expr.args) == 1 and rounds and resty in types.signed_domain:
            self._check_rounding(expr.args[0])
        return super().lower_call(resty, expr)

    def _as(self, variable: Any, kind: Any) -> Any:
        return self.context.cast(self.builder, self.loadvar(variable.name), self.typeof(variable.name), kind)

    def _refuse(self, condition: Any, error: type[Exception], message: str) -> None:
        _raise_if(self.context, self.builder, condition, error, message, self.loc)

    def _too_large(self, double: Any) -> Any:
        """Also true of NaN."""
        size = self.builder.call(self.module.declare_intrinsic("llvm.fabs", [double.type]), [double])
        return self.builder.fcmp_unordered(">=", size, _LARGEST)

    def _check_rounding(self, value: Any) -> None:
        if isinstance(self.typeof(value.name), types.Float) and not self.fndesc.lookup_globals().get(MAY_MEET_NAN):
            problem = "a number that is NaN, infinite or beyond 64 bits cannot become an integer"
            self._refuse(self._too_large(self._as(value, types.float64)), ValueError, problem)

    def _check_integers(self, operation: Any, left: Any, right: Any) -> None:
        kinds, builder = [types.unliteral(self.typeof(variable.name)) for variable in (left, right)], self.builder
        if not all(isinstance(kind, types.Integer | types.Boolean) for kind in kinds):
            return
        if operation in _DIVISIONS:
            self._refuse(cgutils.is_null(builder, self._as(right, types.int64)), ZeroDivisionError, "division by zero")
        if operation not in (operator.mul, operator.pow) or kinds != [types.int64] * 2:
            return
        a, b = self._as(left, types.float64), self._as(right, types.float64)
        if operation is operator.pow:
            result = builder.call(self.module.declare_intrinsic("llvm.pow", [a.type]), [a, b])
            whole = builder.call(self.module.declare_intrinsic("llvm.floor", [a.type]), [result])
            problem = "an integer to a negative power is a fraction; make it a float, as in 2.0 ** -k"
            self._refuse(builder.fcmp_ordered("!=", result, whole), ValueError, problem)
        else:
            result = builder.fmul(a, b)
        self._refuse(self._too_large(result), OverflowError, "an integer outgrows 64 bits; make it a float")


@register_pass(mutates_CFG=True, analysis_only=False)
class _CheckedLowering(NativeLowering):
    _name = "sweep_checked_lowering"
    lowering_class = _CheckedLower


class CheckedCompiler(CompilerBase):
    def define_pipelines(self) -> list[Any]:
        manager = DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.add_pass_after(_CheckFlow, InlineClosureLikes)
        manager.passes = [(_CheckedLowering if step is NativeLowering else step, text) for step, text in manager.passes]
        manager.finalize()
        return [manager]
