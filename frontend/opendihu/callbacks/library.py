"""The functions of Python, NumPy and SciPy that have no side effects, and what kernels make of them."""

from __future__ import annotations

import builtins
import math
import sys
from collections.abc import Callable
from functools import partial, reduce
from types import BuiltinFunctionType, MethodType
from typing import Any

from . import scalars
from .graph import Graph, Node, Unsupported
from .recipe import Known, ask
from .scalars import NO, YES, Number, real
from .values import Items, Value, array_of, broadcast, elements, number_of, sequence_kind

# Takes the graph and then the call's arguments.
Lowering = Callable[..., Value]


def name_of(function: Any) -> str | None:
    """Such as "math.sin", by what the object is and not by what the script calls it."""
    if isinstance(function, MethodType):
        is_normal = function.__self__ is getattr(sys.modules.get("scipy.stats"), "norm", None)
        return f"scipy.stats.norm.{function.__name__}" if is_normal else None
    if type(function) is BuiltinFunctionType and type(function.__self__) is dict:
        return f"dict.{function.__name__}"
    is_numpy = type(function).__name__ == "ufunc" or str(getattr(function, "__module__", "")).startswith(
        "numpy"
    )
    if not is_numpy and type(function) not in (BuiltinFunctionType, type):
        return None
    name = getattr(function, "__name__", "")
    for module in ("numpy", "numpy.linalg", "scipy.special") if is_numpy else ("math", "builtins"):
        if module in sys.modules and vars(sys.modules[module]).get(name) is function:
            return name if sys.modules[module] is builtins else f"{module}.{name}"
    return None


def _on_numbers(operation: Callable[..., Value], arity: int) -> Lowering:
    def lower(graph: Graph, *arguments: Value) -> Value:
        if len(arguments) != arity:
            raise TypeError
        return operation(*[number_of(graph, argument) for argument in arguments])

    return lower


def _ufunc(operation: Callable[..., Number], arity: int) -> Lowering:
    def on_numbers(*numbers: Number) -> Number:
        # NumPy's result for a bool is a float16 or an int8.
        return operation(*[scalars.no_numpy_bool(scalars.as_numpy(number)) for number in numbers])

    def lower(graph: Graph, *arguments: Value) -> Value:
        if len(arguments) != arity:
            raise TypeError
        return broadcast(graph, on_numbers, *arguments)

    return lower


def _math_op(op: str, first: Number, *others: Number) -> Number:
    return real(scalars.finite(first.node.apply(op, *[other.node for other in others]), f"math.{op}"))


def _numpy_op(op: str, first: Number, *others: Number) -> Number:
    return real(first.node.apply(op, *[other.node for other in others]), YES)


def _logarithm(graph: Graph, x: Value, base: Value | None = None) -> Number:
    natural = _math_op("log", number_of(graph, x))
    return natural if base is None else scalars.divide(natural, _math_op("log", number_of(graph, base)))


def _hypotenuse(graph: Graph, *sides: Value) -> Number:
    """Python rounds this well, and scripts compare it with a radius, so the sum keeps twice the digits."""
    head = tail = extent = graph.node(0)
    for side in (number_of(graph, side).node for side in sides):
        square = side * side
        total = head + square
        added = total - head
        tail += (head - (total - added)) + (square - added) + side.apply("fma", side, -square)
        head, extent = total, extent + abs(side)
    in_range = extent.equals(0) | ((extent > 2.0**-450) & (extent < 2.0**450))
    graph.require(in_range, "the squares in math.hypot overflow or underflow")
    root = head.apply("sqrt")
    return real(extent.equals(0).select(0, root + ((-root).apply("fma", root, head) + tail) / (root + root)))


def _extreme(beats: Callable[[Node, Node], Node], graph: Graph, *arguments: Value) -> Number:
    numbers = [number_of(graph, x) for x in (elements(arguments[0]) if len(arguments) == 1 else arguments)]
    return reduce(lambda best, other: scalars.choose(beats(other.node, best.node), other, best), numbers)


def _numpy_extreme(beats: Callable[[Node, Node], Node], a: Number, b: Number) -> Number:
    node = (beats(a.node, b.node) | a.node.differs(a.node)).select(a.node, b.node)
    return Number(node, a.whole & b.whole, NO, YES, max(a.bound, b.bound))


_minimum = partial(_numpy_extreme, Node.__lt__)
_maximum = partial(_numpy_extreme, Node.__gt__)


def _sum(graph: Graph, terms: Value, start: Value | None = None) -> Number:
    first = number_of(graph, Known(0, True) if start is None else start)
    return reduce(scalars.add, [number_of(graph, term) for term in elements(terms)], first)


