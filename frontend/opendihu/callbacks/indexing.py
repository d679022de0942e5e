"""Subscripts that vary from dof to dof: of the field's values, the dof numbers, and a script's lists."""

from __future__ import annotations

from array import array
from functools import cached_property
from typing import Any

from . import limits, scalars
from .arguments import Dofs, Numbering, Values
from .graph import Deferred, Graph, Node, Strided, Unsupported, address_of
from .scalars import Number
from .values import (
    Items,
    Known,
    Value,
    Zipped,
    describe,
    elements,
    is_array,
    is_number,
    merge,
    number_of,
    scalar_type,
    sequence_kind,
    settle,
)


def _types_in(sequence: Any) -> set[tuple[str, bool]]:
    """As `scalar_type` gives them."""
    kinds = {type(sequence[0])} if is_array(sequence) else set(map(type, sequence))
    samples = [next(x for x in sequence if type(x) is kind) for kind in kinds]
    types = [None if is_array(sample) else scalar_type(sample) for sample in samples]
    if None in types:
        raise Unsupported("a list with a subscript that varies holds more than 64-bit numbers")
    has_integers = not all(isinstance(sample, float) for sample in samples)
    if has_integers and any(not isinstance(x, float) and abs(int(x)) >= 2**53 for x in sequence):
        raise Deferred("an integer is past 2^53")
    return {found for found in types if found}


