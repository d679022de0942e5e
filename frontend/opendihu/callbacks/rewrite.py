"""Puts a hook before each of a callback's loops over dofs, and leaves all else as it is:

if not _deckfn.run_loop(0):
    values = _deckfn.as_list(values)
    for ...
"""

from __future__ import annotations

import ast
import copy
import os
from dataclasses import dataclass, field
from functools import lru_cache
from types import CodeType

from . import names
from .graph import Unsupported
from .source import Definition, codes_in, compile_quietly, first_line

HOOK = "_deckfn"
_INTROSPECTION = {"locals", "vars", "dir", "eval", "exec", "super", HOOK}


@dataclass(eq=False)
class Loop:
    node: ast.For
    # Whether it stands for `values[:] = [... for ...]`.
    fills_all: bool
    variables: set[str]
    # Whether the callback may read the values after it.
    read_later: bool = False


@dataclass
class Rewritten:
    code: CodeType
    loops: list[Loop] = field(default_factory=list)
    # Whether only the loops and `len` use the values, and the dofs, so that their stand-ins will do.
    takes_stand_ins: tuple[bool, bool] = (False, False)
    # Why it needs CPython for each dof whatever becomes of its loops.
    objection: str | None = None


def _as_loop(statement: ast.stmt) -> Loop | None:
    if isinstance(statement, ast.For):
        return Loop(statement, False, names.assigned([statement]))
    if not isinstance(statement, ast.Assign) or not isinstance(statement.value, ast.ListComp):
        return None
    target, part = statement.targets[0], statement.value.generators[0]
    is_whole = isinstance(target, ast.Subscript) and ast.dump(target.slice) == ast.dump(ast.Slice())
    if not is_whole or len(statement.targets) > 1 or len(statement.value.generators) > 1 or part.ifs:
        return None
    store = ast.copy_location(ast.Assign([target], statement.value.elt), statement)
    loop = ast.copy_location(ast.For(part.target, part.iter, [store], []), statement)
    return Loop(loop, True, names.assigned([part.target]))


def _measured(nodes: list[ast.AST]) -> set[int]:
    """The ids of the arguments of `len`."""
    calls = [x for x in nodes if isinstance(x, ast.Call) and getattr(x.func, "id", "") == "len"]
    return {id(argument) for call in calls for argument in call.args}


def _reads_entries(statements: list[ast.stmt], name: str) -> bool:
    nodes = [node for statement in statements for node in ast.walk(statement)]
    targets = [target for x in nodes if isinstance(x, ast.Assign) for target in x.targets]
    harmless = _measured(nodes) | {id(x.value) for x in targets if isinstance(x, ast.Subscript)}
    return any(isinstance(x, ast.Name) and x.id == name and id(x) not in harmless for x in nodes)


