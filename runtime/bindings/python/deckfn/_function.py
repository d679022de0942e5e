"""A function of a deck, to call on NumPy arrays."""

from __future__ import annotations

import operator
import re
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from deckfn import _arrays, _native
from deckfn._arrays import Doubles, Mask
from deckfn._errors import ArgumentError, Diagnostic, Error, RequestError, error_of, warn_of
from deckfn._sampler import Sampler

# What the C ABI's input and output lists read as one name.
_NAME = re.compile(r"[^,=\[\]().\s]+")


class Function:
    """A function of a deck, or a derivative or component of one. It compiles when it is first called.

    Get one from a `Deck` or from `expression`. Threads may share it.
    """

    def __init__(
        self, deck: _native.Deck, name: str, by: tuple[str, ...] = (), component: int | None = None
    ) -> None:
        self._deck = deck
        self._name = name
        self._by = by
        self._component = component
        self._kernels: dict[tuple[tuple[str, bool], ...], _native.Kernel] = {}

    def __call__(
        self, /, *values: ArrayLike, out: Doubles | None = None, threads: int = 1, **named: ArrayLike
    ) -> Doubles:
        """Evaluates at the inputs, given by name or in the order of `inputs`, which broadcast as in NumPy.

        The result has their shape, and a last axis only for several components. It is written to `out` if
        that is given. `threads=0` takes OMP_NUM_THREADS, or all cores. Masked inputs give a masked result.
        """
        if values:
            named = self._with_names(values, named)
        inputs = {name: _arrays.as_doubles(name, value) for name, value in named.items()}
        shape = _arrays.common_shape(inputs)
        kernel = self._kernel(tuple([(name, array.size != 1) for name, array in inputs.items()]))
        count = kernel.output_count()
        last_axis = (count,) if count > 1 else ()
        if _arrays.masked_among([*named.values(), out]):
            if out is None:
                out = _arrays.new_result(inputs.values(), shape, last_axis)
            _arrays.check_result(out, shape, last_axis)
            # The mask of `out` is overwritten, as its values are.
            masks = _arrays.masked_among(named.values())
            return _evaluate_unmasked(kernel, list(inputs.values()), masks, out, operator.index(threads))
        if out is None:
            result = _arrays.new_result(inputs.values(), shape, last_axis)
            kernel.evaluate(list(inputs.values()), result, operator.index(threads))
            return result if result.ndim else result[()]
        _arrays.check_result(out, shape, last_axis)
        arrays = [_arrays.apart_from(out, last_axis, array) for array in inputs.values()]
        kernel.evaluate(arrays, out, operator.index(threads))
        return out

    def sampler(self, /, *uniforms: str, **points: ArrayLike) -> Sampler:
        """The function at fixed points, given by name, for a caller that comes back to them at every step.

        The points broadcast as in a call, and may change or go afterwards. Each call of the sampler takes the
        inputs that `uniforms` names, which by default are all the others that the function depends on.
        """
        if not all(isinstance(name, str) for name in uniforms):
            raise TypeError("a sampler takes its points by name, as in sampler(x=x, y=y)")
        if _arrays.masked_among(points.values()):
            raise TypeError("a sampler takes no masked arrays")
        arrays = {name: _arrays.as_doubles(name, value) for name, value in points.items()}
        uniforms = uniforms or tuple(name for name in self.used_inputs if name not in points)
        kernel = self._kernel((*[(name, True) for name in arrays], *[(name, False) for name in uniforms]))
        return Sampler(kernel, arrays, uniforms, self._name)

    def derivative(self, by: str, /, *further: str) -> Function:
        """The exact derivative by each name in turn: `derivative("t", "t")` is the second by t."""
        names = tuple(_checked(name) for name in (by, *further))
        return Function(self._deck, self._name, self._by + names, self._component)

    def component(self, which: int | str, /) -> Function:
        """One component, by its number from 0 or by its name. Only that one is computed."""
        names = self.components
        if isinstance(which, str):
            number = names.index(which) if which and which in names else len(names)
        else:
            number = operator.index(which)
        if not -len(names) <= number < len(names):
            known = ", ".join(name or str(k) for k, name in enumerate(names))
            raise RequestError(f"{self._name} has no component {which!r}; it has {known}")
        return Function(self._deck, self._name, self._by, (self._component or 0) + number % len(names))

    def dump(self, stage: Literal["ir", "optimized", "llvm", "asm", "dot"] = "optimized") -> str:
        """The function as text at a stage of compiling it."""
        return self._deck.dump(self._name, stage, "", self._output_list())

    @property
    def name(self) -> str:
        return self._name

    @property
    def kind(self) -> str:
        """In the deck's own words."""
        return self._sound_description["kind"]

    @property
    def inputs(self) -> tuple[str, ...]:
        return self._sound_description["inputs"]

    @property
    def used_inputs(self) -> tuple[str, ...]:
        """The inputs that the deck's function depends on. A call may leave out the others."""
        used = self._sound_description["input_used"]
        return tuple(name for name, is_used in zip(self.inputs, used) if is_used)

    @property
    def components(self) -> tuple[str, ...]:
        """A name for each component, which is empty where the dialect has none."""
        names = self._sound_description["components"]
        return names if self._component is None else (names[self._component],)

    @property
    def table_range(self) -> tuple[str, float, float] | None:
        """The input that its tables run over, and from where to where. None if it has no table."""
        description = self._sound_description
        return (
            (description["table_input"], *description["table_range"]) if description["table_input"] else None
        )

    @property
    def runs_code(self) -> bool:
        """Whether calling it loads code that the deck names."""
        return self._sound_description["runs_code"]

    @property
    def file(self) -> str:
        return self._description["file"]

    @property
    def line(self) -> int:
        return self._description["line"]

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """Its faults and warnings. A fault is raised only by what needs the function."""
        return self._description["diagnostics"]

    def __repr__(self) -> str:
        part = self._output_list()
        return f"<deckfn.Function {self._name}{'' if part == 'f' else ' ' + part} at {self.file}:{self.line}>"

    @cached_property
    def _description(self) -> _native.Description:
        return self._deck.describe(self._name)

    @property
    def _sound_description(self) -> _native.Description:
        if self._description["status"] != 0:
            text = "\n".join(each.text.rstrip() for each in self.diagnostics)
            raise error_of(self._description["status"], text, self.diagnostics)
        return self._description

    def _with_names(self, values: tuple[ArrayLike, ...], named: dict[str, ArrayLike]) -> dict[str, ArrayLike]:
        names = self.inputs
        if self._description["takes_any_inputs"]:
            names = tuple(f"v{k + 1}" for k in range(len(values)))
        if len(values) > len(names):
            raise TypeError(f"{self._name} has the inputs {names}, but {len(values)} values are given")
        for name in names[: len(values)]:
            if name in named:
                raise TypeError(f"{self._name} is given two values for {name!r}")
        return dict(zip(names, values)) | named

    def _output_list(self) -> str:
        head = f"d({','.join(self._by)})" if self._by else "f"
        return head if self._component is None else f"{head}.{self._component}"

    def _kernel(self, inputs: tuple[tuple[str, bool], ...]) -> _native.Kernel:
        """The kernel for these names, each with whether it varies by point."""
        kernel = self._kernels.get(inputs)
        if kernel is None:
            listed = ", ".join(_checked(name) + ("[]" if varies else "") for name, varies in inputs)
            kernel = self._deck.compile(self._name, listed, self._output_list())
            if not self._kernels:
                warn_of(kernel.warnings(), stacklevel=3)
            self._kernels[inputs] = kernel
        return kernel


