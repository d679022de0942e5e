"""Python's and NumPy's arithmetic on numbers that vary from dof to dof."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import NamedTuple

from . import limits
from .graph import Node, Unsupported
from .lattice import Affine, Entry
from .recipe import Known, ask

# The answers that a question about a number's type may have, over all the branches that lead to it.
Answers = frozenset[bool]
YES, NO = frozenset([True]), frozenset([False])


class Number(NamedTuple):
    node: Node
    # Whether it is an integer or a bool. A branch can make that differ between dofs.
    whole: Node
    boolean: Answers = NO
    numpy: Answers = NO
    # Of its magnitude, where it is whole.
    bound: float = limits.EXACT_INTEGERS
    affine: Affine | None = None
    # If all dofs have the same.
    known: Known | None = None
    # NumPy's arrays without dimensions compute like numbers, but can be changed in place.
    may_be_array: bool = False

    @property
    def is_whole(self) -> bool:
        return self.whole.constant == 1

    @property
    def may_be_numpy_bool(self) -> bool:
        return True in self.boolean and True in self.numpy


def real(node: Node, numpy: Answers = NO) -> Number:
    node.graph.uses_numpy |= True in numpy
    return Number(node, node.graph.node(False), NO, numpy)


def boolean(test: Node, numpy: Answers = NO) -> Number:
    return Number(test, test.graph.node(True), YES, numpy, 1)


def truth(number: Number) -> Node:
    return number.node if number.boolean == YES else number.node.differs(0)


def either_numpy(a: Number, b: Number) -> Answers:
    return frozenset(x or y for x in a.numpy for y in b.numpy)


def as_numpy(number: Number) -> Number:
    return number._replace(numpy=YES)


def no_numpy_bool(number: Number) -> Number:
    if number.may_be_numpy_bool:
        raise Unsupported("NumPy's bools have an arithmetic of their own")
    return number


def no_array(number: Number, use: str) -> Number:
    if number.may_be_array:
        raise Unsupported(f"{use} of an array without dimensions, as numpy.where gives")
    return number


def choose(test: Node, yes: Number, no: Number) -> Number:
    if test.constant is not None:
        return yes if test.constant else no
    whole = test.select(yes.whole, no.whole)
    node = test.select(yes.node, no.node)
    chosen = Number(node, whole, yes.boolean | no.boolean, yes.numpy | no.numpy, max(yes.bound, no.bound))
    return chosen._replace(may_be_array=yes.may_be_array or no.may_be_array)


def result(node: Node, whole: Node, numpy: Answers, bound: float) -> Number:
    """Where it is whole, it must be exact, and has no negative zero."""
    if whole.constant == 0:
        return real(node, numpy)
    node.graph.uses_numpy |= True in numpy
    if bound >= limits.EXACT_INTEGERS:
        node.graph.require(~whole | (abs(node) < limits.EXACT_INTEGERS), "an integer is past 2^53")
    return Number(whole.select(node + 0.0, node), whole, NO, numpy, min(bound, limits.EXACT_INTEGERS))


def finite(node: Node, what: str) -> Node:
    """Python raises only where C's result is not finite, so CPython decides all those cases."""
    node.graph.require(abs(node) < math.inf, f"{what} is outside its domain or range")
    return node


def to_integer(number: Number, rounding: str) -> Number:
    if number.is_whole:
        return number._replace(boolean=NO, numpy=NO, may_be_array=False)
    return result(number.node.apply(rounding), number.node.graph.node(True), NO, math.inf)


def _combine(a: Number, b: Number, node: Node, bound: float) -> Number:
    if True in a.boolean and True in b.boolean:
        no_numpy_bool(a)
        no_numpy_bool(b)
    return result(node, a.whole & b.whole, either_numpy(a, b), bound)


def add(a: Number, b: Number) -> Number:
    affine = a.affine and b.affine and a.affine.plus(b.affine, 1)
    return _combine(a, b, a.node + b.node, a.bound + b.bound)._replace(affine=affine)


def subtract(a: Number, b: Number) -> Number:
    affine = a.affine and b.affine and a.affine.plus(b.affine, -1)
    return _combine(a, b, a.node - b.node, a.bound + b.bound)._replace(affine=affine)


def multiply(a: Number, b: Number) -> Number:
    product = result(a.node * b.node, a.whole & b.whole, either_numpy(a, b), a.bound * b.bound)
    if True in a.boolean and True in b.boolean and True in product.numpy:
        return product._replace(boolean=YES | NO)
    return product._replace(affine=a.affine and b.affine and a.affine.times(b.affine))


