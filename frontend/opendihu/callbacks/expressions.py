"""Walks the expressions of a loop's body."""

from __future__ import annotations

import ast
import operator
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from types import (
    FunctionType,
    MemberDescriptorType,
    MethodDescriptorType,
    MethodType,
    ModuleType,
    SimpleNamespace,
)
from typing import Any

from . import costs, library, limits, names, scalars
from .arguments import Dofs, Values
from .graph import Deferred, Node, Unsupported
from .indexing import Sweep
from .recipe import Known, ask, attribute, compute, is_array
from .scalars import Number
from .values import (
    Items,
    Value,
    Zipped,
    broadcast,
    describe,
    elements,
    has_length,
    is_number,
    is_plain_known,
    merge,
    number_of,
    plain_knowns,
    sequence_kind,
    settle,
)

# What Python does with uniform operands, and what a kernel does with varying ones.
_OPERATORS: dict[type, tuple[Callable[..., Any], Callable[..., Number]]] = {
    ast.Add: (operator.add, scalars.add),
    ast.Sub: (operator.sub, scalars.subtract),
    ast.Mult: (operator.mul, scalars.multiply),
    ast.Div: (operator.truediv, scalars.divide),
    ast.FloorDiv: (operator.floordiv, scalars.floor_divide),
    ast.Mod: (operator.mod, scalars.modulo),
    ast.Pow: (operator.pow, scalars.power),
    ast.BitAnd: (operator.and_, scalars.logical(Node.__and__)),
    ast.BitOr: (operator.or_, scalars.logical(Node.__or__)),
    ast.BitXor: (operator.xor, scalars.logical(Node.differs)),
    ast.USub: (operator.neg, scalars.negate),
    ast.UAdd: (operator.pos, scalars.positive),
    ast.Invert: (operator.invert, scalars.invert),
    ast.Lt: (operator.lt, scalars.comparison(Node.__lt__)),
    ast.LtE: (operator.le, scalars.comparison(Node.__le__)),
    ast.Gt: (operator.gt, scalars.comparison(Node.__gt__)),
    ast.GtE: (operator.ge, scalars.comparison(Node.__ge__)),
    ast.Eq: (operator.eq, scalars.comparison(Node.equals)),
    ast.NotEq: (operator.ne, scalars.comparison(Node.differs)),
}
_ORDINARY_LOOKUPS: list[Any] = [
    kind.__getattribute__ for kind in (object, type, tuple, list, set, dict, SimpleNamespace)
]
_HARMLESS_DESCRIPTORS = (FunctionType, MemberDescriptorType, MethodDescriptorType, staticmethod)


@dataclass(eq=False)
class Scope:
    """The variables of one call, as far as the walk has come."""

    filename: str
    own: set[str]
    enclosing: Callable[[str], Value]
    variables: dict[str, Value] = field(default_factory=dict)

    def look_up(self, name: str) -> Value:
        if name in self.variables:
            return self.variables[name]
        if name in self.own:
            raise Unsupported(f"'{name}' is read before it is set, so it may carry a value from dof to dof")
        return self.enclosing(name)


def _is_stored(owner: Any, name: str) -> bool:
    """Whether reading the attribute runs none of the script's code."""
    kind = type(owner)
    if kind.__getattribute__ not in _ORDINARY_LOOKUPS:
        return False
    for base in owner.__mro__ + kind.__mro__ if issubclass(kind, type) else kind.__mro__:
        if name in vars(base):
            found = type(vars(base)[name])
            return (
                found in _HARMLESS_DESCRIPTORS
                or found.__name__ == "_tuplegetter"
                or not hasattr(found, "__get__")
            )
    return not hasattr(kind, "__getattr__") or name in (vars(owner) if kind.__dictoffset__ else ())


def attribute_of(owner: Known, name: str) -> Known:
    is_size = is_array(owner.value) and name in ("shape", "size", "ndim")
    if type(owner.value) is not ModuleType and not is_size and not ask(_is_stored, owner, Known(name)):
        raise Unsupported(f"the attribute '{name}' is computed")
    return attribute(owner, name)


