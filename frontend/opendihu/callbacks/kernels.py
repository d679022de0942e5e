"""Compiles and runs graphs through the C ABI."""

from __future__ import annotations

import ctypes
import weakref
from array import array
from collections.abc import Callable, Hashable
from ctypes import POINTER, byref, c_char_p, c_int, c_size_t, c_void_p
from functools import partial
from typing import Any

from . import limits
from .graph import Deferred, Graph, Unsupported

_ERROR_DOMAIN = 4


class _Diagnostic(ctypes.Structure):
    _fields_ = [("severity", c_int), ("message", c_char_p), ("file", c_char_p), ("line", c_size_t)]


class Compiler:
    """`options` is the address of a `deckfn_options` that outlives the compiler, or 0."""

    def __init__(self, library_path: str, options: int = 0) -> None:
        self._library = library = ctypes.CDLL(library_path)
        self._options = options
        self._kernels: dict[Hashable, Kernel] = {}
        # The plans that fields share, by loop and by the lengths of the two lists.
        self.plans: dict[Hashable, list[Any]] = {}
        library.deckfn_last_error.restype = c_char_p
        library.deckfn_last_diagnostics.restype = POINTER(POINTER(_Diagnostic))
        library.deckfn_open_memory.argtypes = [c_char_p, c_size_t, c_char_p, c_void_p, c_void_p]
        library.deckfn_close.restype = library.deckfn_kernel_free.restype = None

    def cached(self, graph: Graph) -> Kernel | None:
        return self._kernels.get(graph.identity())

    def compile(self, graph: Graph) -> Kernel:
        text = graph.text().encode()
        uniform, varying = graph.input_names()
        inputs = ", ".join(uniform + [f"{name}[]" for name in varying]).encode()
        deck, handle = c_void_p(), c_void_p()
        failed = self._library.deckfn_open_memory(
            text, len(text), b"callback.dfir", self._options, byref(deck)
        )
        failed = failed or self._library.deckfn_compile(deck, b"callback", inputs, b"f", byref(handle))
        self._library.deckfn_close(deck)
        if failed:
            raise Unsupported(f"it does not compile: {_last_error(self._library).splitlines()[0]}")
        if len(self._kernels) >= limits.CACHED_KERNELS:
            self._kernels.clear()
        kernel = self._kernels[graph.identity()] = Kernel(self._library, handle)
        return kernel


def _last_error(library: ctypes.CDLL) -> str:
    return str(library.deckfn_last_error().decode(errors="replace"))


class Kernel:
    def __init__(self, library: ctypes.CDLL, handle: c_void_p) -> None:
        self._library = library
        self._handle = handle
        weakref.finalize(self, library.deckfn_kernel_free, handle).atexit = False

    def bound_to(self, count: int, inputs: array[int], outputs: array[int]) -> Callable[[], int]:
        """A call that gives the status. The arrays hold an address and a stride for each, and must last."""
        lists = [word for pairs in (inputs, outputs) for word in (pairs.buffer_info()[0], len(pairs) // 2)]
        return partial(self._library.deckfn_eval, self._handle, *map(c_size_t, [count, *lists]))

    def failure(self, status: int, reasons: list[str]) -> Deferred:
        if status == _ERROR_DOMAIN:
            return Deferred(reasons[self._library.deckfn_last_diagnostics()[0][0].line - 1])
        return Deferred(_last_error(self._library))
