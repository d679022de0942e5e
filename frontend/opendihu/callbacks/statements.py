"""Walks the statements of a loop's body, and of the script's functions that it calls."""

from __future__ import annotations

import ast
import builtins
import inspect
import operator
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from types import FunctionType, MethodType
from typing import Any, NamedTuple

from . import limits, names
from .expressions import Expressions, Scope
from .graph import Deferred, Node, Unsupported
from .indexing import Sweep
from .recipe import Known, ask, attribute, compute, spelled
from .scalars import Number
from .source import definition_of
from .values import Value, describe, elements, is_number, merge, settle

SUSPENDS = inspect.CO_GENERATOR | inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR


class State(NamedTuple):
    """The dofs that reach some point of the code, and their variables there."""

    path: Node
    variables: dict[str, Value]


@dataclass
class Exits:
    """The ways out of the innermost function and loop. None where a kernel cannot leave that way."""

    returns: list[tuple[Node, Value]] | None = None
    breaks: list[State] | None = None
    continues: list[State] = field(default_factory=list)


@dataclass(eq=False)
class Function:
    node: ast.FunctionDef | ast.Lambda
    filename: str
    own: set[str]
    enclosing: Callable[[str], Value]
    defaults: dict[str, Value]


def _cell(function: FunctionType, position: int) -> Any:
    try:
        return (function.__closure__ or ())[position].cell_contents
    except ValueError:
        raise Deferred("it raises NameError") from None


@spelled("{}[{}]")
def _variable(variables: Mapping[str, Any], name: str) -> Any:
    if name not in variables:
        raise Deferred("it raises NameError")
    return variables[name]


@spelled("{0}.__globals__[{1}] if {1} in {0}.__globals__ else __builtins__[{1}]")
def _global(function: FunctionType, name: str) -> Any:
    space = function.__globals__
    return space[name] if name in space else _variable(vars(builtins), name)


def surroundings(function: Known, variables: Known | None) -> Callable[[str], Value]:
    """Looks a name up as the function would now. `variables` are those of its frame, if it is running."""
    code = function.value.__code__

    def look_up(name: str) -> Value:
        if name in code.co_freevars:
            return compute(_cell, function, Known(code.co_freevars.index(name)))
        if variables and (name in code.co_varnames or name in code.co_cellvars):
            return compute(_variable, variables, Known(name))
        return compute(_global, function, Known(name))

    return look_up


def _defaults(arguments: ast.arguments, positional: list[Value], named: dict[str, Value]) -> dict[str, Value]:
    order = [parameter.arg for parameter in arguments.posonlyargs + arguments.args]
    return dict(zip(reversed(order), reversed(positional)), **named)


def _script_function(known: Known) -> Function:
    function = known.value
    name = getattr(function, "__name__", None) or describe(known)
    if type(function) is not FunctionType:
        raise Unsupported(f"{name} is not among the functions that kernels have")
    code = attribute(known, "__code__").pin()
    if code.co_filename.startswith(os.path.dirname(os.__file__) + os.sep) or "-packages/" in code.co_filename:
        raise Unsupported(f"{function.__module__}.{name} is not among the functions that kernels have")
    if code.co_flags & SUSPENDS:
        raise Unsupported(f"{name} is a generator")
    node, _, _, filename = definition_of(function)
    last, by_name = attribute(known, "__defaults__"), attribute(known, "__kwdefaults__")
    positional = [] if last.value is None else elements(last)
    keys = () if by_name.value is None else ask(tuple, by_name)
    named: dict[str, Value] = {key: compute(operator.getitem, by_name, Known(key)) for key in keys}
    own = {*code.co_varnames, *code.co_cellvars}
    return Function(node, filename, own, surroundings(known, None), _defaults(node.args, positional, named))


def _bind_arguments(
    function: Function, arguments: list[Value], keywords: dict[str, Value]
) -> dict[str, Value]:
    declared = function.node.args
    if declared.vararg or declared.kwarg or "**" in keywords:
        raise Unsupported("a call with `*` or `**`")
    every = names.parameters(declared)
    by_keyword = every[max(len(arguments), len(declared.posonlyargs)) :]
    bound = {**function.defaults, **dict(zip(every, arguments)), **keywords}
    too_many = len(arguments) > len(declared.posonlyargs + declared.args)
    if too_many or keywords.keys() - by_keyword or len(bound) != len(every):
        raise Deferred("it raises TypeError")
    return bound


