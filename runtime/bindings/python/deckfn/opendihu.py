"""Compiled callbacks for an unmodified OpenDiHu."""

from __future__ import annotations

import functools
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

from ._opendihu.arguments import Dofs, Values
from ._opendihu.callback import UNDECORATED, Callback, takes_six_arguments
from ._opendihu.kernels import Compiler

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
    compiled runs as written. After each call, the attribute `cpython_reason` says why one did, or is None.
    """
    positional_count = 6 if takes_six_arguments(function) else 7
    callback: Callback | None = None
    # Instances of a block that share a function mostly share their dof numbers too.
    dofs = Dofs()
    lock = threading.Lock()

    @functools.wraps(function)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        nonlocal callback
        usual = len(arguments) == positional_count and not keywords
        if not (
            usual and type(arguments[-3]) is type(arguments[-2]) is list and lock.acquire(blocking=False)
        ):
            vars(wrapper)["cpython_reason"] = "it was not called as OpenDiHu calls it"
            return function(*arguments, **keywords)
        try:
            callback = callback or Callback(function, _compiler())
            *leading, values, dofs.items, argument = arguments
            return callback(tuple(leading), Values(len(values), items=values), dofs, argument)
        finally:
            vars(wrapper)["cpython_reason"] = callback and callback.reason
            lock.release()

    vars(wrapper).update({UNDECORATED: function, "cpython_reason": None})
    return cast(Function, wrapper)
