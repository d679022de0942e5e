"""Opens decks and bare expressions."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Union

from deckfn import _native
from deckfn._errors import Diagnostic, warn_of
from deckfn._function import Function

Path = Union[str, bytes, os.PathLike[str], os.PathLike[bytes]]


class Image:
    """An emitted shared library. `open` takes it as a file, and `open_memory` takes `bytes(image)`."""

    def __init__(self, image: _native.Image) -> None:
        self._image = image

    def __bytes__(self) -> bytes:
        return self._image.data()

    def write(self, path: Path) -> None:
        """Replaces the file in one step, so that a failure leaves the earlier one whole."""
        self._image.write(os.fsencode(path))

    def write_header(self, path: Path) -> None:
        """Writes a C header for the symbols that `prefix` and `truchas` exported."""
        self._image.write_header(os.fsencode(path))

    def truchas_groups(self, path: Path) -> str:
        """The namelist groups with which Truchas loads the functions from the file `path`."""
        return self._image.truchas_groups(os.fsencode(path))


class Deck(Mapping[str, Function]):
    """A deck's functions by name, in its own order. Get one from `open` or `open_memory`."""

    def __init__(self, deck: _native.Deck) -> None:
        self._deck = deck
        self._functions = {name: Function(deck, name) for name in deck.functions()}

    def __getitem__(self, name: str) -> Function:
        if name not in self._functions:
            self._deck.describe(str(name))  # The library's error suggests the nearest name.
        return self._functions[name]

    def __contains__(self, name: object) -> bool:
        return name in self._functions

    def __iter__(self) -> Iterator[str]:
        return iter(self._functions)

    def __len__(self) -> int:
        return len(self._functions)

    def emit(
        self,
        *,
        functions: Iterable[str] = (),
        derivatives: Iterable[str] = (),
        first_derivatives: bool = False,
        cpus: Iterable[str] = (),
        uniforms: Iterable[str] = (),
        library_inputs: int = 0,
        keep_going: bool = False,
        truchas: str | None = None,
        prefix: str | None = None,
        source: str | None = None,
    ) -> Image:
        """Compiles ahead of time, as `deckfn emit` does: `deck.emit(derivatives=["t,t"]).write("a.so")`."""
        options = _native.EmitOptions()
        options.functions = _listed(functions)
        options.derivatives = _listed(derivatives)
        options.first_derivatives = bool(first_derivatives)
        options.cpus = _listed(cpus)
        options.uniforms = _listed(uniforms)
        options.library_inputs = library_inputs
        options.keep_going = bool(keep_going)
        options.truchas = truchas or ""
        options.prefix = prefix or ""
        options.source = source or ""
        image = self._deck.emit(options)
        warn_of(image.warnings(), stacklevel=2)
        return Image(image)

    @property
    def dialect(self) -> str:
        return self._deck.dialect()

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """Faults and warnings that belong to no function."""
        return self._deck.diagnostics()

    def __repr__(self) -> str:
        return f"<deckfn.Deck of dialect {self.dialect} with {len(self)} function{'s' * (len(self) != 1)}>"


def open(
    path: Path,
    *,
    dialect: str | None = None,
    cpu: str | None = None,
    fast: bool = False,
    require_finite: bool = False,
    allow_code: bool = True,
    cache: Path | None = None,
    engine: str = "auto",
) -> Deck:
    """Opens a deck of any dialect. A fault in one function stops only the calls that need it.

    dialect: such as "4c". By default the content tells it, and failing that the extension.
    cpu: "native", "avx512", "avx2" or "baseline".
    fast: lets + - * / be fused, reordered and turned into reciprocals.
    require_finite: makes an infinite or NaN result an error.
    allow_code: whether the deck may be or load a library or a Python script.
    cache: a folder that keeps kernels from run to run; "" for none. By default DECKFN_CACHE names it.
    engine: "jit" compiles at the first call, "tape" never, and "auto" once that pays. All give the same bits.
    """
    options = _options(dialect, cpu, fast, require_finite, allow_code, cache, engine)
    return Deck(_native.open(os.fsencode(path), options))


def open_memory(
    content: str | bytes,
    name: Path = "",
    *,
    dialect: str | None = None,
    cpu: str | None = None,
    fast: bool = False,
    require_finite: bool = False,
    allow_code: bool = True,
    cache: Path | None = None,
    engine: str = "auto",
) -> Deck:
    """Opens `content` as if it were the file `name`, which serves messages and relative paths."""
    data = content.encode() if isinstance(content, str) else content
    options = _options(dialect, cpu, fast, require_finite, allow_code, cache, engine)
    return Deck(_native.open_memory(data, os.fsencode(name), options))


def expression(
    text: str,
    *,
    cpu: str | None = None,
    fast: bool = False,
    require_finite: bool = False,
    engine: str = "auto",
) -> Function:
    """A function from an expression in 4C's syntax, such as "a*sin(x); cos(t)", which has two components."""
    return _bare(text, _options("expression", cpu, fast, require_finite, True, None, engine))


def formula(
    text: str,
    constants: Mapping[str, float] | None = None,
    *,
    cpu: str | None = None,
    fast: bool = False,
    require_finite: bool = False,
    engine: str = "auto",
) -> Function:
    """A function from a formula in muparser's syntax, such as "r = sqrt(x^2 + y^2), if(r < 1, k*r, 0)".

    Every name that is no local and not among the `constants` is an input.
    """
    options = _options("formula", cpu, fast, require_finite, True, None, engine)
    for name, value in (constants or {}).items():
        options.set_constant(name, float(value))
    return _bare(text, options)


def _bare(text: str, options: _native.Options) -> Function:
    function = Deck(_native.open_memory(text.encode(), f"<{options.dialect}>".encode(), options))["f"]
    _ = function.inputs  # Raises a syntax error here, rather than at the first call.
    return function


def _options(
    dialect: str | None,
    cpu: str | None,
    fast: bool,
    require_finite: bool,
    allow_code: bool,
    cache: Path | None,
    engine: str,
) -> _native.Options:
    options = _native.Options()
    options.dialect = dialect or ""
    options.cpu = cpu or ""
    options.engine = engine
    options.fast = bool(fast)
    options.require_finite = bool(require_finite)
    options.allow_code = bool(allow_code)
    if cache is not None:
        options.set_cache(os.fsencode(cache))
    return options


def _listed(texts: Iterable[str]) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)