class _Rewriter:
    def __init__(self, function: ast.FunctionDef, filename: str, lists: list[str]) -> None:
        self.function = function
        self.filename = filename
        self.lists = lists
        self.loops: list[Loop] = []
        self.hooked: list[tuple[list[ast.stmt], int]] = []
        self.objections: list[str] = []

    def _object(self, node: ast.stmt | ast.expr, why: str) -> None:
        self.objections.append(f"{os.path.basename(self.filename)}:{node.lineno}: {why}")

    def _outside(self, statements: list[ast.stmt]) -> list[ast.AST]:
        inside = {id(node) for statement in statements for node in ast.walk(statement)}
        return [
            node for node in ast.walk(self.function) if id(node) not in inside and node is not self.function
        ]

    def _escaping(self, statement: ast.stmt, variables: set[str], following: list[ast.stmt]) -> set[str]:
        """A kernel does not set the loop's variables, so nothing else may look at them."""
        closures = [
            x for x in self._outside([statement]) if isinstance(x, (*names.FUNCTIONS, ast.GeneratorExp))
        ]
        captured = set().union(*map(names.read, closures))
        return (variables & captured) | names.read_before_assigned(following, variables)

    def find_loops(self, statements: list[ast.stmt], following: list[ast.stmt]) -> None:
        for position, statement in enumerate(statements):
            rest = statements[position + 1 :] + following
            if isinstance(statement, (ast.If, ast.With)):
                self.find_loops(statement.body, rest)
                self.find_loops(getattr(statement, "orelse", []), rest)
            elif not isinstance(statement, (ast.For, *names.FUNCTIONS)):
                for inner in names.in_scope(statement):
                    if isinstance(inner, ast.For) and self.lists[0] in names.read(inner):
                        self._object(inner, f"the loop is under `{type(statement).__name__.lower()}`")
            loop = _as_loop(statement)
            if not loop or self.lists[0] not in names.read(statement):
                continue
            escaping = set() if loop.fills_all else self._escaping(statement, loop.variables, rest)
            if escaping:
                self._object(statement, f"'{min(escaping)}' is set in the loop and used outside it")
            elif loop.node.orelse:
                self._object(statement, "the loop has an `else`")
            else:
                loop.read_later = _reads_entries(rest, self.lists[0])
                self.loops.append(loop)
                self.hooked.append((statements, position))

    def stand_ins(self) -> list[bool]:
        """Which of the lists nothing but the hooked loops and `len` uses."""
        outside = self._outside([statements[position] for statements, position in self.hooked])
        measured = _measured(outside)
        uses = [
            x for x in outside if isinstance(x, ast.Name) and x.id in self.lists and id(x) not in measured
        ]
        repeating = (ast.For, ast.While, *names.FUNCTIONS, *names.COMPREHENSIONS)
        repeated = {id(inner) for x in outside if isinstance(x, repeating) for inner in ast.walk(x)}
        single = {
            id(x.value)
            for x in outside
            if isinstance(x, ast.Subscript) and not isinstance(x.slice, ast.Slice)
        }
        for use in uses:
            if use.id == self.lists[0] and (id(use) in repeated or id(use) not in single):
                self._object(use, f"'{use.id}' is used other than in a `for` loop over dofs")
        unsuited = {use.id for use in uses} | names.assigned(self.function.body)
        return [name not in unsuited for name in self.lists]

    def add_hooks(self, stand_ins: list[bool]) -> None:
        lists = [
            f"    {name} = {HOOK}.as_list({name})\n" for i, name in enumerate(self.lists) if stand_ins[i]
        ]
        for number, (statements, position) in enumerate(self.hooked):
            hook = ast.parse(f"if not {HOOK}.run_loop({number}):\n{''.join(lists)}    pass").body[0]
            for node in ast.walk(hook):
                ast.copy_location(node, statements[position])
            assert isinstance(hook, ast.If)
            hook.body[-1], statements[position] = statements[position], hook
        self.function.args.kwonlyargs.append(ast.copy_location(ast.arg(HOOK), self.function))
        self.function.args.kw_defaults.append(None)


@lru_cache(maxsize=256)
def rewrite(definition: Definition, values_position: int) -> Rewritten:
    outermost, function = copy.deepcopy((definition.outermost, definition.node))
    if not isinstance(function, ast.FunctionDef):
        raise Unsupported("a lambda has no loop over dofs")
    positional = [parameter.arg for parameter in function.args.posonlyargs + function.args.args]
    lists = positional[values_position : values_position + 2]
    if len(lists) < 2:
        raise Unsupported("its parameters do not name the values and the dofs")
    introspection = names.read(function) & _INTROSPECTION
    if introspection:
        raise Unsupported(f"it uses `{min(introspection)}`")

    rewriter = _Rewriter(function, definition.filename, lists)
    rewriter.find_loops(function.body, [])
    stand_ins = rewriter.stand_ins()
    rewriter.add_hooks(stand_ins)
    module = compile_quietly(ast.Module([*definition.imports, outermost], []), definition.filename)
    place = function.name, first_line(function)
    code = next(code for code in codes_in(module) if (code.co_name, code.co_firstlineno) == place)
    objection = rewriter.objections[0] if rewriter.objections else None
    for loop in rewriter.loops if objection else []:
        loop.read_later = True
    return Rewritten(code, rewriter.loops, (stand_ins[0], stand_ins[1]), objection)
