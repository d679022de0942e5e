"""Makes a call's arguments fit for a kernel, and copies only what it must."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from deckfn._errors import ArgumentError

Doubles = NDArray[np.float64]
Mask = NDArray[np.bool_]
Shape = tuple[int, ...]

_FLOAT64 = np.dtype(np.float64)
# Telling whether two strided arrays share an element is NP-hard. Past this effort NumPy says that they may.
_OVERLAP_EFFORT = 1000


def as_doubles(name: str, value: ArrayLike) -> Doubles:
    array = np.asarray(float(value) if isinstance(value, int) else value)
    if array.dtype == _FLOAT64 and array.flags.aligned:
        return array
    if array.dtype.kind not in "biuf":
        raise TypeError(f"the input {name!r} must be real numbers, not {array.dtype}")
    return array.astype(_FLOAT64)


def masked_among(values: Iterable[object]) -> list[Mask]:
    """The masks of those that are masked arrays."""
    # Only a subclass of ndarray gets as far as np.ma, which NumPy may have to import first.
    return [
        np.broadcast_to(value.mask, value.shape)
        for value in values
        if type(value) is not np.ndarray
        and isinstance(value, np.ndarray)
        and isinstance(value, np.ma.MaskedArray)
    ]


def common_shape(inputs: dict[str, Doubles]) -> Shape:
    shapes = {array.shape for array in inputs.values() if array.ndim}
    if len(shapes) <= 1:
        return shapes.pop() if shapes else ()
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        listed = ", ".join(f"{name} {array.shape}" for name, array in inputs.items() if array.ndim)
        raise ArgumentError(f"the inputs' shapes do not broadcast: {listed}") from None


def new_result(inputs: Iterable[Doubles], shape: Shape, last_axis: Shape) -> Doubles:
    """In Fortran's order if the inputs are, so that all arrays are passed the same way."""
    if len(shape) > 1:
        whole = [array for array in inputs if array.shape == shape]
        if whole and all(array.flags.fnc for array in whole):
            return np.empty(shape + last_axis, order="F")
    return np.empty(shape + last_axis)


def check_result(out: object, shape: Shape, last_axis: Shape) -> None:
    if not isinstance(out, np.ndarray) or out.dtype != _FLOAT64:
        raise TypeError("out must be a NumPy array of float64")
    if not out.flags.writeable or not out.flags.aligned:
        raise ArgumentError("out must be writeable and aligned")
    points = out.shape[: out.ndim - len(last_axis)]
    takes_inputs = len(points) >= len(shape) and all(
        needed in (1, length) for needed, length in zip(reversed(shape), reversed(points))
    )
    if not takes_inputs or points + last_axis != out.shape:
        raise ArgumentError(f"out has the shape {out.shape}, but the result has {shape + last_axis}")


def apart_from(out: Doubles, last_axis: Shape, array: Doubles) -> Doubles:
    """`array`, or a copy if a kernel that writes `out` could change a value before it reads it."""
    if not np.may_share_memory(out, array):
        return array
    columns = [out[..., k] for k in range(last_axis[0])] if last_axis else [out]
    for column in columns:
        if _layout(column) != _layout(array) and np.may_share_memory(column, array, _OVERLAP_EFFORT):
            return array.copy()
    return array


def _layout(array: Doubles) -> tuple[int, Shape, Shape]:
    return array.ctypes.data, array.shape, array.strides