class Sweep:
    """The turns of one loop, which a kernel takes in any order."""

    def __init__(self, graph: Graph, values: Values, dofs: Dofs) -> None:
        self.graph = graph
        self.values = values
        self.dofs = dofs
        self.count = 0
        # Entries of the field's values, one in each turn, by their (stride, start).
        self.written: dict[tuple[int, int], Number] = {}
        self.old: dict[tuple[int, int], Number] = {}
        self._arrays: list[array[float]] = []

    def wrap(self, value: Value) -> Value:
        """Keeps the two lists from being taken for objects that the loop does not change."""
        if isinstance(value, Known):
            for argument in (self.values, self.dofs):
                if value.value is argument or (value.value is argument.items and argument.items is not None):
                    return argument
        return value

    @cached_property
    def numbering(self) -> Numbering:
        return self.dofs.numbering()

    def length(self, iterable: Value) -> int:
        if isinstance(iterable, Zipped):
            return min(map(self.length, iterable.parts), default=0)
        if isinstance(iterable, (Values, Dofs)):
            return len(iterable)
        if isinstance(iterable, Known) and (type(iterable.value) is range or sequence_kind(iterable)):
            return len(iterable.value)
        raise Unsupported(f"a loop over {describe(iterable)}")

    @cached_property
    def turn(self) -> Number:
        node = self._input(self.dofs.turns(self.count), 1, 0)
        return Number(node, self.graph.node(True), bound=self.count, affine=(1, 0))

    def _counter(self, start: int, step: int) -> Number:
        steps = self.turn if step == 1 else scalars.multiply(self.turn, number_of(self.graph, Known(step)))
        return scalars.add(steps, number_of(self.graph, Known(start))) if start else steps

    def element(self, iterable: Value) -> Value:
        """What the loop's target gets in each turn."""
        if isinstance(iterable, Zipped):
            counter: list[Value] = [] if iterable.start is None else [self._counter(iterable.start, 1)]
            return Items("tuple", counter + [self.element(part) for part in iterable.parts])
        if isinstance(iterable, Known) and type(iterable.value) is range:
            return self._counter(iterable.value.start, iterable.value.step)
        return self.read(iterable, self.turn)

    def _input(self, numbers: array[float], stride: int, start: int) -> Node:
        self._arrays.append(numbers)
        return self.graph.input(Strided(address_of(numbers), start, stride))

    def _ends(self, affine: tuple[int, int]) -> list[int]:
        return sorted([affine[1], affine[1] + affine[0] * (self.count - 1)])

    def _stays_within(self, index: Number, length: int) -> bool:
        return (
            index.affine is not None
            and self._ends(index.affine)[0] >= 0
            and self._ends(index.affine)[1] < length
        )

    def _entry(self, index: Value) -> tuple[int, int]:
        number = number_of(self.graph, index)
        if number.affine is None:
            raise Unsupported(
                "an index of the values is not the loop's counter times an integer plus another"
            )
        if not self._stays_within(number, len(self.values)):
            raise Deferred("an index of the values is negative or out of range")
        # In a single turn, indices with one start are the same whatever their strides.
        return number.affine if self.count > 1 else (1, number.affine[1])

    def _current(self, entry: tuple[int, int]) -> Number:
        if entry in self.written:
            return self.written[entry]
        if entry not in self.old:
            # As an input, the field's values have the address 0.
            self.old[entry] = self._typed(self.graph.input(Strided(0, entry[1], entry[0])), self._old_types)
        return self.old[entry]

    @cached_property
    def _old_types(self) -> set[tuple[str, bool]]:
        types = _types_in([0.0] if self.values.items is None else self.values.items)
        if len(types) > 1:
            raise Deferred("the values that it reads are of several types")
        return types

    def _typed(self, node: Node, types: set[tuple[str, bool]]) -> Number:
        whole = self.graph.node(all(letter != "f" for letter, _ in types))
        boolean = frozenset(letter == "b" for letter, _ in types)
        return Number(node, whole, boolean, frozenset(is_numpy for _, is_numpy in types))

    def store(self, index: Value, value: Value) -> None:
        entry, path = self._entry(index), self.graph.path
        if not is_number(value):
            raise Unsupported(f"{describe(value)} is stored in the values")
        number = number_of(self.graph, value)
        self.written[entry] = number if path.constant else scalars.choose(path, number, self._current(entry))

    def require_independent_turns(self) -> None:
        for stride, start in self.written if self.count > 1 else []:
            if stride == 0:
                raise Unsupported("every turn of the loop writes the same value")
            low, high = self._ends((stride, start))
            for other in {*self.written, *self.old} - {(stride, start)}:
                interleaved = other[0] == stride and (other[1] - start) % stride != 0
                if not interleaved and self._ends(other)[0] <= high and low <= self._ends(other)[1]:
                    raise Unsupported("one turn of the loop uses a value that another turn may write")

    def read(self, container: Value, index: Value) -> Value:
        if isinstance(container, Values):
            return self._current(self._entry(index))
        number = number_of(self.graph, index)
        if not number.is_whole or number.may_be_numpy_bool:
            raise Unsupported("an index may not be an integer")
        if isinstance(container, Dofs):
            return self._dof(number)
        if sequence_kind(container) in (None, "iterator"):
            raise Unsupported(f"{describe(container)} has a subscript that varies")
        if isinstance(container, Known) and len(container.value) > limits.SHORT_LIST:
            return self._from_long_sequence(container.value, number)
        choices = elements(container)
        position = self._position(number, len(choices))
        chosen = choices[0]
        for i in range(1, len(choices)):
            chosen = merge(position.equals(i), choices[i], chosen)
        return settle(chosen)

    def _position(self, index: Number, length: int) -> Node:
        if length == 0:
            raise Deferred("an empty list has a subscript")
        self.graph.require((index.node >= -length) & (index.node < length), "an index is out of range")
        return (index.node < 0).select(index.node + length, index.node)

    def _look_up(self, numbers: array[float], index: Number) -> Node:
        if index.affine and self._stays_within(index, len(numbers)):
            return self._input(numbers, *index.affine)
        return self.graph.with_table("lookup", numbers, self._position(index, len(numbers)))

    def _dof(self, index: Number) -> Number:
        whole = self.graph.node(True)
        first = self.numbering.first_of_run
        if first is None:
            return Number(self._look_up(self.numbering.doubles, index), whole, bound=self.numbering.bound)
        if not self._stays_within(index, len(self.dofs)):
            index = Number(self._position(index, len(self.dofs)), whole, bound=len(self.dofs))
        return scalars.add(scalars.to_integer(index, "trunc"), number_of(self.graph, Known(first)))

    def _from_long_sequence(self, sequence: Any, index: Number) -> Value:
        kind = sequence_kind(Known(sequence[0]))
        if kind:
            return self._from_rows(sequence, kind, index)
        types = _types_in(sequence)
        numbers = array("d", sequence.astype(float).tobytes() if is_array(sequence) else sequence)
        number = self._typed(self._look_up(numbers, index), types)
        if number.is_whole or {letter for letter, _ in types} == {"f"}:
            return number
        return number._replace(
            whole=self._look_up(array("d", [not isinstance(x, float) for x in sequence]), index)
        )

    def _from_rows(self, rows: Any, kind: str, index: Number) -> Items:
        width = len(rows[0])
        regular = is_array(rows) or all(type(row) is type(rows[0]) and len(row) == width for row in rows)
        if width > limits.SHORT_LIST or not regular:
            raise Unsupported("the rows of a list with a subscript that varies are long or uneven")
        columns = [rows[:, k] if is_array(rows) else [row[k] for row in rows] for k in range(width)]
        return Items(kind, [self._from_long_sequence(column, index) for column in columns])

    def contains(self, container: Value, item: Value) -> Number:
        number = number_of(self.graph, item)
        if isinstance(container, Known) and type(container.value) is range and container.value.step == 1:
            start, stop = (
                number_of(self.graph, Known(x)) for x in (container.value.start, container.value.stop)
            )
            is_integer = number.node.apply("floor").equals(number.node)
            return scalars.boolean(is_integer & (number.node >= start.node) & (number.node < stop.node))
        members = container.value if isinstance(container, Known) else None
        if isinstance(members, (tuple, list, set, frozenset, dict, range)) or is_array(members):
            return self._is_member(members, number)
        found = self.graph.node(False)
        for member in elements(container):
            other = number_of(self.graph, member).node
            self.graph.require(other.equals(other), "`in` compares NaN by identity")
            found |= number.node.equals(other)
        return scalars.boolean(found)

    def _is_member(self, members: Any, number: Number) -> Number:
        plain = type(members).__module__ in ("builtins", "numpy")
        if not plain or not all(scalar_type(x) and abs(x) < limits.EXACT_INTEGERS for x in members):
            raise Unsupported("`in` of something other than numbers below 2^53")
        if len(members) <= limits.SHORT_LIST:
            return self.contains(Items("tuple", [Known(x) for x in members]), number)
        table = array("d", sorted(members))
        below, up_to = (
            self.graph.with_table(op, table, number.node) for op in ("count_below", "count_up_to")
        )
        return scalars.boolean(below < up_to)
