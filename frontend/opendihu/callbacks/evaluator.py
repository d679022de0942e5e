"""Runs a loop's kernel on the field's values, which change only if it succeeds."""

from __future__ import annotations

import ctypes
import sys
from array import array
from collections.abc import Callable
from typing import Any

from .graph import Deferred, Strided, Unsupported, address_of
from .indexing import Sweep
from .kernels import Kernel
from .scalars import YES

# What turns a double back into the object that the loop would have stored, for entries that are not floats.
Types = dict[tuple[int, int], Callable[[float], Any]]


def stored_types(sweep: Sweep) -> Types:
    """For a callback that reads the values again: an integer or a NumPy number behaves unlike a float."""
    types: Types = {}
    for entry, number in sweep.written.items():
        if number.whole.constant is None or len(number.boolean) > 1 or len(number.numpy) > 1:
            raise Unsupported("it stores numbers of several types, and reads them after the loop")
        kind = bool if number.boolean == YES else int if number.is_whole else float
        if number.numpy == YES:
            types[entry] = sys.modules["numpy"].dtype(kind).type
        elif kind is not float:
            types[entry] = kind
    return types


def _zeros(count: int) -> array[float]:
    return array("d", [0.0]) * count


class Evaluator:
    def __init__(self) -> None:
        self._backup = _zeros(0)

    def run(self, kernel: Kernel, sweep: Sweep, types: Types) -> None:
        unused = _zeros(0 if sweep.written else sweep.count)
        outputs = [Strided(0, start, stride) for stride, start in sweep.written]
        outputs = outputs or [Strided(address_of(unused), 0, 1)]
        if sweep.values.items is None and not types:
            self._run_in_place(kernel, sweep, outputs)
            return
        items = sweep.values.as_list()
        numbers = array("d", items) if sweep.old else _zeros(len(items))
        kernel.run(sweep.graph, sweep.count, address_of(numbers), outputs)
        for stride, start in sweep.written:
            first = min(start, start + stride * (sweep.count - 1))
            written = slice(first, first + abs(stride) * sweep.count, abs(stride))
            convert = types.get((stride, start))
            items[written] = map(convert, numbers[written]) if convert else numbers[written].tolist()

    def _run_in_place(self, kernel: Kernel, sweep: Sweep, outputs: list[Strided]) -> None:
        values, may_fail = sweep.values, bool(sweep.graph.reasons)
        if may_fail:
            self._backup = self._backup if len(self._backup) == values.size else _zeros(values.size)
            ctypes.memmove(address_of(self._backup), values.address, 8 * values.size)
        try:
            kernel.run(sweep.graph, sweep.count, values.address, outputs)
        except Deferred:
            if may_fail:
                ctypes.memmove(values.address, address_of(self._backup), 8 * values.size)
            raise