def _evaluate_unmasked(
    kernel: _native.Kernel, inputs: list[Doubles], masks: list[Mask], out: Doubles, threads: int
) -> Doubles:
    """`out` as a masked array. Masked points are left out, since what they hide could fail a check."""
    count = kernel.output_count()
    last_axis = (count,) if count > 1 else ()
    hidden = np.zeros(out.shape[: out.ndim - len(last_axis)], bool)
    for mask in masks:
        hidden |= mask
    shown = ~hidden
    arrays = [a.reshape(()) if a.size == 1 else np.broadcast_to(a, shown.shape)[shown] for a in inputs]
    values = np.empty((np.count_nonzero(shown), *last_axis))
    try:
        kernel.evaluate(arrays, values, threads)
    except Error as error:
        if error.index is not None:
            place = tuple(np.argwhere(shown)[error.index[0]].tolist())
            error.args = (str(error).replace(f"at index {error.index}", f"at index {place}"),)
            error.index = place
        raise
    data = np.asarray(out)
    data[shown] = values
    data[hidden] = np.nan
    result = out if isinstance(out, np.ma.MaskedArray) else out.view(np.ma.MaskedArray)
    result.mask = np.broadcast_to(hidden[..., None] if last_axis else hidden, out.shape)
    return result if result.ndim else result[()]


def _checked(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise ArgumentError(f"{name!r} is not the name of an input")
    return name