def _quantifier(combine: Callable[[Node, Node], Node], start: bool, graph: Graph, tests: Value) -> Number:
    truths = [scalars.truth(number_of(graph, test)) for test in elements(tests)]
    return scalars.boolean(reduce(combine, truths, graph.node(start)))


def _array(graph: Graph, sequence: Value, dtype: Value | None = None) -> Items:
    if sequence_kind(sequence) in (None, "iterator") or not elements(sequence):
        raise TypeError
    array = array_of(graph, elements(sequence))
    if dtype is None:
        return array
    if not isinstance(dtype, Known) or ask(name_of, dtype) not in ("float", "numpy.float64"):
        raise TypeError
    return Items("array", [real(number_of(graph, item).node, YES) for item in array.items])


def _dot(graph: Graph, a: Value, b: Value) -> Number:
    left, right = _array(graph, a), _array(graph, b)
    if len(left.items) != len(right.items):
        raise TypeError
    return _sum(graph, _ufunc(scalars.multiply, 2)(graph, left, right))


def _norm(graph: Graph, x: Value) -> Number:
    reals = _array(graph, x, Known(float))
    return _numpy_op("sqrt", _dot(graph, reals, reals))


def _where(graph: Graph, test: Value, yes: Value, no: Value) -> Value:
    def pick(condition: Number, a: Number, b: Number) -> Number:
        a, b = (number_of(graph, item) for item in array_of(graph, [a, b]).items)
        return scalars.choose(scalars.truth(condition), a, b)

    picked = broadcast(graph, pick, test, yes, no)
    return picked._replace(may_be_array=True) if isinstance(picked, Number) else picked


def _round(x: Number) -> Number:
    return scalars.to_integer(scalars.no_array(scalars.no_numpy_bool(x), "round"), "round")


def _rounded(op: str, name: str, x: Number) -> Number:
    # Whether an integer stays one depends on the function, and on NumPy's release.
    keeps_integers = getattr(sys.modules["numpy"], name)(1).dtype.kind == "i"
    return Number(x.node.apply(op), x.whole & x.node.graph.node(keeps_integers), NO, YES, x.bound)


def _sign(x: Number) -> Number:
    return Number(x.node.differs(x.node).select(x.node, (x.node > 0) - (x.node < 0)), x.whole, NO, YES, 1)


def _heaviside(x: Number, at_zero: Number) -> Number:
    return real(x.node.differs(x.node).select(x.node, x.node.equals(0).select(at_zero.node, x.node > 0)), YES)


def _normal(shape: Callable[[Node, Node], Node]) -> Lowering:
    def on_numbers(x: Number, loc: Number, scale: Number) -> Number:
        z = (x.node - loc.node) / scale.node
        return real((scale.node > 0).select(shape(z, scale.node), math.nan), YES)

    def lower(graph: Graph, x: Value, loc: Value | None = None, scale: Value | None = None) -> Value:
        return _ufunc(on_numbers, 3)(graph, x, loc or Known(0, True), scale or Known(1, True))

    return lower


def _scaled(factor: float, x: Number) -> Number:
    return real(x.node * factor, x.numpy)


