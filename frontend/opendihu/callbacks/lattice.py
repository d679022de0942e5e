"""The turns of a nest of loops, and the entries of an array that they take.

A nest's `shape` has the number of turns of each loop, outermost first. A kernel takes all turns as one batch.
"""

from __future__ import annotations

import itertools
import math
import weakref
from array import array
from collections.abc import Iterable
from typing import NamedTuple

from .graph import Unsupported
from .recipe import Known, ask

Shape = tuple[int, ...]


def _run(first: int, step: int, count: int) -> slice:
    stop = first + step * count
    return slice(first, stop if stop >= 0 else None, step)


class Entry(NamedTuple):
    """The integer `start + slopes[0] * (the outer loop's turn) + slopes[1] * (the next loop's) + ...`."""

    start: int
    # Without zeros at the end, so that equal integers are equal entries.
    slopes: tuple[int, ...] = ()

    def plus(self, other: Entry, factor: int) -> Entry:
        slopes = [a + factor * b for a, b in itertools.zip_longest(self.slopes, other.slopes, fillvalue=0)]
        while slopes and slopes[-1] == 0:
            slopes.pop()
        return Entry(self.start + factor * other.start, tuple(slopes))

    def stays_within(self, length: int, shape: Shape) -> bool:
        reaches = [slope * (count - 1) for slope, count in zip(self.slopes, shape)]
        lowest = self.start + sum(reach for reach in reaches if reach < 0)
        return lowest >= 0 and self.start + sum(reach for reach in reaches if reach > 0) < length

    def _axes(self, shape: Shape) -> list[tuple[int, int, int]]:
        """For each loop that has several turns: those, its slope, and the batch's turns in one of its own."""
        slopes = self.slopes + (0,) * len(shape)
        return [(n, slopes[i], math.prod(shape[i + 1 :])) for i, n in enumerate(shape) if n > 1]

    def stride(self, shape: Shape) -> int | None:
        """The step from each turn of the batch to the next, if that is always the same."""
        axes = self._axes(shape)
        stride = axes[-1][1] if axes else 1
        return stride if all(slope == stride * turns for _, slope, turns in axes) else None

    def rows(self, shape: Shape) -> list[tuple[slice, slice]]:
        """Slices of the batch, each with the slice of the array that it takes. A stride of 0 gives one."""
        stride = self.stride(shape)
        if stride is not None:
            count = math.prod(shape) if stride else 1
            return [(slice(0, count), _run(self.start, stride or 1, count))]
        axes = sorted(self._axes(shape), key=lambda axis: (axis[1] != 0, axis[0]))
        count, step, spacing = axes.pop()
        starts = [(0, self.start)]
        for n, slope, turns in axes:
            starts = [(turn + i * turns, first + i * slope) for turn, first in starts for i in range(n)]
        return [(_run(turn, spacing, count), _run(first, step, count)) for turn, first in starts]


class Affine(NamedTuple):
    """An integer that is an entry, for as long as some uniform integers keep their values."""

    entry: Entry
    rests_on: frozenset[Known] = frozenset()

    def plus(self, other: Affine, factor: int) -> Affine:
        return Affine(self.entry.plus(other.entry, factor), self.rests_on | other.rests_on)

    def times(self, other: Affine) -> Affine | None:
        if other.entry.slopes:
            return None if self.entry.slopes else other.times(self)
        return Affine(Entry(0), other.rests_on).plus(self, other.entry.start)

    def pin(self) -> Entry:
        for known in sorted(self.rests_on, key=lambda known: known.variable):
            ask(int, known)
        return self.entry


_counters: weakref.WeakValueDictionary[tuple[Shape, int], array[float]] = weakref.WeakValueDictionary()


def counter(shape: Shape, axis: int) -> array[float]:
    """Which of its turns one loop is in, at each turn of the batch."""
    turns = _counters.get((shape, axis))
    if turns is None:
        turns, inner = array("d", range(shape[axis])), math.prod(shape[axis + 1 :])
        if inner > 1:
            turns = array("d", b"".join(array("d", [turn]) * inner for turn in turns))
        turns = _counters[shape, axis] = turns * math.prod(shape[:axis])
    return turns


def require_independent_turns(
    shape: Shape, written: Iterable[Entry], only_read: Iterable[Entry], length: int
) -> None:
    if math.prod(shape) <= 1:
        return
    taken, count = bytearray(length), 0
    for entry in written:
        if not entry.slopes:
            raise Unsupported("every turn of the loop writes the same value")
        count += math.prod(shape)
        for _, row in entry.rows(shape):
            taken[row] = b"\1" * len(taken[row])
    reads_taken = any(1 in taken[row] for entry in only_read for _, row in entry.rows(shape))
    if reads_taken or taken.count(1) < count:
        raise Unsupported("one turn of the loop uses a value that another turn may write")