class Statements(Expressions):
    def __init__(self, sweep: Sweep, scope: Scope) -> None:
        super().__init__(sweep, scope)
        self._exits = Exits()
        self._depth = 0

    def walk(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            path = self.graph.path
            if path.constant == 0:
                return
            try:
                self.visit(statement)
            except Deferred as reason:
                self.graph.path = path
                self.graph.require(self.graph.node(False), str(reason))
                self._leave()

    def _leave(self) -> State:
        state = State(self.graph.path, dict(self.scope.variables))
        self.graph.path = self.graph.node(False)
        return state

    def _join(self, states: list[State]) -> None:
        def both(a: State, b: State) -> State:
            if a.path.constant == 0 or b.path.constant == 0:
                return b if a.path.constant == 0 else a
            every = {**a.variables, **b.variables}
            merged = {name: merge(a.path, a.variables.get(name), b.variables.get(name)) for name in every}
            return State(a.path | b.path, merged)

        self.graph.path, self.scope.variables = reduce(both, states)

    def on_If(self, node: ast.If) -> None:
        test = self.truth(self.visit(node.test))
        if test.constant is not None:
            self.walk(node.body if test.constant else node.orelse)
            return
        before = self._leave()
        starts = [before.path & test, before.path & ~test]
        ends, works, work_before = [], [], self.work
        for i, branch in enumerate((node.body, node.orelse)):
            self.graph.path, self.scope.variables, self.work = starts[i], dict(before.variables), work_before
            self.walk(branch)
            ends.append(self._leave())
            works.append(self.work)
        # Most dofs may take the cheaper way.
        self.work = min(works)
        self._join(ends)
        if ends[0].path is starts[0] and ends[1].path is starts[1]:
            self.graph.path = before.path

    def on_For(self, node: ast.For) -> None:
        self.run_for(node, self.visit(node.iter))

    def run_for(self, node: ast.For, iterable: Value) -> None:
        items = elements(iterable)
        outer = self._exits
        breaks: list[State] = []
        try:
            for item in items:
                self._exits = Exits(outer.returns, breaks)
                self.bind(node.target, item)
                self.walk(node.body)
                self._join([self._leave(), *self._exits.continues])
        finally:
            self._exits = outer
        self.walk(node.orelse)
        self._join([self._leave(), *breaks])

    def on_Continue(self, node: ast.Continue) -> None:
        self._exits.continues.append(self._leave())

    def on_Break(self, node: ast.Break) -> None:
        if self._exits.breaks is None:
            raise Unsupported("`break` ends the loop over dofs")
        self._exits.breaks.append(self._leave())

    def on_Return(self, node: ast.Return) -> None:
        if self._exits.returns is None:
            raise Unsupported("`return` ends the loop over dofs")
        value = self.visit(node.value) if node.value else Known(None)
        self._exits.returns.append((self._leave().path, value))

    def on_Raise(self, node: ast.Raise) -> None:
        raise Deferred("it raises")

    def on_Assert(self, node: ast.Assert) -> None:
        self.graph.require(self.truth(self.visit(node.test)), "an assertion fails")

    def on_Pass(self, node: ast.Pass | ast.Global | ast.Nonlocal) -> None:
        """The declarations have had their effect on which variables are the scope's own."""

    on_Global = on_Nonlocal = on_Pass

    def on_Expr(self, node: ast.Expr) -> None:
        self.visit(node.value)

    def on_Assign(self, node: ast.Assign) -> None:
        value = self.visit(node.value)
        for target in node.targets:
            self.bind(target, value)

    def on_AnnAssign(self, node: ast.AnnAssign) -> None:
        if node.value:
            self.bind(node.target, self.visit(node.value))

    def on_AugAssign(self, node: ast.AugAssign) -> None:
        old = self.visit(node.target)
        if isinstance(old, Number) and old.may_be_array:
            raise Unsupported("an array without dimensions, as numpy.where gives, is changed in place")
        if not is_number(old) or (isinstance(old, Known) and hasattr(type(old.value), "__iadd__")):
            raise Unsupported(f"{describe(old)} is changed in place")
        self.bind(node.target, self.operate(node.op, old, self.visit(node.value)))

    def on_Lambda(self, node: ast.Lambda | ast.FunctionDef) -> Function:
        suspends = any(isinstance(inner, (ast.Yield, ast.YieldFrom)) for inner in ast.walk(node))
        if suspends or getattr(node, "decorator_list", None) or any(node.args.kw_defaults):
            raise Unsupported("a function that is defined in the loop is not a plain one")
        defaults = _defaults(node.args, [self.visit(default) for default in node.args.defaults], {})
        return Function(node, self.scope.filename, names.own_variables(node), self.scope.look_up, defaults)

    def on_FunctionDef(self, node: ast.FunctionDef) -> None:
        self.bind(ast.Name(node.name, ast.Store()), self.on_Lambda(node))

    def call_function(self, function: Value, arguments: list[Value], keywords: dict[str, Value]) -> Value:
        if isinstance(function, Known) and type(function.value) is MethodType:
            arguments = [attribute(function, "__self__"), *arguments]
            function = attribute(function, "__func__")
        if isinstance(function, Known):
            function = _script_function(function)
        if not isinstance(function, Function):
            raise Unsupported("the function that is called varies")
        if self._depth >= limits.INLINED_CALLS:
            raise Unsupported(f"calls are nested more than {limits.INLINED_CALLS} deep")
        variables = _bind_arguments(function, arguments, keywords)
        body = function.node.body
        returns: list[tuple[Node, Value]] = []
        caller = self.scope, self._exits, self.graph.path, self.graph.place
        self.scope, self._exits = (
            Scope(function.filename, function.own, function.enclosing, variables),
            Exits(returns),
        )
        self._depth += 1
        ending = ast.Return(
            None if isinstance(body, list) else body, lineno=function.node.lineno, col_offset=0
        )
        self.walk([*body, ending] if isinstance(body, list) else [ending])
        self._depth -= 1
        if len(returns) > 1:
            # A function that outlives the call would see the variables of just one of the ways out.
            self.scope.variables = {}
        self.scope, self._exits, self.graph.path, self.graph.place = caller
        if not returns:
            raise Deferred("a function that it calls raises")
        value = returns[-1][1]
        for path, earlier in reversed(returns[:-1]):
            value = merge(path, earlier, value)
        return settle(value)
