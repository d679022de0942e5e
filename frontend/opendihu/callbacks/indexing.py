"""Subscripts that vary from dof to dof: of the field's values, the dof numbers, and a script's lists."""

from __future__ import annotations

import operator
from array import array
from functools import cached_property
from numbers import Real
from typing import Any

from . import limits, scalars
from .arguments import Dofs, Values
from .graph import Deferred, Graph, Node, Unsupported
from .lattice import Affine, Entry, Shape
from .recipe import Known, ask, attribute, compute, is_array, spelled
from .scalars import Number
from .values import (
    Items,
    Partial,
    Value,
    Zipped,
    describe,
    elements,
    integer_bound,
    is_number,
    merge,
    number_of,
    scalar_type,
    sequence_kind,
    settle,
)


def _refuse_entry(entry: Value) -> Unsupported:
    return Unsupported(
        f"a subscript that varies picks {describe(entry)}; kernels pick 64-bit numbers or rows"
    )


def _types_in(sequence: Any) -> set[tuple[str, bool]]:
    """As `scalar_type` gives them."""
    kinds = {type(sequence[0])} if is_array(sequence) else set(map(type, sequence))
    samples = [next(x for x in sequence if type(x) is kind) for kind in kinds]
    types = [None if is_array(sample) else scalar_type(sample) for sample in samples]
    if None in types:
        raise _refuse_entry(Known(samples[types.index(None)]))
    has_integers = not all(isinstance(sample, float) for sample in samples)
    if has_integers and any(not isinstance(x, float) and abs(int(x)) >= 2**53 for x in sequence):
        raise Deferred("an integer is past 2^53")
    return {found for found in types if found}


def _types_of_values(values: Values) -> set[tuple[str, bool]]:
    items = values.items
    only_floats = items is None or operator.countOf(map(type, items), float) == len(items)
    return {("f", False)} if only_floats else _types_in(items)


def _as_column(sequence: Any) -> array[float]:
    return array("d", sequence.astype(float).tobytes() if is_array(sequence) else sequence)


def _wholeness(sequence: Any) -> array[float]:
    return array("d", [not isinstance(x, float) for x in sequence])


def _columns_of(rows: Any) -> list[Any]:
    width = len(rows[0])
    regular = is_array(rows) or all(type(row) is type(rows[0]) and len(row) == width for row in rows)
    if width > limits.SHORT_LIST or not regular:
        raise Unsupported("the rows of a list with a subscript that varies are long or uneven")
    return [rows[:, k] if is_array(rows) else [row[k] for row in rows] for k in range(width)]


def _sorted_members(members: Any) -> list[Any]:
    if not all(scalar_type(x) and abs(x) < limits.EXACT_INTEGERS for x in members):
        raise Unsupported("`in` of something other than numbers below 2^53")
    return sorted(members)


def _pinned_table(column: Known) -> array[float]:
    """A table is part of its kernel."""
    return array("d", ask(bytes, column))


@spelled("1 if {0} is {1} or {0} is {1}.items else 2 if {0} is {2} or {0} is {2}.items else 0")
def _role_of(thing: Any, values: Values, dofs: Dofs) -> int:
    if thing is values or thing is values.items:
        return 1
    return 2 if thing is dofs or thing is dofs.items else 0


