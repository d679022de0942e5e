"""A loop that has been read: its graph, the recipe for its inputs, and what running it would save."""

from __future__ import annotations

import math
import sys
import warnings
from collections.abc import Callable, Mapping
from types import FunctionType
from typing import Any, NamedTuple

from . import costs
from .arguments import Dofs, Values
from .expressions import Scope
from .graph import Deferred, Unsupported
from .indexing import Sweep
from .kernels import Kernel
from .lattice import Entry, require_independent_turns
from .nest import Nest, levels_of
from .recipe import Known, Recipe, ask
from .rewrite import Loop
from .scalars import YES
from .statements import surroundings


class Roots(NamedTuple):
    """All that a loop can reach, besides the built-ins."""

    function: FunctionType
    variables: Mapping[str, Any]
    values: Values
    dofs: Dofs


def _numpy_may_raise(numpy: Any) -> bool:
    """Kernels give NumPy's infinities and NaNs, but not its warnings, which a script may have made errors."""
    if not {"ignore", "warn"}.issuperset(numpy.geterr().values()):
        return True
    errors = [entry[2] for entry in warnings.filters if entry[0] == "error"]
    return issubclass(RuntimeWarning, tuple(errors))


def _stored_types(sweep: Sweep) -> dict[Entry, Callable[[float], Any]]:
    """What turns a double back into the object that the loop would have stored, if that is not a float."""
    types: dict[Entry, Callable[[float], Any]] = {}
    for entry, number in sweep.written.items():
        if number.whole.constant is None or len(number.boolean) > 1 or len(number.numpy) > 1:
            raise Unsupported("it stores numbers of several types, and reads them after the loop")
        if number.may_be_array:
            raise Unsupported("it stores arrays, and reads them after the loop")
        kind = bool if number.boolean == YES else int if number.is_whole else float
        if number.numpy == YES:
            types[entry] = sys.modules["numpy"].dtype(kind).type
        elif kind is not float:
            types[entry] = kind
    return types


class Plan:
    """Holds in any call for which `replay` gives its inputs. It may also be that the loop needs CPython."""

    def __init__(self, loop: Loop, roots: Roots, depth: int) -> None:
        recipe = Recipe()
        function, variables, values, dofs = map(recipe.root, roots)
        sweep = Sweep(values, dofs)
        self.graph = graph = sweep.graph
        self.kernel: Kernel | None = None
        self.types: dict[Entry, Callable[[float], Any]] = {}
        # Why the loop cannot be a kernel, or cannot in this call.
        self.refusal: str | None = None
        self.deferral: str | None = None
        code = roots.function.__code__
        own = loop.variables if loop.fills_all else loop.variables & {*code.co_varnames, *code.co_cellvars}
        nest = Nest(sweep, Scope(code.co_filename, own, surroundings(function, variables)), depth)
        try:
            nest.walk_loop(loop.node, loop.fills_all)
            self._finish(loop, sweep, recipe)
        except Deferred as reason:
            self.deferral = f"{graph.place}: {reason}"
        except Unsupported as reason:
            self.refusal = f"{graph.place}: {reason}"
        except (RecursionError, OverflowError):
            self.refusal = f"{graph.place}: it is nested too deeply, or has too large a number"
        self.deferral = self.deferral or graph.certain_failure()
        self.shape, self.written, self.reads_values = sweep.shape, list(sweep.written), bool(sweep.old)
        self.columns = list(dict.fromkeys(x for x, _ in graph.varying if isinstance(x, Known)))
        self.replay = recipe.replay(graph.uniforms, self.columns)

        entries = [] if self.refusal or self.deferral else [*self.written, *[x for _, x in graph.varying]]
        rows = sum(len(entry.rows(self.shape)) - 1 for entry in entries)
        self._saved_a_dof = nest.work - costs.ROW * rows / max(math.prod(self.shape), 1)
        self._cost_a_call = costs.KERNEL_CALL + costs.RECIPE_LINE * len(recipe.lines)
        self._cost_a_call += (
            costs.COLUMN_ENTRY * sweep.entries_copied + costs.NUMPY_SETTINGS * graph.uses_numpy
        )
        recipe.forget()

    def _finish(self, loop: Loop, sweep: Sweep, recipe: Recipe) -> None:
        graph = sweep.graph
        if graph.certain_failure():
            return
        if graph.uses_numpy and ask(_numpy_may_raise, Known(sys.modules["numpy"], recipe=recipe)):
            raise Unsupported("NumPy's floating-point warnings have been made errors")
        only_read = sweep.old.keys() - sweep.written.keys()
        require_independent_turns(sweep.shape, sweep.written, only_read, len(sweep.values))
        graph.outputs = [number.node for number in sweep.written.values()]
        # A loop that stores nothing may still raise.
        if graph.reasons and not sweep.written:
            graph.outputs = [graph.node(0)]
        self.types = _stored_types(sweep) if loop.read_later else {}

    def pays(self, dof_count: int, in_list: bool) -> bool:
        """Whether the kernel is the faster way. Outside a list, CPython would first have to make one."""
        copying = costs.LIST_WRITE * len(self.written) + costs.LIST_READ * self.reads_values
        saved = self._saved_a_dof + (-copying if in_list else costs.LIST_READ)
        return saved * dof_count > self._cost_a_call


def read_loop(loop: Loop, roots: Roots) -> Plan:
    """Takes as many of the nested loops into the batch as it can, and unrolls the others."""
    deepest = None
    for depth in range(len(levels_of(loop.node)), 0, -1):
        plan = Plan(loop, roots, depth)
        if not plan.refusal:
            return plan
        deepest = deepest or plan
    assert deepest
    return deepest