def _library_name(function: Known) -> str | None:
    """A bound method is a new object each time, and one of the script's functions is guarded by its code."""
    name = library.name_of(function.value)
    if name and not name.startswith(("dict.", "scipy.stats.")):
        function.pin()
    elif type(function.value) is not FunctionType:
        ask(library.name_of, function)
    return name


def _tuple_of(*items: Any) -> tuple[Any, ...]:
    return items


def _list_of(*items: Any) -> list[Any]:
    return list(items)


class Expressions:
    def __init__(self, sweep: Sweep, scope: Scope) -> None:
        self.sweep = sweep
        self.graph = sweep.graph
        self.scope = scope
        self._walked = 0
        # An estimate of CPython's time for one turn.
        self.work = 0.0

    def call_function(self, function: Value, arguments: list[Value], keywords: dict[str, Value]) -> Value:
        """Walks a function of the script's own, which takes statements."""
        raise NotImplementedError

    def visit(self, node: ast.expr | ast.stmt) -> Any:
        self._walked += 1
        self.work += costs.NODE
        if self._walked > limits.WALKED_NODES:
            raise Unsupported(f"the loop's body unrolls to more than {limits.WALKED_NODES} steps")
        method = getattr(self, f"on_{type(node).__name__}", None)
        if isinstance(node, ast.stmt):
            self.graph.place = f"{os.path.basename(self.scope.filename)}:{node.lineno}"
        if method is None:
            raise Unsupported(f"kernels have no `{type(node).__name__.lower()}`")
        return self.sweep.wrap(method(node))

    def truth(self, value: Value) -> Node:
        if isinstance(value, Known) and (has_length(value.value) or is_plain_known(value)):
            return self.graph.node(ask(bool, value))
        if isinstance(value, Known) and type(value.value) in (FunctionType, SimpleNamespace):
            return self.graph.node(True)
        return scalars.truth(number_of(self.graph, value))

    def _on_path(self, test: Node, walk: Callable[[], Value]) -> Value | None:
        outer = self.graph.path
        self.graph.path = outer & test
        try:
            return walk()
        except Deferred as reason:
            self.graph.require(self.graph.node(False), str(reason))
            return None
        finally:
            self.graph.path = outer

    def choose(self, test: Node, yes: Callable[[], Value], no: Callable[[], Value]) -> Value:
        if test.constant is not None:
            return yes() if test.constant else no()
        return settle(merge(test, self._on_path(test, yes), self._on_path(~test, no)))

    def operate(self, op: ast.AST, *operands: Value) -> Value:
        if type(op) not in _OPERATORS:
            raise Unsupported(f"kernels have no operator `{type(op).__name__}`")
        uniform, varying = _OPERATORS[type(op)]
        knowns = plain_knowns(list(operands))
        if knowns:
            return compute(uniform, *knowns)
        if "array" in map(sequence_kind, operands):
            return broadcast(self.graph, varying, *operands)
        if isinstance(op, ast.operator) and any(
            isinstance(x, Number) and x.whole.constant == 0 for x in operands
        ):
            operands = tuple(map(_huge_integer_as_float, operands))
        return varying(*[number_of(self.graph, operand) for operand in operands])

    def on_Constant(self, node: ast.Constant) -> Value:
        return Known(node.value, True)

    def on_Name(self, node: ast.Name) -> Value:
        return settle(self.scope.look_up(node.id))

    def on_Attribute(self, node: ast.Attribute) -> Value:
        owner = self.visit(node.value)
        if not isinstance(owner, Known):
            raise Unsupported(f"the attribute '{node.attr}' of something that varies")
        return attribute_of(owner, node.attr)

    def on_BinOp(self, node: ast.BinOp) -> Value:
        return self.operate(node.op, self.visit(node.left), self.visit(node.right))

    def on_UnaryOp(self, node: ast.UnaryOp) -> Value:
        operand = self.visit(node.operand)
        return self._negation(operand) if isinstance(node.op, ast.Not) else self.operate(node.op, operand)

    def _negation(self, value: Value) -> Value:
        test = ~self.truth(value)
        return scalars.boolean(test) if test.constant is None else Known(bool(test.constant))

    def on_BoolOp(self, node: ast.BoolOp, position: int = 0) -> Value:
        first: Value = self.visit(node.values[position])
        if position + 1 == len(node.values):
            return first
        goes_on = self.truth(first) if isinstance(node.op, ast.And) else ~self.truth(first)
        return self.choose(goes_on, lambda: self.on_BoolOp(node, position + 1), lambda: first)

    def on_IfExp(self, node: ast.IfExp) -> Value:
        test = self.truth(self.visit(node.test))
        return self.choose(test, lambda: self.visit(node.body), lambda: self.visit(node.orelse))

    def on_Compare(self, node: ast.Compare, position: int = 0, left: Value | None = None) -> Value:
        left = self.visit(node.left) if left is None else left
        right = self.visit(node.comparators[position])
        outcome = self._compare(node.ops[position], left, right)
        if position + 1 == len(node.ops):
            return outcome
        return self.choose(
            self.truth(outcome), lambda: self.on_Compare(node, position + 1, right), lambda: outcome
        )

    def _compare(self, op: ast.cmpop, left: Value, right: Value) -> Value:
        if isinstance(op, (ast.IsNot, ast.NotIn)):
            return self._negation(
                self._compare(ast.Is() if isinstance(op, ast.IsNot) else ast.In(), left, right)
            )
        if isinstance(op, ast.Is):
            if isinstance(left, Known) and isinstance(right, Known):
                return compute(operator.is_, left, right)
            if any(isinstance(side, Known) and side.value is None for side in (left, right)):
                return Known(False)
            raise Unsupported("`is` of something that varies")
        if not isinstance(op, ast.In):
            return self.operate(op, left, right)
        if isinstance(left, Known) and isinstance(right, Known) and is_plain_known(left):
            if type(right.value) is dict or is_plain_known(right):
                return compute(operator.contains, right, left)
        return self.sweep.contains(right, left)

    def _sequence(self, kind: type, items: list[Value]) -> Value:
        knowns = [item for item in items if isinstance(item, Known)]
        if len(knowns) == len(items):
            return compute(_tuple_of if kind is tuple else _list_of, *knowns)
        return Items(kind.__name__, items)

    def on_Tuple(self, node: ast.Tuple) -> Value:
        return self._sequence(tuple, [self.visit(item) for item in node.elts])

    def on_List(self, node: ast.List) -> Value:
        return self._sequence(list, [self.visit(item) for item in node.elts])

    def on_Slice(self, node: ast.Slice) -> Value:
        parts = [
            self.visit(part) if part else Known(None, True) for part in (node.lower, node.upper, node.step)
        ]
        knowns = plain_knowns(parts)
        if not knowns:
            raise Unsupported("a slice that varies")
        return compute(slice, *knowns)

    def on_Subscript(self, node: ast.Subscript) -> Value:
        return self.subscript(self.visit(node.value), self.visit(node.slice))

    def subscript(self, container: Value, index: Value) -> Value:
        if isinstance(container, Known) and not has_length(container.value):
            raise Unsupported(f"kernels do not read the entries of {describe(container)}")
        if isinstance(container, Known) and isinstance(index, Known) and is_plain_known(index):
            return compute(operator.getitem, container, index)
        if sequence_kind(container) == "array" and is_number(index):
            if True in number_of(self.graph, index).boolean:
                raise Unsupported("a bool as the index of an array selects all of it or none")
        if isinstance(container, Items) and container.kind != "iterator":
            if isinstance(index, Known) and is_plain_known(index):
                found = ask(operator.getitem, Known(range(len(container.items))), index)
                if isinstance(found, range):
                    return Items(container.kind, [container.items[i] for i in found])
                return container.items[found]
        if sequence_kind(container) == "array" and sequence_kind(index) == "tuple":
            for part in elements(index):
                container = self.subscript(
                    container, part if is_number(part) else number_of(self.graph, part)
                )
            return container
        return self.sweep.read(container, index)

    def bind(self, target: ast.expr, value: Value) -> None:
        if isinstance(target, ast.Name):
            if target.id not in self.scope.own:
                raise Unsupported(f"the loop changes '{target.id}', which is not a local variable")
            if isinstance(value, Zipped) or sequence_kind(value) == "iterator":
                raise Unsupported("an iterator is kept in a variable")
            self.scope.variables[target.id] = value
        elif isinstance(target, (ast.Tuple, ast.List)) and not any(
            isinstance(x, ast.Starred) for x in target.elts
        ):
            items = elements(value)
            if len(items) != len(target.elts):
                raise Deferred("it raises ValueError")
            for i, part in enumerate(target.elts):
                self.bind(part, items[i])
        elif isinstance(target, ast.Subscript) and isinstance(self.visit(target.value), Values):
            self.sweep.store(self.visit(target.slice), value)
        else:
            raise Unsupported("the loop changes an object other than the values")

    def _comprehend(self, element: ast.expr, parts: list[ast.comprehension], found: list[Value]) -> None:
        if not parts:
            found.append(self.visit(element))
            return
        for item in elements(self.visit(parts[0].iter)):
            self.bind(parts[0].target, item)
            tests = (self.truth(self.visit(test)).constant for test in parts[0].ifs)
            outcome = next((test for test in tests if test != 1), 1)
            if outcome is None:
                raise Unsupported("a comprehension whose length varies")
            if outcome:
                self._comprehend(element, parts[1:], found)

    def on_ListComp(self, node: ast.ListComp | ast.GeneratorExp) -> Value:
        if isinstance(node, ast.GeneratorExp) and any(isinstance(x, ast.Lambda) for x in ast.walk(node)):
            raise Unsupported("a generator makes functions, which see its variables as it goes")
        outer = self.scope
        self.scope = Scope(
            outer.filename, names.assigned(part.target for part in node.generators), outer.look_up
        )
        found: list[Value] = []
        try:
            self._comprehend(node.elt, node.generators, found)
        finally:
            self.scope = outer
        return self._sequence(list, found) if isinstance(node, ast.ListComp) else Items("iterator", found)

    on_GeneratorExp = on_ListComp

    def on_Call(self, node: ast.Call) -> Value:
        function = self.visit(node.func)
        arguments = [self.visit(argument) for argument in node.args]
        keywords = {keyword.arg or "**": self.visit(keyword.value) for keyword in node.keywords}
        name = _library_name(function) if isinstance(function, Known) else None
        self.work += costs.of_call(name)
        if name is None:
            return self.call_function(function, arguments, keywords)
        if name in ("len", "zip", "enumerate"):
            return self._call_on_sequences(name, arguments, keywords)
        knowns = plain_knowns([*arguments, *keywords.values()])
        is_getter = name in ("dict.get", "dict.items", "dict.keys", "dict.values")
        if knowns is None or not (
            is_getter or library.is_pure(name, function.value, len(arguments), set(keywords))
        ):
            return library.lower_call(self.graph, name, arguments, keywords)
        named = {key: knowns[len(arguments) + i] for i, key in enumerate(keywords)}
        is_bound = is_getter or type(function.value) is MethodType
        return compute(function if is_bound else function.value, *knowns[: len(arguments)], **named)

    def _call_on_sequences(self, name: str, arguments: list[Value], keywords: dict[str, Value]) -> Value:
        if name == "zip" and not keywords:
            return Zipped(arguments)
        if name == "enumerate" and 1 <= len(arguments) + len(keywords) <= 2 and keywords.keys() <= {"start"}:
            start = [*arguments[1:], *keywords.values(), Known(0)][0]
            if arguments and isinstance(start, Known) and type(start.value) is int:
                return Zipped(arguments[:1], start.pin())
        if name == "len" and len(arguments) == 1 and not keywords:
            sized = arguments[0]
            if isinstance(sized, (Values, Dofs)):
                return Known(len(sized))
            if isinstance(sized, Known) and has_length(sized.value):
                return compute(len, sized)
            if isinstance(sized, Items) and sized.kind != "iterator":
                return Known(len(sized.items))
        raise Unsupported(
            f"kernels do not have {name} of {describe(arguments[0]) if arguments else 'nothing'}"
        )


def _huge_integer_as_float(value: Value) -> Value:
    """As Python does when the other operand is a float."""
    is_huge = (
        isinstance(value, Known) and type(value.value) is int and abs(value.value) >= limits.EXACT_INTEGERS
    )
    return compute(float, value) if is_huge and isinstance(value, Known) else value
