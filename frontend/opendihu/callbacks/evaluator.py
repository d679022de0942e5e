"""Runs a plan's kernel on one field's values, which change only if it succeeds."""

from __future__ import annotations

import math
import struct
from array import array
from typing import Any

from .arguments import Values
from .graph import address_of
from .kernels import Kernel
from .lattice import Entry, counter
from .plan import Plan
from .recipe import Known

Rows = list[tuple[slice, slice]]


def _zeros(count: int) -> array[float]:
    return array("d", [0.0]) * count


class Evaluator:
    """Lays out the kernel's arrays once. One whose entries are not evenly spaced is copied row by row."""

    def __init__(self, plan: Plan, kernel: Kernel, values: Values) -> None:
        self.plan = plan
        self._kernel = kernel
        self._values = values
        self._count = math.prod(plan.shape)
        self._reasons = plan.graph.reasons
        self._kept: list[array[float]] = []
        # For each input from a column: the word that holds its address, the column, and its first byte there.
        self._in_columns: list[tuple[int, int, int]] = []
        # The column or, with None, the values; the kernel's own array; and the rows to copy.
        self._gathered: list[tuple[int | None, Any, Rows]] = []
        self._scattered: list[tuple[Any, Rows]] = []

        self._uniforms = _zeros(len(plan.graph.uniforms))
        self._pack = struct.Struct(f"{len(self._uniforms)}d").pack_into
        self._pack_values = struct.Struct(f"{len(values.memory)}d").pack_into
        self._inputs, self._outputs = array("q"), array("q")
        for i in range(len(self._uniforms)):
            self._inputs.extend((address_of(self._uniforms) + 8 * i, 0))
        for source, entry in plan.graph.varying:
            self._inputs.extend(self._input(source, entry))
        for entry in plan.written:
            self._outputs.extend(self._output(entry))
        if not plan.written:
            self._outputs.extend(self._own(_zeros(self._count)))
        self._evaluate = kernel.bound_to(self._count, self._inputs, self._outputs)
        self._stores = [(row, plan.types.get(x)) for x in plan.written for _, row in x.rows(plan.shape)]
        self._backup = memoryview(_zeros(len(values.memory) if self._reasons else 0))

    def _own(self, numbers: array[float]) -> tuple[int, int]:
        self._kept.append(numbers)
        return address_of(numbers), 1

    def _input(self, source: Known | int | None, entry: Entry) -> tuple[int, int]:
        shape = self.plan.shape
        if isinstance(source, int):
            return self._own(counter(shape, source))
        column, stride = self.plan.columns.index(source) if source else None, entry.stride(shape)
        if stride is None:
            numbers = _zeros(self._count)
            self._gathered.append((column, memoryview(numbers), entry.rows(shape)))
            return self._own(numbers)
        if column is not None:
            self._in_columns.append((len(self._inputs), column, 8 * entry.start))
        return self._values.address + 8 * entry.start, stride

    def _output(self, entry: Entry) -> tuple[int, int]:
        stride = entry.stride(self.plan.shape)
        if stride is not None:
            return self._values.address + 8 * entry.start, stride
        numbers = _zeros(self._count)
        self._scattered.append((memoryview(numbers), entry.rows(self.plan.shape)))
        return self._own(numbers)

    def run(self, uniforms: tuple[Any, ...], columns: tuple[array[float], ...]) -> None:
        memory: Any = self._values.memory
        items = self._values.as_list() if self.plan.types else self._values.items
        if items is None and self._reasons:
            self._backup[:] = memory
        elif items is not None and self.plan.reads_values:
            self._pack_values(memory, 0, *items)
        self._pack(self._uniforms, 0, *uniforms)
        for word, column, offset in self._in_columns:
            self._inputs[word] = address_of(columns[column]) + offset
        for number, batch, rows in self._gathered:
            source = memory if number is None else memoryview(columns[number])
            for turns, row in rows:
                batch[turns] = source[row]

        status = self._evaluate()
        if status:
            if items is None and self._reasons:
                memory[:] = self._backup
            raise self._kernel.failure(status, self._reasons)
        for batch, rows in self._scattered:
            for turns, row in rows:
                memory[row] = batch[turns]
        if items is not None:
            for row, convert in self._stores:
                items[row] = map(convert, memory[row]) if convert else memory[row].tolist()
