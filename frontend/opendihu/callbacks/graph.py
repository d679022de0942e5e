"""Builds the text form of one IR function, with the checks that send a call back to CPython."""

from __future__ import annotations

from array import array
from collections.abc import Hashable
from typing import Any, Union


class Unsupported(Exception):
    """The loop does something that no kernel can be proved to do as well."""


class Deferred(Exception):
    """A dof that comes this way needs CPython, most likely to raise."""


class Node:
    """A value of the graph. Tests give 1 or 0, and `&`, `|` and `~` take only tests."""

    __slots__ = ("constant", "graph", "label")

    def __init__(self, graph: Graph, label: str, constant: float | None = None) -> None:
        self.graph = graph
        self.label = label
        self.constant = constant

    def apply(self, op: str, *others: Operand) -> Node:
        return self.graph.apply(op, self, *others)

    def __add__(self, other: Operand) -> Node:
        return self.apply("add", other)

    def __sub__(self, other: Operand) -> Node:
        return self.apply("sub", other)

    def __mul__(self, other: Operand) -> Node:
        return self.apply("mul", other)

    def __truediv__(self, other: Operand) -> Node:
        return self.apply("div", other)

    def __neg__(self) -> Node:
        return self.apply("neg")

    def __abs__(self) -> Node:
        return self.apply("abs")

    def __lt__(self, other: Operand) -> Node:
        return self.apply("less", other)

    def __le__(self, other: Operand) -> Node:
        return self.apply("less_equal", other)

    def __gt__(self, other: Operand) -> Node:
        return self.graph.apply("less", other, self)

    def __ge__(self, other: Operand) -> Node:
        return self.graph.apply("less_equal", other, self)

    def equals(self, other: Operand) -> Node:
        return self.apply("equal", other)

    def differs(self, other: Operand) -> Node:
        return self.apply("not_equal", other)

    def __and__(self, other: Node) -> Node:
        if self.constant is not None:
            return other if self.constant else self
        return self.apply("logical_and", other) if other.constant is None else other & self

    def __or__(self, other: Node) -> Node:
        if self.constant is not None:
            return self if self.constant else other
        return self.apply("logical_or", other) if other.constant is None else other | self

    def __invert__(self) -> Node:
        return self.apply("logical_not") if self.constant is None else self.graph.node(not self.constant)

    def select(self, yes: Operand, no: Operand) -> Node:
        if self.constant is not None or yes is no:
            return self.graph.node(no if self.constant == 0 else yes)
        return self.apply("select", yes, no)


Operand = Union[Node, float]


def address_of(numbers: array[float]) -> int:
    return numbers.buffer_info()[0]


class Graph:
    def __init__(self) -> None:
        self._nodes: dict[str, Node] = {}
        self._checks: dict[str, str] = {}
        self._tables: dict[bytes, int] = {}
        # Where each input comes from.
        self.uniforms: list[Any] = []
        self.varying: dict[Any, Node] = {}
        self.outputs: list[Node] = []
        self.uses_numpy = False
        # Where the walk is: under which condition, and at which `file:line`.
        self.path = self.node(True)
        self.place = ""

    def _make(self, text: str, constant: float | None = None) -> Node:
        node = self._nodes.get(text)
        if node is None:
            node = self._nodes[text] = Node(self, f"%{len(self._nodes)}", constant)
        return node

    def node(self, value: Operand) -> Node:
        return value if isinstance(value, Node) else self._make(f"constant {float(value)!r}", float(value))

    def apply(self, op: str, *operands: Operand) -> Node:
        return self._make(" ".join([op, *[self.node(operand).label for operand in operands]]))

    def uniform(self, meaning: Any) -> Node:
        self.uniforms.append(meaning)
        return self._make(f'input "u{len(self.uniforms) - 1}"')

    def input(self, meaning: Hashable) -> Node:
        if meaning not in self.varying:
            self.varying[meaning] = self._make(f'input "v{len(self.varying)}"')
        return self.varying[meaning]

    def with_table(self, op: str, table: array[float], operand: Node) -> Node:
        number = self._tables.setdefault(table.tobytes(), len(self._tables))
        return self._make(f"{op} @{number} {operand.label}")

    def require(self, holds: Node, otherwise: str) -> None:
        """Sends the call to CPython if, for any dof on the current path, `holds` does not."""
        holds = ~self.path | holds
        if holds.constant != 1:
            self._checks.setdefault(holds.label, f"{self.place}: {otherwise}")

    @property
    def reasons(self) -> list[str]:
        """What it means if each check fails."""
        return list(self._checks.values())

    def certain_failure(self) -> str | None:
        return self._checks.get(self.node(False).label)

    def input_names(self) -> tuple[list[str], list[str]]:
        return [f"u{i}" for i in range(len(self.uniforms))], [f"v{i}" for i in range(len(self.varying))]

    def identity(self) -> Hashable:
        """Equal for graphs that one kernel serves, and quicker to make than the text."""
        outputs = tuple(node.label for node in self.outputs)
        return tuple(self._nodes), tuple(self._checks), tuple(self._tables), outputs

    def text(self) -> str:
        names = " ".join(f'"{name}"' for group in self.input_names() for name in group)
        lines = ["deckfn-ir 1", 'function "callback"', f"inputs [ {names} ]"]
        for table, number in self._tables.items():
            lines.append(f"table @{number} [ {' '.join(map(repr, array('d', table)))} ]")
        lines += [f"{node.label} = {text}" for text, node in self._nodes.items()]
        # Equal graphs share a kernel but not their reasons, so a check's line is its place among those.
        lines += [f'check {label} "" "reasons:{line}:1"' for line, label in enumerate(self._checks, 1)]
        lines += [f"output {node.label}" for node in self.outputs]
        return "\n".join([*lines, "end\n"])
