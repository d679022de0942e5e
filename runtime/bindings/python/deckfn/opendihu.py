"""Compiled callbacks for an unmodified OpenDiHu."""

from __future__ import annotations

import functools
import threading
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

from ._opendihu.arguments import Dofs, Values
from ._opendihu.callback import UNDECORATED, Callback, takes_six_arguments
from ._opendihu.kernels import Compiler
from ._opendihu.limits import CACHED_LOOPS

__all__ = ["compiled"]

Function = TypeVar("Function", bound=Callable[..., Any])


@functools.cache
def _compiler() -> Compiler:
    # The package imports this module.
    from . import _library_path

    return Compiler(str(_library_path()))


def compiled(function: Function) -> Function:
    """Makes a `PrescribedValues` callback run its loops over dofs as vector kernels.

    The result is a plain function with the same signature, as OpenDiHu requires. A loop that cannot be
    compiled, or is too short to gain from it, runs as written. After each call, the attribute
    `cpython_reason` says why one did, or is None.
    """
    positional_count = 6 if takes_six_arguments(function) else 7
    # Instances of a block share the function, and are told apart only by their sizes.
    callbacks: dict[tuple[int, int], Callback] = {}
    resting: dict[Any, Iterator[str]] = {}
    not_resting: Iterator[str] = iter(())
    lock = threading.Lock()

    def call_with_kernels(arguments: tuple[Any, ...]) -> Any:
        values, dofs, argument = arguments[-3:]
        dof_count = arguments[0] if type(arguments[0]) is int else len(dofs)
        callback = callbacks.get((dof_count, len(values)))
        if not callback:
            if len(callbacks) >= CACHED_LOOPS:
                callbacks.clear()
                resting.clear()
            callback = Callback(function, _compiler(), (Values(len(values)), Dofs()), dof_count)
            callbacks[dof_count, len(values)] = callback
        callback.values.items, callback.dofs.items = values, dofs
        try:
            return callback(arguments[:-3], argument)
        finally:
            attributes["cpython_reason"], resting[dof_count] = callback.reason, callback.resting

    @functools.wraps(function)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        try:
            reason = next(resting.get(arguments[0], not_resting), None)
        except (IndexError, TypeError):
            reason = None
        if reason is None:
            usual = len(arguments) == positional_count and not keywords
            if usual and type(arguments[-3]) is type(arguments[-2]) is list and lock.acquire(False):
                try:
                    return call_with_kernels(arguments)
                finally:
                    lock.release()
            reason = "it was not called as OpenDiHu calls it"
        attributes["cpython_reason"] = reason or None
        return function(*arguments, **keywords)

    attributes = vars(wrapper)
    attributes.update({UNDECORATED: function, "cpython_reason": None})
    return cast(Function, wrapper)
