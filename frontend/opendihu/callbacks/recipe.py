"""Writes down what a walk computes from the script's objects, as a function that later calls can replay."""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, TypeVar

from .graph import Deferred, Unsupported

# Takes the roots. Gives the uniform inputs and the columns, or None if a guard fails; it may raise, too.
Replay = Callable[..., Any]
Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(eq=False)
class Known:
    """A Python object that is the same for all dofs.

    `value` is the one of this call, and a later call's has only the same type (for an array, also the same
    `dtype` and `ndim`). Whatever else a walk wants to know of it must go through `compute`, `ask` or `pin`.
    """

    value: Any
    # Whether the source alone gives it, so that a kernel can have it as a constant.
    literal: bool = False
    # None if the guards so far leave it no way to change.
    recipe: Recipe | None = None
    variable: str = ""
    # The `Number` that stands for it in the graph.
    number: Any = None

    def pin(self) -> Any:
        """The value, which later calls must have too: an equal integer or range, or else the same object."""
        if self.recipe:
            comparison = "==" if type(self.value) in (int, range) else "is"
            self.recipe.guard(f"{self.variable} {comparison} {self.recipe.constant(self.value)}")
        return self.value


# How a replay spells the commonest calls, since a call costs more than what these do.
_SPELLINGS: dict[Any, str] = {
    operator.getitem: "{}[{}]",
    operator.add: "{} + {}",
    operator.sub: "{} - {}",
    operator.mul: "{} * {}",
    operator.truediv: "{} / {}",
}


def spelled(template: str) -> Callable[[Function], Function]:
    """Gives a function a quicker equal, which may raise something else. `{f}` is the function itself."""

    def register(function: Function) -> Function:
        _SPELLINGS[function] = template
        return function

    return register


def is_array(thing: object) -> bool:
    return "numpy" in sys.modules and type(thing) is sys.modules["numpy"].ndarray


def _raises(function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> bool:
    try:
        function(*arguments, **keywords)
    except Exception:
        return True
    return False


class Recipe:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self._roots: list[Known] = []
        self._constants: dict[str, Any] = {}
        self._steps: dict[str, Known] = {}
        self._guards: set[str] = set()
        self._names: dict[Hashable, str] = {}

    def root(self, value: Any) -> Known:
        """The next parameter of the replay."""
        self._roots.append(Known(value, recipe=self, variable=f"r{len(self._roots)}"))
        return self._roots[-1]

    def constant(self, value: Any) -> str:
        key = (type(value), value) if type(value) in (int, str) else id(value)
        if key not in self._names:
            self._names[key] = f"c{len(self._names)}"
            self._constants[self._names[key]] = value
        return self._names[key]

    def spell(self, thing: Any) -> str:
        if not isinstance(thing, Known):
            return self.constant(thing)
        return thing.variable or self.constant(thing.value)

    def guard(self, condition: str) -> None:
        if condition not in self._guards:
            self._guards.add(condition)
            self.lines.append(f"if not ({condition}): return")

    def step(self, expression: str, value: Any) -> Known:
        if expression not in self._steps:
            name = f"v{len(self._steps)}"
            self._steps[expression] = Known(value, recipe=self, variable=name)
            self.lines.append(f"{name} = {expression}")
            self.guard(f"type({name}) is {self.constant(type(value))}")
            if is_array(value):
                self.guard(f"{name}.dtype == {self.constant(value.dtype)} and {name}.ndim == {value.ndim}")
        return self._steps[expression]

    def replay(self, *results: list[Known]) -> Replay:
        tuples = ["(" + "".join(f"{self.spell(known)}, " for known in group) + ")" for group in results]
        body = "\n ".join([*self.lines, f"return ({''.join(f'{text}, ' for text in tuples)})"])
        # None of the script's text is in this: its names and values are all constants.
        space = dict(self._constants)
        exec(
            compile(f"def replay({', '.join(map(self.spell, self._roots))}):\n {body}", "<deckfn>", "exec"),
            space,
        )
        replay: Replay = space["replay"]
        return replay

    def forget(self) -> None:
        """Lets go of the objects of the call that was walked."""
        for known in [*self._roots, *self._steps.values()]:
            known.value = None


def _call(
    function: Callable[..., Any] | Known, arguments: tuple[Known, ...], keywords: dict[str, Known]
) -> tuple[Any, Recipe | None, str]:
    """The result, and the recipe and text that repeat the call if an operand can change."""
    operands = [function, *arguments, *keywords.values()]
    recipe = next((x.recipe for x in operands if isinstance(x, Known) and x.recipe), None)
    callee, words = "", []
    if recipe:
        callee, words = recipe.spell(function), [recipe.spell(argument) for argument in arguments]
        words += [f"**{{{recipe.constant(key)}: {recipe.spell(x)}}}" for key, x in keywords.items()]
    try:
        value = (function.value if isinstance(function, Known) else function)(
            *[known.value for known in arguments], **{key: known.value for key, known in keywords.items()}
        )
    except Exception as error:
        if recipe:
            recipe.guard(f"{recipe.constant(_raises)}({', '.join([callee, *words])})")
        if isinstance(error, (Deferred, Unsupported)):
            raise
        raise Deferred(f"it raises {type(error).__name__}") from None
    if recipe and function in _SPELLINGS:
        return value, recipe, f"({_SPELLINGS[function].format(*words, f=callee)})"
    return value, recipe, f"{callee}({', '.join(words)})"


def compute(function: Callable[..., Any] | Known, /, *arguments: Known, **keywords: Known) -> Known:
    """Lets Python itself do something that has no side effect, now and in later calls."""
    value, recipe, text = _call(function, arguments, keywords)
    if recipe:
        return recipe.step(text, value)
    return Known(value, all(known.literal for known in (*arguments, *keywords.values())))


def ask(question: Callable[..., Any], *arguments: Known) -> Any:
    """An answer that the walk goes by. Later calls must give an equal one."""
    answer, recipe, text = _call(question, arguments, {})
    if recipe:
        recipe.guard(f"{text} == {recipe.constant(answer)}")
    return answer


def attribute(owner: Known, name: str) -> Known:
    return compute(getattr, owner, Known(name))
