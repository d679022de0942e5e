"""Walks one turn of a loop over dofs, or of a nest of loops that go over the mesh together."""

from __future__ import annotations

import ast
import math
import os

from . import costs, limits, names
from .arguments import Values
from .expressions import Scope
from .graph import Deferred, Unsupported
from .indexing import Sweep
from .statements import Exits, Statements
from .values import Value


def levels_of(loop: ast.For) -> list[ast.For]:
    """The loop and those inside it that may join its batch: each is the last statement of the one before."""
    levels = [loop]
    while isinstance(inner := levels[-1].body[-1], ast.For) and not inner.orelse:
        levels.append(inner)
    return levels


class Nest(Statements):
    """`depth` is how many loops may make up the batch."""

    def __init__(self, sweep: Sweep, scope: Scope, depth: int) -> None:
        super().__init__(sweep, scope)
        self._batch_depth = depth
        self._levels: list[ast.For] = []
        self._most_turns = max(len(sweep.values), len(sweep.dofs))

    def walk_loop(self, loop: ast.For, fills_all: bool) -> None:
        """With `fills_all` it stands for `values[:] = [...]`."""
        self._levels = levels_of(loop)
        self.graph.place = f"{os.path.basename(self.scope.filename)}:{loop.lineno}"
        own, self.scope.own = self.scope.own, set()
        iterable = self.visit(loop.iter)
        self.scope.own = own
        count = self.sweep.length(iterable)
        if fills_all and count != len(self.sweep.values):
            raise Deferred("the list of values changes its length")
        if count > self._most_turns:
            raise Deferred("the loop has more turns than there are values")
        if count == 0:
            self.work = math.inf
            return
        self._enter(loop, iterable, count)
        last = loop.body[0]
        if fills_all and isinstance(last, ast.Assign) and isinstance(last.targets[0], ast.Subscript):
            if not isinstance(self.visit(last.targets[0].value), Values):
                raise Unsupported("the loop changes an object other than the values")
            self.sweep.store(self.sweep.turn(), self.visit(last.value))
        else:
            self.walk(loop.body)

    def _enter(self, loop: ast.For, iterable: Value, count: int) -> None:
        self.sweep.shape += (count,)
        self.work = costs.TURN
        self.bind(loop.target, self.sweep.element(iterable))

    def run_for(self, node: ast.For, iterable: Value) -> None:
        level = len(self.sweep.shape)
        if node in self._levels[level : min(level + 1, self._batch_depth)]:
            count = self.sweep.length(iterable) if self.sweep.can_sweep(iterable) else 0
            least = limits.COMPONENTS + 1 if node is self._levels[-1] else 1
            if count >= least and count * math.prod(self.sweep.shape) <= self._most_turns:
                # What the loop sets may come from its previous turn, which a kernel does not have.
                for name in names.assigned([node]):
                    self.scope.variables.pop(name, None)
                self._exits = Exits()
                self._enter(node, iterable, count)
                self.walk(node.body)
                return
        # Loops inside one that is unrolled are met several times.
        if node in self._levels:
            self._batch_depth = 0
        super().run_for(node, iterable)
