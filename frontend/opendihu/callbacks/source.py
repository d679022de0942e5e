"""Finds the syntax tree of a function, and proves that it is the one that the function was compiled from."""

from __future__ import annotations

import ast
import linecache
import warnings
from collections.abc import Hashable, Iterator
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any, NamedTuple

from . import names
from .graph import Unsupported


class Definition(NamedTuple):
    node: ast.FunctionDef | ast.Lambda
    # The statement of the module that holds it.
    outermost: ast.stmt
    # The module's own, which have a say in the bytecode of its functions.
    imports: tuple[ast.stmt, ...]
    filename: str


def compile_quietly(tree: ast.Module, filename: str) -> CodeType:
    """Whatever the source deserves to be warned of, it has been."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return compile(tree, filename, "exec", dont_inherit=True)


def codes_in(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from codes_in(constant)


def first_line(node: ast.FunctionDef | ast.Lambda) -> int:
    decorators = node.decorator_list if isinstance(node, ast.FunctionDef) else []
    return decorators[0].lineno if decorators else node.lineno


def _behaviour(code: CodeType) -> Hashable:
    """All of a code object but its places: a host that runs a script as a string may have shifted them."""
    constants = tuple(_behaviour(x) if isinstance(x, CodeType) else repr(x) for x in code.co_consts)
    labels = code.co_name, code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
    return code.co_code, constants, labels, code.co_argcount, code.co_kwonlyargcount


@lru_cache(maxsize=16)
def _definitions(text: str, filename: str) -> dict[Hashable, list[Definition]]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(text)
        module = compile_quietly(tree, filename)
    except (SyntaxError, ValueError):
        return {}
    found_imports = [node for node in names.in_scope(tree) if isinstance(node, (ast.Import, ast.ImportFrom))]
    imports = tuple(sorted(found_imports, key=lambda node: node.lineno))
    by_place: dict[tuple[str, int], list[Definition]] = {}
    for outermost in tree.body:
        for node in ast.walk(outermost):
            if isinstance(node, (ast.FunctionDef, ast.Lambda)):
                place = getattr(node, "name", "<lambda>"), first_line(node)
                by_place.setdefault(place, []).append(Definition(node, outermost, imports, filename))
    found: dict[Hashable, list[Definition]] = {}
    for code in codes_in(module):
        candidates = by_place.get((code.co_name, code.co_firstlineno), [])
        # Two lambdas on one line cannot be told apart.
        if len(candidates) == 1:
            found.setdefault(_behaviour(code), []).append(candidates[0])
    return found


@lru_cache(maxsize=1024)
def _definition(code: CodeType, filename: str, script: str) -> Definition | None:
    for name in (filename, script):
        candidates = _definitions("".join(linecache.getlines(name)), name).get(_behaviour(code))
        if candidates:
            return min(candidates, key=lambda found: abs(first_line(found.node) - code.co_firstlineno))
    return None


def definition_of(function: FunctionType) -> Definition:
    script: Any = function.__globals__.get("__file__")
    code = function.__code__
    found = _definition(code, code.co_filename, script if isinstance(script, str) else "")
    if found is None:
        raise Unsupported(f"the source of {function.__name__} is not at hand")
    return found