def _table() -> dict[str, Lowering]:
    table: dict[str, Lowering] = {
        "abs": _on_numbers(scalars.absolute, 1),
        "all": partial(_quantifier, Node.__and__, True),
        "any": partial(_quantifier, Node.__or__, False),
        "bool": _on_numbers(lambda x: scalars.boolean(scalars.truth(x)), 1),
        "divmod": _on_numbers(
            lambda a, b: Items("tuple", [scalars.floor_divide(a, b), scalars.modulo(a, b)]), 2
        ),
        "float": _on_numbers(lambda x: real(x.node), 1),
        "int": _on_numbers(lambda x: scalars.to_integer(x, "trunc"), 1),
        "list": lambda graph, items: Items("list", elements(items)),
        "max": partial(_extreme, Node.__gt__),
        "min": partial(_extreme, Node.__lt__),
        "pow": _on_numbers(scalars.power, 2),
        "round": _on_numbers(_round, 1),
        "sum": _sum,
        "tuple": lambda graph, items: Items("tuple", elements(items)),
        "math.fabs": _on_numbers(lambda x: real(abs(x.node)), 1),
        "math.hypot": _hypotenuse,
        "math.isfinite": _on_numbers(lambda x: scalars.boolean(abs(x.node) < math.inf), 1),
        "math.isinf": _on_numbers(lambda x: scalars.boolean(abs(x.node).equals(math.inf)), 1),
        "math.isnan": _on_numbers(lambda x: scalars.boolean(x.node.differs(x.node)), 1),
        "math.log": _logarithm,
        "numpy.absolute": _ufunc(scalars.absolute, 1),
        "numpy.array": _array,
        "numpy.asarray": _array,
        "numpy.clip": _ufunc(lambda x, low, high: _minimum(_maximum(x, low), high), 3),
        "numpy.dot": _dot,
        "numpy.fabs": _ufunc(partial(_numpy_op, "abs"), 1),
        "numpy.float64": _on_numbers(lambda x: real(x.node, YES), 1),
        "numpy.heaviside": _ufunc(_heaviside, 2),
        "numpy.isnan": _ufunc(lambda x: scalars.boolean(x.node.differs(x.node), YES), 1),
        "numpy.linalg.norm": _norm,
        "numpy.maximum": _ufunc(_maximum, 2),
        "numpy.minimum": _ufunc(_minimum, 2),
        "numpy.power": _ufunc(scalars.power, 2),
        "numpy.remainder": _ufunc(scalars.modulo, 2),
        "numpy.sign": _ufunc(_sign, 1),
        "numpy.square": _ufunc(lambda x: scalars.multiply(x, x), 1),
        "numpy.sum": lambda graph, terms: _sum(graph, _array(graph, terms)),
        "numpy.where": _where,
        "scipy.stats.norm.cdf": _normal(lambda z, scale: (z * -math.sqrt(0.5)).apply("erfc") * 0.5),
        "scipy.stats.norm.pdf": _normal(
            lambda z, scale: (z * z * -0.5).apply("exp") / math.sqrt(2 * math.pi) / scale
        ),
    }
    same_name = "sin cos tan sinh cosh tanh exp expm1 log log2 log10 log1p sqrt cbrt".split()
    inverses = "asin acos atan asinh acosh atanh atan2".split()
    for op in [*same_name, *inverses, "erf", "erfc", "copysign", "hypot", "fmod", "pow"]:
        arity = 2 if op in ("atan2", "copysign", "hypot", "fmod", "pow") else 1
        table.setdefault(f"math.{op}", _on_numbers(partial(_math_op, op), arity))
        if op not in ("fmod", "pow"):
            name = f"scipy.special.{op}" if op.startswith("erf") else f"numpy.{op}"
            table[f"numpy.arc{op[1:]}" if op in inverses else name] = _ufunc(partial(_numpy_op, op), arity)
    for op in ("floor", "ceil", "trunc"):
        table[f"math.{op}"] = _on_numbers(partial(scalars.to_integer, rounding=op), 1)
        table[f"numpy.{op}"] = _ufunc(partial(_rounded, op, op), 1)
    table["math.trunc"] = _on_numbers(lambda x: scalars.to_integer(scalars.no_array(x, "trunc"), "trunc"), 1)
    for name in ("rint", "round", "round_", "around"):
        table[f"numpy.{name}"] = _ufunc(partial(_rounded, "round", name), 1)
    for names, factor in ((("radians", "deg2rad"), math.pi / 180), (("degrees", "rad2deg"), 180 / math.pi)):
        table[f"math.{names[0]}"] = _on_numbers(lambda x, by=factor: real(x.node * by), 1)
        table.update({f"numpy.{name}": _ufunc(partial(_scaled, factor), 1) for name in names})
    return table


_LOWERINGS = _table()
# These may be called in a loop too, but only with arguments that are the same for all dofs.
_UNIFORM_ONLY = {"range", "sorted", "str"} | {
    f"numpy.{name}" for name in "amax amin arange interp linspace max mean min ones prod size zeros".split()
}
# More positional arguments than this would name an array to write to.
_MOST_ARGUMENTS = {"numpy.clip": 3, "numpy.dot": 2, "numpy.where": 3, "numpy.interp": 3, "numpy.linspace": 3}


def is_pure(name: str, function: Any, argument_count: int, keywords: set[str]) -> bool:
    if "out" in keywords:
        return False
    if type(function).__name__ == "ufunc":
        return bool(argument_count == function.nin)
    if name.startswith("numpy.") and argument_count > _MOST_ARGUMENTS.get(name, 2):
        return False
    return name in _LOWERINGS or name in _UNIFORM_ONLY or name.startswith("math.")


def lower_call(graph: Graph, name: str, arguments: list[Value], keywords: dict[str, Value]) -> Value:
    if name not in _LOWERINGS:
        raise Unsupported(f"{name} is not among the functions that kernels have")
    try:
        if keywords.keys() - {"loc", "scale", "dtype"}:
            raise TypeError
        return _LOWERINGS[name](graph, *arguments, **keywords)
    except (TypeError, IndexError):
        raise Unsupported(f"kernels do not have {name} with these arguments") from None
