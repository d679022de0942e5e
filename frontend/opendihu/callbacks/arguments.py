"""A callback's two long lists. Each stands in for its list, which is made only if CPython needs it."""

from __future__ import annotations

from array import array
from functools import cached_property
from typing import Any

from .graph import Deferred, doubles_at


class Values:
    """The field's values, in the library's memory or in the caller's list."""

    def __init__(self, size: int, address: int = 0, items: list[Any] | None = None) -> None:
        self.size = size
        self.address = address
        self.items = items

    def __len__(self) -> int:
        return self.size if self.items is None else len(self.items)

    def as_list(self) -> list[Any]:
        if self.items is None:
            self.items = list(doubles_at(self.address, self.size).tolist()) if self.size else []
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
        self._turns = array("d")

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

    def turns(self, count: int) -> array[float]:
        """0, 1, 2 and so on, for a loop's own counter."""
        if len(self._turns) < count:
            self._turns = array("d", range(count))
        return self._turns
