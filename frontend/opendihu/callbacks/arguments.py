"""A callback's two long lists. Each stands in for its list, which is made only if CPython needs it."""

from __future__ import annotations

import ctypes
from array import array
from functools import cached_property
from typing import Any

from .graph import Deferred


class Values:
    """The field's values: in `items` if there is such a list, and else in `memory`, where kernels work."""

    def __init__(self, size: int, address: int | None = None) -> None:
        doubles = ctypes.c_double * size
        self._doubles = doubles.from_address(address) if address else doubles()
        self.address = ctypes.addressof(self._doubles)
        self.memory = memoryview(self._doubles).cast("B").cast("d") if size else memoryview(array("d"))
        self.items: list[Any] | None = None

    def __len__(self) -> int:
        return len(self.memory if self.items is None else self.items)

    def as_list(self) -> list[Any]:
        if self.items is None:
            self.items = list(self.memory.tolist())
        return self.items


class Numbering:
    """What kernels need of a list of dof numbers."""

    def __init__(self, numbers: array[int]) -> None:
        self.numbers = numbers

    @cached_property
    def first_of_run(self) -> int | None:
        """The first number, if the others count up from it."""
        first = self.numbers[0] if self.numbers else 0
        return first if self.numbers == array("q", range(first, first + len(self.numbers))) else None

    @cached_property
    def doubles(self) -> array[float]:
        return array("d", self.numbers)

    @cached_property
    def bound(self) -> int:
        return max(max(self.numbers, default=0), -min(self.numbers, default=0))


class Dofs:
    """The global natural numbers. Their list is the same object in every call, and a script may change it."""

    def __init__(self, numbers: array[int] | None = None) -> None:
        self._numbering = Numbering(array("q") if numbers is None else numbers)
        self.items: list[Any] | None = None
        self._items_as_numbered: list[Any] = []

    def __len__(self) -> int:
        return len(self._numbering.numbers if self.items is None else self.items)

    def as_list(self) -> list[Any]:
        if self.items is None:
            self.items = self._numbering.numbers.tolist()
            self._items_as_numbered = self.items.copy()
        return self.items

    def numbering(self) -> Numbering:
        if self.items is not None and self.items != self._items_as_numbered:
            if set(map(type, self.items)) - {int} or max(map(abs, self.items), default=0) >= 2**53:
                raise Deferred("the dof numbers are not all integers below 2^53")
            self._numbering = Numbering(array("q", self.items))
            self._items_as_numbered = self.items.copy()
        return self._numbering
