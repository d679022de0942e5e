"""A function at fixed points, to call at every step."""

from __future__ import annotations

import operator
import threading

import numpy as np

from deckfn import _arrays, _native
from deckfn._arrays import Doubles, Shape
from deckfn._errors import ArgumentError, RequestError


class Sampler:
    """A function at fixed points. It keeps what depends only on them, where that saves time.

    Get one from `Function.sampler`. Threads that share it take turns.
    """

    def __init__(
        self, kernel: _native.Kernel, points: dict[str, Doubles], uniforms: tuple[str, ...], name: str
    ) -> None:
        self._name = name
        self._fixed = frozenset(points)
        self._uniforms = uniforms
        self._points_shape = _arrays.common_shape(points)
        self._last_axis = (kernel.output_count(),) if kernel.output_count() > 1 else ()
        columns: list[Doubles] = [np.broadcast_to(a, self._points_shape).reshape(-1) for a in points.values()]
        self._sampler = _native.Sampler(kernel, columns)
        self._turn = threading.Lock()

    def __call__(self, /, *, out: Doubles | None = None, threads: int = 1, **uniforms: float) -> Doubles:
        """Evaluates at all the points, given a number for each name in `uniforms`. Other names are ignored.

        The result, `out` and `threads` are as for a `Function`.
        """
        for name in self._fixed.intersection(uniforms):
            raise ArgumentError(f"{name!r} was fixed when the sampler of {self._name} was made")
        values = [self._number(name, uniforms) for name in self._uniforms]
        if out is not None:
            _arrays.check_result(out, self._points_shape, self._last_axis)
            if out.shape != self.shape:
                raise ArgumentError(f"out has the shape {out.shape}, but the result has {self.shape}")
        is_direct = type(out) is np.ndarray and out.flags.c_contiguous
        result = out if out is not None and is_direct else np.empty(self.shape)
        with self._turn:
            self._sampler.evaluate(values, result, operator.index(threads))
        if out is None:
            return result if result.ndim else result[()]
        if not is_direct:
            out[...] = result
        return out

    @property
    def uniforms(self) -> tuple[str, ...]:
        """The inputs that each call takes."""
        return self._uniforms

    @property
    def shape(self) -> Shape:
        """Of a result."""
        return self._points_shape + self._last_axis

    @property
    def nbytes(self) -> int:
        """The memory that it keeps for its points."""
        return self._sampler.bytes()

    def __repr__(self) -> str:
        return f"<deckfn.Sampler of {self._name}({', '.join(self._uniforms)}) with the shape {self.shape}>"

    def _number(self, name: str, given: dict[str, float]) -> float:
        if name not in given:
            raise RequestError(f"the sampler of {self._name} needs a value for {name!r}")
        value = _arrays.as_doubles(name, given[name])
        if value.size != 1 or _arrays.masked_among([given[name]]):
            raise ArgumentError(f"{name!r} must be one number for all the points of a sampler")
        return value.item()
