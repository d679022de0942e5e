"""What an expression in a loop's body can stand for."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from . import limits, scalars
from .graph import Deferred, Graph, Node, Unsupported
from .lattice import Affine, Entry
from .recipe import Known, ask, compute, is_array, spelled
from .scalars import NO, YES, Number

# A Known, a Number, an Items, or one of the few objects that only one kind of expression takes.
Value = object
_NESTING = (tuple, list, set, frozenset)


@dataclass(eq=False)
class Items:
    """A few values: a "tuple", a "list", an "array" of one dimension, or an "iterator"."""

    kind: str
    items: list[Value]


@dataclass(eq=False)
class Zipped:
    """`zip` of the parts; or, with a start, `enumerate` of the one part."""

    parts: list[Value]
    start: int | None = None


@dataclass(eq=False)
class Partial:
    """A variable that only some branches have given a value. It has none at all if their types clash."""

    value: Value | None
    defined: Node


def _is_numpy_number(thing: Any) -> bool:
    is_numpy = is_array(thing) or (type(thing).__module__ == "numpy" and hasattr(thing, "dtype"))
    return is_numpy and thing.dtype.kind in "biuf"


def is_plain(thing: Any) -> bool:
    """Whether operators and library functions run none of the script's own code on it."""
    if type(thing) in _NESTING:
        return all(map(is_plain, thing))
    return type(thing) in (float, int, bool, str, type(None), range, slice) or _is_numpy_number(thing)


def is_plain_known(value: Value) -> bool:
    if not isinstance(value, Known):
        return False
    return bool(ask(is_plain, value)) if type(value.value) in _NESTING else is_plain(value.value)


def plain_knowns(values: list[Value]) -> list[Known] | None:
    knowns = [value for value in values if isinstance(value, Known)]
    return knowns if len(knowns) == len(values) and all(map(is_plain_known, knowns)) else None


def scalar_type(thing: Any) -> tuple[str, bool] | None:
    """NumPy's letter for its kind, and whether it is NumPy's, if it is a number that a double stands for."""
    letter = {float: "f", int: "i", bool: "b"}.get(type(thing))
    if letter:
        return letter, False
    if _is_numpy_number(thing) and thing.ndim == 0 and thing.dtype.name in ("float64", "int64", "bool"):
        return thing.dtype.kind, True
    return None


def is_number(value: Value) -> bool:
    return isinstance(value, Number) or (isinstance(value, Known) and scalar_type(value.value) is not None)


def describe(value: Value) -> str:
    if isinstance(value, Known):
        thing = value.value
        name = f"{thing.dtype.name} array" if is_array(thing) else type(thing).__name__
    elif isinstance(value, Items):
        name = value.kind
    else:
        return "this value"
    return f"an {name}" if name[0] in "aeioAEIO" else f"a {name}"


@spelled("65536.0 if -65536 < {0} < 65536 else {f}({0})")
def integer_bound(integer: Any) -> float:
    """A coarse one, so that it seldom changes."""
    if -65536 < integer < 65536:
        return 65536.0
    if abs(int(integer)) >= limits.EXACT_INTEGERS:
        raise Deferred("an integer is past 2^53")
    return 2.0**32 if abs(integer) < 2**32 else limits.EXACT_INTEGERS - 1


def number_of(graph: Graph, value: Value) -> Number:
    if isinstance(value, Number):
        return value
    found = scalar_type(value.value) if isinstance(value, Known) else None
    if not found or not isinstance(value, Known):
        if isinstance(value, Known) and _is_numpy_number(value.value) and value.value.ndim == 0:
            raise Unsupported(f"kernels compute with 64-bit numbers, not with {describe(value)}")
        raise Unsupported(f"{describe(value)} is used as a number")
    if value.number is None:
        letter, is_numpy = found
        bound = ask(integer_bound, value) if letter == "i" else 1
        value.number = Number(
            graph.node(float(value.value)) if value.literal else graph.uniform(value),
            graph.node(letter != "f"),
            YES if letter == "b" else NO,
            YES if is_numpy else NO,
            bound=abs(int(value.value)) if letter == "i" and not value.recipe else bound,
            affine=Affine(Entry(int(value.value)), frozenset([value])) if letter == "i" else None,
            known=value,
            may_be_array=is_array(value.value),
        )
    number: Number = value.number
    return number