def _require_divisor(divisor: Number, quiet: Node) -> None:
    if not divisor.known or not ask(bool, divisor.known):
        quiet.graph.require(quiet | divisor.node.differs(0), "a division by zero")


def divide(a: Number, b: Number) -> Number:
    numpy = either_numpy(a, b)
    _require_divisor(b, a.node.graph.node(numpy == YES))
    return real(a.node / b.node, numpy)


def _remainder(a: Number, b: Number) -> tuple[Node, Node]:
    """C's remainder, and whether Python's is one divisor further."""
    _require_divisor(b, a.node.graph.node(either_numpy(a, b) == YES) & ~(a.whole & b.whole))
    rest = a.node.apply("fmod", b.node)
    return rest, rest.differs(0) & (b.node < 0).differs(rest < 0)


def modulo(a: Number, b: Number) -> Number:
    rest, wraps = _remainder(a, b)
    signed = rest.equals(0).select(rest.apply("copysign", b.node), rest)
    return _combine(a, b, wraps.select(rest + b.node, signed), min(b.bound, limits.EXACT_INTEGERS - 1))


def floor_divide(a: Number, b: Number) -> Number:
    rest, wraps = _remainder(a, b)
    quotient = a.node / b.node
    # Integers below 2^53 never round up to a whole quotient. The other way is CPython's `float_divmod`.
    node = quotient.apply("floor")
    if not (a.is_whole and b.is_whole):
        nearly = (a.node - rest) / b.node - wraps
        floor = nearly.apply("floor")
        zero = node.graph.apply("copysign", 0, quotient)
        node = b.node.equals(0).select(
            quotient, nearly.equals(0).select(zero, floor + (nearly - floor > 0.5))
        )
    return _combine(a, b, node, min(a.bound, limits.EXACT_INTEGERS - 1))


def _integer_power(base: Node, exponent: Node, needed: Node) -> Node:
    """Exact while the result is below 2^53, since no factor of it is larger."""
    graph = base.graph
    graph.require(~needed | (exponent < 64), "an integer has a power of 64 or more")
    product = graph.node(1)
    for bit in range(6):
        if exponent.constant is None:
            is_set = (exponent * 0.5**bit).apply("floor").apply("fmod", 2)
        else:
            is_set = graph.node(exponent.constant // 2**bit % 2)
        product = is_set.select(product * base, product)
        base = base * base
    return product


def power(a: Number, b: Number) -> Number:
    graph = a.node.graph
    numpy = either_numpy(a, b)
    negative = b.node < 0 if b.known is None else graph.node(ask(operator.lt, b.known, Known(0)))
    if True in numpy:
        no_numpy_bool(a)
        no_numpy_bool(b)
        graph.require(~(a.whole & b.whole & negative), "a NumPy integer has a negative power")
    whole = a.whole & b.whole & ~negative
    node = a.node.apply("pow", b.node)
    if whole.constant != 0:
        node = whole.select(_integer_power(a.node, b.node, whole), node)
    if numpy != YES:
        finite(node, "a power")
    return result(node, whole, numpy, math.inf)


def negate(a: Number) -> Number:
    affine = a.affine and Affine(Entry(0)).plus(a.affine, -1)
    return result(-no_numpy_bool(a).node, a.whole, a.numpy, a.bound)._replace(affine=affine)


def positive(a: Number) -> Number:
    return no_numpy_bool(a)._replace(boolean=NO)


def absolute(a: Number) -> Number:
    return Number(abs(no_numpy_bool(a).node), a.whole, NO, a.numpy, a.bound)


def invert(a: Number) -> Number:
    if a.boolean == a.numpy == YES:
        return boolean(~a.node, YES)
    if not a.is_whole:
        raise Unsupported("`~` of what may not be an integer")
    return result(-no_numpy_bool(a).node - 1, a.whole, a.numpy, a.bound + 1)


def logical(test: Callable[[Node, Node], Node]) -> Callable[[Number, Number], Number]:
    """`&`, `|` or `^`, of bools only."""

    def operation(a: Number, b: Number) -> Number:
        if a.boolean != YES or b.boolean != YES:
            raise Unsupported("a bitwise operation on integers")
        return boolean(test(a.node, b.node), either_numpy(a, b))

    return operation


def comparison(test: Callable[[Node, Node], Node]) -> Callable[[Number, Number], Number]:
    return lambda a, b: boolean(test(a.node, b.node), either_numpy(a, b))
