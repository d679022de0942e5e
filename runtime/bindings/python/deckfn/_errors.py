"""An exception for each status of the C ABI."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Diagnostic:
    """A fault, warning or note. `line` and `column` count from 1, and are 0 if it concerns no line."""

    severity: Literal["error", "warning", "note"]
    message: str
    file: str
    line: int
    column: int
    text: str

    def __str__(self) -> str:
        return self.text


class DeckWarning(UserWarning):
    """Something in a deck works, but looks like a slip."""


def warn_of(diagnostics: Iterable[Diagnostic], stacklevel: int) -> None:
    for diagnostic in diagnostics:
        if diagnostic.severity == "warning":
            warnings.warn(diagnostic.text, DeckWarning, stacklevel=stacklevel + 1)


class Error(Exception):
    """The base of deckfn's exceptions. `index` is the failing point's place in the result, if any."""

    diagnostics: tuple[Diagnostic, ...] = ()
    index: tuple[int, ...] | None = None


class DeckError(Error):
    """The deck, or a file that it names, has a fault or is past a limit."""


class ArgumentError(Error, ValueError):
    """An option, a name or an array is malformed."""


class RequestError(Error, KeyError):
    """The deck has no such function, input or component, or an input has no value."""

    def __str__(self) -> str:
        return Exception.__str__(self)  # KeyError would put the message in quotes.


class DomainError(Error, ValueError):
    """A point lies outside the function's domain."""


class NotFiniteError(Error, FloatingPointError):
    """A result is infinite or NaN, and `require_finite` forbids that."""


class FileError(Error, OSError):
    """A file cannot be read or written."""


class UnsupportedError(Error):
    """This build, CPU or function cannot do that."""


class ForbiddenError(Error):
    """The deck would run code, and `allow_code` forbids that."""


_ERROR_OF_STATUS: dict[int, type[Error]] = {
    1: DeckError,
    2: ArgumentError,
    3: RequestError,
    4: DomainError,
    5: NotFiniteError,
    6: FileError,
    7: UnsupportedError,
    8: ForbiddenError,
}
_OUT_OF_MEMORY = 9


def error_of(
    status: int, text: str, diagnostics: tuple[Diagnostic, ...], index: tuple[int, ...] | None = None
) -> Exception:
    if status == _OUT_OF_MEMORY:
        return MemoryError(text)
    if index is not None:
        # The library's note counts points within one row, which is not what the caller sees.
        diagnostics = diagnostics[:1]
        text = diagnostics[0].text.rstrip() + (f"\nnote: that is the point at index {index}" if index else "")
    error = _ERROR_OF_STATUS.get(status, Error)(text.rstrip())
    error.diagnostics = diagnostics
    error.index = index
    return error