def elements(value: Value) -> list[Value]:
    """What a short inner loop over it takes."""
    if isinstance(value, Items):
        return value.items
    if isinstance(value, Zipped):
        columns = [elements(part) for part in value.parts]
        if value.start is not None:
            columns.insert(0, [Known(value.start + i) for i in range(len(columns[0]))])
        return [Items("tuple", list(row)) for row in zip(*columns)]
    if not isinstance(value, Known) or not has_length(value.value):
        raise Unsupported(f"an inner loop over {describe(value)}")
    count = ask(len, value)
    if count > limits.UNROLLED:
        raise Unsupported(f"more than {limits.UNROLLED} entries or inner turns for each dof")
    ordered = value if sequence_kind(value) else compute(tuple, value)
    return [compute(operator.getitem, ordered, Known(i, True)) for i in range(count)]


_CONTAINERS: tuple[type, ...] = (
    tuple,
    list,
    range,
    dict,
    set,
    frozenset,
    str,
    type({}.items()),
    type({}.keys()),
    type({}.values()),
)


def has_length(thing: Any) -> bool:
    is_named_tuple = type(thing).__bases__ == (tuple,) and hasattr(thing, "_fields")
    return type(thing) in _CONTAINERS or is_named_tuple or (is_array(thing) and thing.ndim > 0)


def sequence_kind(value: Value) -> str | None:
    if isinstance(value, Items):
        return value.kind
    if isinstance(value, Known) and is_array(value.value):
        return "array" if value.value.ndim > 0 else None
    if isinstance(value, Known) and type(value.value) in (tuple, list):
        return type(value.value).__name__
    return None


def array_of(graph: Graph, items: list[Value]) -> Items:
    """An array has one type for all its entries."""
    numbers = [number_of(graph, item) for item in items]
    whole = graph.node(True)
    for number in numbers:
        whole &= number.whole
    answers = YES if all(number.boolean == YES for number in numbers) else NO
    if all(True in number.boolean for number in numbers):
        answers |= YES
    graph.uses_numpy = True
    return Items("array", [Number(n.node, whole, answers, YES, n.bound, known=n.known) for n in numbers])


def broadcast(graph: Graph, operation: Callable[..., Number], *operands: Value) -> Value:
    """Applies an operation on numbers as NumPy does: to each entry, if any operand is a sequence."""
    columns = [
        array_of(graph, elements(operand)).items
        if sequence_kind(operand) in ("tuple", "list", "array")
        else [number_of(graph, operand)]
        for operand in operands
    ]
    if not any(map(sequence_kind, operands)):
        return operation(*[column[0] for column in columns])
    length = max(map(len, columns))
    if any(len(column) not in (1, length) for column in columns):
        raise Deferred("arrays of different lengths")
    return Items(
        "array", [operation(*[column[i % len(column)] for column in columns]) for i in range(length)]
    )


def _merge_defined(test: Node, yes: Value, no: Value) -> Value | None:
    if yes is no or (
        isinstance(yes, Known) and isinstance(no, Known) and not is_number(yes) and ask(operator.is_, yes, no)
    ):
        return yes
    if is_number(yes) and is_number(no):
        return scalars.choose(test, number_of(test.graph, yes), number_of(test.graph, no))
    kind = sequence_kind(yes)
    if kind is None or kind != sequence_kind(no) or len(elements(yes)) != len(elements(no)):
        return None
    items = [_merge_defined(test, a, b) for a, b in zip(elements(yes), elements(no))]
    return None if any(item is None for item in items) else Items(kind, list(items))


def _split(graph: Graph, value: Value | None) -> tuple[Value | None, Node]:
    if isinstance(value, Partial):
        return value.value, value.defined
    absent = value is None or (isinstance(value, Known) and value.value is None)
    return value, graph.node(not absent)


def merge(test: Node, yes: Value | None, no: Value | None) -> Value:
    """The value after a branch. None stands for a branch that gives it none."""
    if yes is not None and (yes is no or all(isinstance(x, Known) and x.value is None for x in (yes, no))):
        return yes
    (yes_value, yes_defined), (no_value, no_defined) = _split(test.graph, yes), _split(test.graph, no)
    if yes_defined.constant == 0 or no_defined.constant == 0:
        value = no_value if yes_defined.constant == 0 else yes_value
    else:
        value = None if yes_value is None or no_value is None else _merge_defined(test, yes_value, no_value)
    defined = test.select(yes_defined, no_defined)
    return value if value is not None and defined.constant == 1 else Partial(value, defined)


def settle(value: Value) -> Value:
    """The value of a variable that is being read."""
    if not isinstance(value, Partial):
        return value
    if value.value is None:
        raise Unsupported("branches give a value different types")
    value.defined.graph.require(value.defined, "no branch has set a value")
    return value.value
