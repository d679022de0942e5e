"""Runs one field's callback, with kernels in place of the loops that allow it."""

from __future__ import annotations

import sys
import warnings
from collections import Counter
from collections.abc import Callable, Mapping
from types import FunctionType
from typing import Any

from . import limits
from .arguments import Dofs, Values
from .evaluator import Evaluator, stored_types
from .expressions import Scope
from .graph import Deferred, Graph, Unsupported
from .indexing import Sweep
from .kernels import Compiler, Kernel
from .rewrite import HOOK, Loop, Rewritten, rewrite
from .source import definition_of
from .statements import SUSPENDS, Statements, surroundings

# The attribute under which the decorator's result keeps the function that it was given.
UNDECORATED = "_deckfn_undecorated"


class Refused(BaseException):
    """The engine is "native", and the callback needs CPython for each dof."""


def takes_six_arguments(function: Callable[..., Any]) -> bool:
    """OpenDiHu leaves the node counts out for `fieldVariables2`."""
    code = getattr(function, "__code__", None)
    return code is not None and code.co_argcount - hasattr(function, "__self__") == 6


def _numpy_may_raise() -> bool:
    """Kernels give NumPy's infinities and NaNs, but not its warnings, which a script may have made errors."""
    if set(sys.modules["numpy"].geterr().values()) - {"ignore", "warn"}:
        return True
    return any(
        action == "error" and issubclass(RuntimeWarning, kind) for action, _, kind, *_ in warnings.filters
    )


class Callback:
    def __init__(self, function: Callable[..., Any], compiler: Compiler, engine: str = "auto") -> None:
        self.function = function
        self.compiler = compiler
        self.engine = engine
        # Why the last call needed CPython for each dof, if it did.
        self.reason: str | None = None
        self._refusals: Counter[int] = Counter()
        self._last_refusal: dict[int, str] = {}
        self._compilations = 0
        self._evaluator = Evaluator()

    def _rewritten(self, values_position: int) -> tuple[FunctionType, Rewritten]:
        function = self.function
        if self.engine == "python":
            raise Unsupported("the engine is 'python'")
        if type(function) is not FunctionType or function.__code__.co_flags & SUSPENDS:
            raise Unsupported("it is not a plain function")
        try:
            rewritten = rewrite(definition_of(function), values_position)
        except RecursionError:
            raise Unsupported("its source is nested too deeply") from None
        hooked = FunctionType(
            rewritten.code, function.__globals__, None, function.__defaults__, function.__closure__
        )
        hooked.__kwdefaults__ = function.__kwdefaults__
        return hooked, rewritten

    def needs_cpython(self, reason: str) -> None:
        if self.engine == "native":
            raise Refused(reason)
        self.reason = self.reason or reason

    def __call__(self, leading: tuple[Any, ...], values: Values, dofs: Dofs, argument: Any) -> Any:
        self.reason = None
        try:
            hooked, rewritten = self._rewritten(len(leading))
        except Unsupported as refusal:
            self.needs_cpython(str(refusal))
        else:
            if rewritten.objection:
                self.needs_cpython(rewritten.objection)
            for_values, for_dofs = rewritten.takes_stand_ins
            lists = values if for_values else values.as_list(), dofs if for_dofs else dofs.as_list()
            return hooked(*leading, *lists, argument, **{HOOK: _Hook(self, hooked, rewritten, values, dofs)})
        return self.function(*leading, values.as_list(), dofs.as_list(), argument)

    def run_loop(self, number: int, loop: Loop, scope: Scope, sweep: Sweep) -> bool:
        """Returns whether the loop is done. If not, nothing has changed."""
        if self._refusals[number] < limits.REFUSALS:
            try:
                self._walk(loop, scope, sweep)
                types = stored_types(sweep) if loop.read_later else {}
                if sweep.graph.outputs:
                    self._evaluator.run(self._kernel(sweep.graph), sweep, types)
                self._refusals[number] = 0
                return True
            except Deferred as reason:
                self.reason = self.reason or str(reason)
                return False
            except Unsupported as refusal:
                self._refusals[number] += 1
                self._last_refusal[number] = f"{sweep.graph.place}: {refusal}"
        self.needs_cpython(self._last_refusal[number])
        return False

    def _walk(self, loop: Loop, scope: Scope, sweep: Sweep) -> None:
        try:
            Statements(sweep, scope).walk_loop(loop.node, loop.fills_all)
        except Deferred as reason:
            raise Deferred(f"{sweep.graph.place}: {reason}") from None
        except (RecursionError, OverflowError):
            raise Unsupported("it is nested too deeply, or has too large a number") from None
        failure = sweep.graph.certain_failure()
        if failure:
            raise Deferred(failure)
        if sweep.graph.uses_numpy and _numpy_may_raise():
            raise Unsupported("NumPy's floating-point warnings have been made errors")
        sweep.require_independent_turns()
        sweep.graph.outputs = [number.node for number in sweep.written.values()]
        # A loop that stores nothing may still raise.
        if sweep.graph.reasons and not sweep.written:
            sweep.graph.outputs = [sweep.graph.node(0)]

    def _kernel(self, graph: Graph) -> Kernel:
        kernel = self.compiler.cached(graph)
        if kernel:
            return kernel
        if self._compilations >= limits.KERNELS_A_FIELD:
            raise Unsupported(f"its branches or tables have changed {limits.KERNELS_A_FIELD} times")
        self._compilations += 1
        return self.compiler.compile(graph)


class _Hook:
    """What the rewritten function calls."""

    def __init__(
        self, callback: Callback, function: FunctionType, rewritten: Rewritten, values: Values, dofs: Dofs
    ) -> None:
        self._callback = callback
        self._function = function
        self._rewritten = rewritten
        self._values = values
        self._dofs = dofs

    def as_list(self, argument: Any) -> Any:
        return argument.as_list() if isinstance(argument, (Values, Dofs)) else argument

    def run_loop(self, number: int) -> bool:
        variables: Mapping[str, Any] = sys._getframe(1).f_locals
        loop, code = self._rewritten.loops[number], self._rewritten.code
        own = loop.variables if loop.fills_all else loop.variables & {*code.co_varnames, *code.co_cellvars}
        scope = Scope(self._rewritten.filename, own, surroundings(self._function, variables))
        return self._callback.run_loop(number, loop, scope, Sweep(Graph(), self._values, self._dofs))