class Sweep:
    """The turns of a loop or a nest of loops, which a kernel takes in any order.

    A varying input of its graph is a source and an entry of it. The source is a column of doubles, or the
    number of the loop whose turns it counts, or None for the field's values.
    """

    def __init__(self, values: Known, dofs: Known) -> None:
        self.graph = Graph()
        self._lists = values, dofs
        self.values: Values = values.value
        self.dofs: Dofs = dofs.value
        self.shape: Shape = ()
        # Entries of the field's values, one in each turn.
        self.written: dict[Entry, Number] = {}
        self.old: dict[Entry, Number] = {}
        # Of the script's long lists, in each call.
        self.entries_copied = 0
        ask(len, dofs)

    def wrap(self, value: Value) -> Value:
        """Keeps the two lists from being taken for objects that the loop does not change."""
        if isinstance(value, Known) and value.recipe and type(value.value) in (list, Values, Dofs):
            return (value, self.values, self.dofs)[ask(_role_of, value, *self._lists)]
        return value

    def can_sweep(self, iterable: Value) -> bool:
        if isinstance(iterable, Zipped):
            return all(map(self.can_sweep, iterable.parts))
        if isinstance(iterable, Known):
            return type(iterable.value) is range or sequence_kind(iterable) is not None
        return isinstance(iterable, (Values, Dofs))

    def length(self, iterable: Value) -> int:
        if isinstance(iterable, Zipped):
            return min(map(self.length, iterable.parts), default=0)
        if not self.can_sweep(iterable):
            raise Unsupported(f"a loop over {describe(iterable)}")
        if not isinstance(iterable, Known):
            return len(self.values if iterable is self.values else self.dofs)
        return len(iterable.pin()) if type(iterable.value) is range else int(ask(len, iterable))

    def turn(self) -> Number:
        """Of the innermost loop so far."""
        axis, count = len(self.shape) - 1, self.shape[-1]
        entry = Entry(0, (0,) * axis + (1,) if count > 1 else ())
        node = self.graph.input((axis, Entry(0)))
        return Number(node, self.graph.node(True), bound=count, affine=Affine(entry))

    def _counter(self, start: int, step: int) -> Number:
        steps = (
            self.turn() if step == 1 else scalars.multiply(self.turn(), number_of(self.graph, Known(step)))
        )
        return scalars.add(steps, number_of(self.graph, Known(start))) if start else steps

    def element(self, iterable: Value) -> Value:
        """What the loop's target gets in each turn."""
        if isinstance(iterable, Zipped):
            counter: list[Value] = [] if iterable.start is None else [self._counter(iterable.start, 1)]
            return Items("tuple", counter + [self.element(part) for part in iterable.parts])
        if isinstance(iterable, Known) and type(iterable.value) is range:
            return self._counter(iterable.value.start, iterable.value.step)
        return self.read(iterable, self.turn())

    def _within(self, index: Number, length: int) -> Entry | None:
        """The index as an entry, if it is one and is never negative or out of range."""
        return (
            index.affine.pin()
            if index.affine and index.affine.entry.stays_within(length, self.shape)
            else None
        )

    def _entry(self, index: Value) -> Entry:
        affine = number_of(self.graph, index).affine
        if affine is None:
            raise Unsupported("an index of the values is not a sum of the loops' counters times integers")
        if not affine.pin().stays_within(len(self.values), self.shape):
            raise Deferred("an index of the values is negative or out of range")
        return affine.entry

    def _current(self, entry: Entry) -> Number:
        if entry in self.written:
            return self.written[entry]
        if entry not in self.old:
            self.old[entry] = self._typed(self.graph.input((None, entry)), self._old_types)
        return self.old[entry]

    @cached_property
    def _old_types(self) -> set[tuple[str, bool]]:
        types: set[tuple[str, bool]] = ask(_types_of_values, self._lists[0])
        if len(types) > 1:
            raise Deferred("the values that it reads are of several types")
        return types

    def _typed(self, node: Node, types: set[tuple[str, bool]]) -> Number:
        whole = self.graph.node(all(letter != "f" for letter, _ in types))
        boolean = frozenset(letter == "b" for letter, _ in types)
        return Number(node, whole, boolean, frozenset(is_numpy for _, is_numpy in types))

    def store(self, index: Value, value: Value) -> None:
        entry, path = self._entry(index), self.graph.path
        if not is_number(value) and not (isinstance(value, Known) and isinstance(value.value, Real)):
            raise Unsupported(f"{describe(value)} is stored in the values")
        number = number_of(self.graph, value)
        self.written[entry] = number if path.constant else scalars.choose(path, number, self._current(entry))

    def read(self, container: Value, index: Value) -> Value:
        if isinstance(container, Values):
            return self._current(self._entry(index))
        if not isinstance(container, Dofs) and sequence_kind(container) in (None, "iterator"):
            raise Unsupported(f"{describe(container)} has a subscript that varies")
        number = number_of(self.graph, index)
        if not number.is_whole or number.may_be_numpy_bool:
            raise Unsupported("an index may not be an integer")
        if isinstance(container, Dofs):
            return self._dof(number)
        if isinstance(container, Known) and ask(len, container) > limits.SHORT_LIST:
            return self._from_long_sequence(container, number)
        choices = elements(container)
        position = self._position(number, len(choices))
        chosen = choices[0]
        for i in range(1, len(choices)):
            chosen = merge(position.equals(i), choices[i], chosen)
        if isinstance(chosen, Partial) and chosen.value is None:
            raise _refuse_entry(next((x for x in choices if not is_number(x)), choices[0]))
        return settle(chosen)

    def _position(self, index: Number, length: int) -> Node:
        if length == 0:
            raise Deferred("an empty list has a subscript")
        self.graph.require((index.node >= -length) & (index.node < length), "an index is out of range")
        return (index.node < 0).select(index.node + length, index.node)

    def _look_up(self, column: Known, index: Number) -> Node:
        length = ask(len, column)
        entry = self._within(index, length)
        if entry:
            return self.graph.input((column, entry))
        return self.graph.with_table("lookup", _pinned_table(column), self._position(index, length))

    def _dof(self, index: Number) -> Number:
        whole = self.graph.node(True)
        numbering = compute(Dofs.numbering, self._lists[1])
        first = attribute(numbering, "first_of_run")
        if first.value is None:
            bound = ask(integer_bound, attribute(numbering, "bound"))
            return Number(self._look_up(attribute(numbering, "doubles"), index), whole, bound=bound)
        if not self._within(index, len(self.dofs)):
            index = Number(self._position(index, len(self.dofs)), whole, bound=len(self.dofs))
        return scalars.add(scalars.to_integer(index, "trunc"), number_of(self.graph, first))

    def _from_long_sequence(self, sequence: Known, index: Number) -> Value:
        self.entries_copied += len(sequence.value)
        kind = sequence_kind(compute(operator.getitem, sequence, Known(0)))
        if kind:
            columns = elements(compute(_columns_of, sequence))
            return Items(kind, [self._from_long_sequence(x, index) for x in columns if isinstance(x, Known)])
        types = ask(_types_in, sequence)
        number = self._typed(self._look_up(compute(_as_column, sequence), index), types)
        if number.is_whole or {letter for letter, _ in types} == {"f"}:
            return number
        return number._replace(whole=self._look_up(compute(_wholeness, sequence), index))

    def contains(self, container: Value, item: Value) -> Number:
        number = scalars.no_array(number_of(self.graph, item), "`in`")
        if not isinstance(container, Known):
            return self._is_among(elements(container), number)
        kind = type(container.value)
        if kind is range and attribute(container, "step").pin() == 1:
            start, stop = (number_of(self.graph, attribute(container, end)) for end in ("start", "stop"))
            is_integer = number.node.apply("floor").equals(number.node)
            return scalars.boolean(is_integer & (number.node >= start.node) & (number.node < stop.node))
        if kind not in (tuple, list, set, frozenset, dict, range) and not is_array(container.value):
            return self._is_among(elements(container), number)
        members = compute(_sorted_members, container)
        self.entries_copied += 10 * len(members.value)
        if ask(len, members) <= limits.SHORT_LIST:
            return self._is_among(elements(members), number)
        table = _pinned_table(compute(_as_column, members))
        below, up_to = (
            self.graph.with_table(op, table, number.node) for op in ("count_below", "count_up_to")
        )
        return scalars.boolean(below < up_to)

    def _is_among(self, members: list[Value], number: Number) -> Number:
        found = self.graph.node(False)
        for member in members:
            other = number_of(self.graph, member).node
            self.graph.require(other.equals(other), "`in` compares NaN by identity")
            found |= number.node.equals(other)
        return scalars.boolean(found)
