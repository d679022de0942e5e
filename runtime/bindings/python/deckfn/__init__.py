"""Compiles the functions of simulation input decks to vectorised kernels, and calls them on NumPy arrays.

>>> velocity = deckfn.open("cavity.4C.yaml")["FUNCT2"]
>>> velocity(x=np.linspace(0, 1, 100), y=0.25, t=0.5).shape
(100, 2)
"""

import importlib
import os
from typing import TYPE_CHECKING

from deckfn import _native
from deckfn._deck import Deck, Image, expression, formula, open, open_memory
from deckfn._errors import (
    ArgumentError,
    DeckError,
    DeckWarning,
    Diagnostic,
    DomainError,
    Error,
    FileError,
    ForbiddenError,
    NotFiniteError,
    RequestError,
    UnsupportedError,
)
from deckfn._function import Function
from deckfn._sampler import Sampler

__all__ = [
    "ArgumentError",
    "Deck",
    "DeckError",
    "DeckWarning",
    "Diagnostic",
    "DomainError",
    "Error",
    "FileError",
    "ForbiddenError",
    "Function",
    "Image",
    "NotFiniteError",
    "RequestError",
    "Sampler",
    "UnsupportedError",
    "compiled_callback",
    "expression",
    "formula",
    "open",
    "open_memory",
]
__version__ = _native.version()


def _library_path() -> str:
    """A library whose symbols include those of the libdeckfn that this process has loaded."""
    return os.path.realpath(_native.__file__)


if TYPE_CHECKING:
    from deckfn.opendihu import compiled as compiled_callback
else:

    def __getattr__(name):
        if name == "compiled_callback":
            return importlib.import_module("deckfn.opendihu").compiled
        raise AttributeError(f"module 'deckfn' has no attribute {name!r}")


# Tracebacks and help() should show the public names, not the private modules.
for _public in list(globals().values()):
    if callable(_public) and getattr(_public, "__name__", None) in __all__:
        _public.__module__ = __name__
