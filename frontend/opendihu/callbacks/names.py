"""Which variables some code reads and writes."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Iterator

COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)


def parameters(arguments: ast.arguments) -> list[str]:
    every = [
        *arguments.posonlyargs,
        *arguments.args,
        *arguments.kwonlyargs,
        arguments.vararg,
        arguments.kwarg,
    ]
    return [parameter.arg for parameter in every if parameter]


def in_scope(node: ast.AST) -> Iterator[ast.AST]:
    """The nodes whose names belong to the same scope. Inner functions are given, but not entered."""
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        if isinstance(node, ast.comprehension):
            pending += [node.iter, *node.ifs]
        elif not isinstance(node, FUNCTIONS):
            pending += ast.iter_child_nodes(node)


def assigned(nodes: Iterable[ast.AST]) -> set[str]:
    names = set()
    for node in (inner for outer in nodes for inner in in_scope(outer)):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            names.add(node.id)
        elif isinstance(node, ast.FunctionDef):
            names.add(node.name)
    return names


def own_variables(function: ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda) -> set[str]:
    body: list[ast.AST] = [*function.body] if isinstance(function.body, list) else [function.body]
    declarations = [node for node in ast.walk(function) if isinstance(node, (ast.Global, ast.Nonlocal))]
    declared = {name for node in declarations for name in node.names}
    return (assigned(body) | set(parameters(function.args))) - declared


def read(node: ast.AST) -> set[str]:
    """The variables of the enclosing scope that it may read, now or later."""
    if isinstance(node, ast.Name):
        return set() if isinstance(node.ctx, ast.Store) else {node.id}
    names = set().union(*map(read, ast.iter_child_nodes(node)))
    if isinstance(node, ast.AugAssign):
        return names | assigned([node.target])
    if isinstance(node, FUNCTIONS):
        return (names - own_variables(node)) | read(node.args)
    if isinstance(node, COMPREHENSIONS):
        return (names - assigned(part.target for part in node.generators)) | read(node.generators[0].iter)
    return names


def _surely_assigned(statements: list[ast.stmt]) -> set[str]:
    names: set[str] = set()
    for statement in statements:
        if isinstance(statement, ast.Assign):
            names |= assigned(target for target in statement.targets if not read(target))
        elif isinstance(statement, ast.If):
            names |= _surely_assigned(statement.body) & _surely_assigned(statement.orelse)
    return names


def read_before_assigned(statements: list[ast.stmt], names: set[str]) -> set[str]:
    """Those of `names` whose present values the statements may use."""
    found: set[str] = set()
    for statement in statements:
        if isinstance(statement, ast.For):
            found |= (read(statement.iter) | read(statement.target)) & names
            found |= read_before_assigned(statement.body, names - assigned([statement.target]))
            found |= read_before_assigned(statement.orelse, names)
        elif isinstance(statement, ast.If):
            found |= read(statement.test) & names
            found |= read_before_assigned(statement.body, names) | read_before_assigned(
                statement.orelse, names
            )
        else:
            found |= read(statement) & names
        names = names - _surely_assigned([statement])
    return found
