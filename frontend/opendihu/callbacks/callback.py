"""Runs one field's callback, with kernels in place of the loops that allow it."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any

from . import costs, limits
from .arguments import Dofs, Values
from .evaluator import Evaluator
from .graph import Deferred, Unsupported
from .kernels import Compiler, Kernel
from .plan import Plan, Roots, read_loop
from .rewrite import Loop, Rewritten, rewrite
from .source import definition_of
from .statements import SUSPENDS

# The attribute under which the decorator's result keeps the function that it was given.
UNDECORATED = "_deckfn_undecorated"


class Refused(BaseException):
    """The engine is "native", and the callback needs CPython for each dof."""


def takes_six_arguments(function: Callable[..., Any]) -> bool:
    """OpenDiHu leaves the node counts out for `fieldVariables2`."""
    code = getattr(function, "__code__", None)
    return code is not None and code.co_argcount - hasattr(function, "__self__") == 6


def _replayed(plan: Plan, roots: tuple[Any, ...]) -> Any:
    try:
        return plan.replay(*roots)
    except Exception:
        return None


class Callback:
    """`dof_count` is that of the whole mesh, so that all ranks choose the same way."""

    def __init__(
        self,
        function: Callable[..., Any],
        compiler: Compiler,
        lists: tuple[Values, Dofs],
        dof_count: int,
        engine: str = "auto",
    ) -> None:
        self.function = function
        self.values, self.dofs = lists
        self._compiler = compiler
        self._dof_count = dof_count
        self._engine = engine
        # Why the last call ran a loop in CPython, if it did.
        self.reason: str | None = None
        # For each of the next calls that go straight to the function: the reason, or "" if it has no loop.
        self.resting: Iterator[str] = iter(())
        self._calls_without_kernel = 0
        self._has_run_kernel = False
        self._walks_left = float(costs.FIRST_WALKS)
        self._compilations = 0
        # What was last right for each loop.
        self._plans: dict[Loop, Plan] = {}
        self._evaluators: dict[Loop, Evaluator] = {}
        self._hooked_for: tuple[Any, int] | None = None
        self._hooked: tuple[FunctionType, Rewritten] | str = ""

    def _hook(self, values_position: int) -> tuple[FunctionType, Rewritten] | str:
        function = self.function
        if self._engine == "python":
            return "the engine is 'python'"
        if type(function) is not FunctionType or function.__code__.co_flags & SUSPENDS:
            return "it is not a plain function"
        try:
            rewritten = rewrite(definition_of(function), values_position)
        except RecursionError:
            return "its source is nested too deeply"
        except Unsupported as refusal:
            return str(refusal)
        return FunctionType(rewritten.code, function.__globals__, None, None, function.__closure__), rewritten

    def _needs_cpython(self, reason: str) -> None:
        if self._engine == "native":
            raise Refused(reason)
        self.reason = self.reason or reason

    def __call__(self, leading: tuple[Any, ...], argument: Any) -> Any:
        function, values, dofs = self.function, self.values, self.dofs
        rest = next(self.resting, None)
        self.reason = rest or None
        if rest is not None:
            return function(*leading, values.as_list(), dofs.as_list(), argument)
        code = getattr(function, "__code__", None)
        if not self._hooked_for or self._hooked_for[0] is not code or self._hooked_for[1] != len(leading):
            self._hooked, self._hooked_for = self._hook(len(leading)), (code, len(leading))
        self._has_run_kernel = False
        is_idle = values.items is not None and not isinstance(self._hooked, str) and not self._hooked[1].loops
        try:
            if isinstance(self._hooked, str):
                self._needs_cpython(self._hooked)
                return function(*leading, values.as_list(), dofs.as_list(), argument)
            hooked, rewritten = self._hooked
            if rewritten.objection:
                self._needs_cpython(rewritten.objection)
            if (
                function.__defaults__ is not hooked.__defaults__
                or function.__kwdefaults__ is not hooked.__kwdefaults__
            ):
                hooked.__defaults__, hooked.__kwdefaults__ = function.__defaults__, function.__kwdefaults__
            # A list that is there already is quicker than its stand-in.
            own_values = values if values.items is None and rewritten.takes_stand_ins[0] else values.as_list()
            own_dofs = dofs if dofs.items is None and rewritten.takes_stand_ins[1] else dofs.as_list()
            return hooked(*leading, own_values, own_dofs, argument, _deckfn=self)
        finally:
            if self._has_run_kernel:
                self._calls_without_kernel = 0
            elif (self.reason or is_idle) and self._engine != "native":
                self._rest(self.reason or "")

    def _rest(self, reason: str) -> None:
        """On a small mesh, even finding that there is no kernel to run is dear. Each rest is longer."""
        calls = min(self._calls_without_kernel // 2, costs.LONGEST_REST_IN_DOFS // max(self._dof_count, 1))
        self.resting = itertools.repeat(reason, calls)
        self._calls_without_kernel += calls + 1

    def as_list(self, argument: Any) -> Any:
        """For the rewritten function."""
        return argument.as_list() if isinstance(argument, (Values, Dofs)) else argument

    def run_loop(self, number: int) -> bool:
        """For the rewritten function. Returns whether the loop is done. If not, nothing has changed."""
        assert not isinstance(self._hooked, str)
        hooked, rewritten = self._hooked
        loop, values = rewritten.loops[number], self.values
        roots = hooked, sys._getframe(1).f_locals, values, self.dofs
        self._walks_left += self._dof_count / costs.WALK_IN_DOFS
        try:
            if values.items is not None and len(values.items) != len(values.memory):
                raise Deferred("the list of values has changed its length")
            plan = self._plans.get(loop)
            inputs = plan and _replayed(plan, roots)
            if not plan or not inputs:
                plan, inputs = self._find_plan(loop, Roots(*roots))
            if plan.deferral:
                raise Deferred(plan.deferral)
            if plan.refusal:
                raise Unsupported(plan.refusal)
            if self._engine != "native" and not plan.pays(self._dof_count, values.items is not None):
                raise Deferred(f"it is faster there, on a mesh of {self._dof_count} dofs")
            if plan.graph.outputs:
                evaluator = self._evaluators.get(loop)
                if not evaluator or evaluator.plan is not plan:
                    evaluator = self._evaluators[loop] = Evaluator(plan, self._kernel(plan), values)
                evaluator.run(*inputs)
            self._has_run_kernel = True
            return True
        except Deferred as reason:
            self.reason = self.reason or str(reason)
        except Unsupported as refusal:
            self._needs_cpython(str(refusal))
        return False

    def _find_plan(self, loop: Loop, roots: Roots) -> tuple[Plan, Any]:
        cache = self._compiler.plans
        if len(cache) >= limits.CACHED_LOOPS:
            cache.clear()
        shared = cache.setdefault((loop, len(self.values), len(self.dofs)), [])
        for plan in shared.copy():
            inputs = _replayed(plan, roots)
            if inputs:
                break
        else:
            if self._walks_left < 1 and self._engine != "native":
                last = self._plans.get(loop)
                raise Deferred(last and last.refusal or "its branches, bounds or tables change too often")
            self._walks_left -= 1
            plan = read_loop(loop, roots)
            inputs = _replayed(plan, roots)
            if not inputs and not plan.refusal and not plan.deferral:
                raise Unsupported("what it reads does not stay the same during the loop")
            shared[:] = [plan, *shared[: limits.PLANS_A_LOOP - 1]]
        self._plans[loop] = plan
        return plan, inputs

    def _kernel(self, plan: Plan) -> Kernel:
        plan.kernel = plan.kernel or self._compiler.cached(plan.graph)
        if not plan.kernel:
            if self._compilations >= limits.KERNELS_A_FIELD:
                raise Unsupported(f"its branches or tables have changed {limits.KERNELS_A_FIELD} times")
            self._compilations += 1
            plan.kernel = self._compiler.compile(plan.graph)
        return plan.kernel
