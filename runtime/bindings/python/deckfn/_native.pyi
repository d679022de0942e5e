from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from deckfn._errors import Diagnostic

class Description(TypedDict):
    kind: str
    file: str
    line: int
    status: int
    diagnostics: tuple[Diagnostic, ...]
    inputs: tuple[str, ...]
    input_used: tuple[bool, ...]
    takes_any_inputs: bool
    components: tuple[str, ...]
    runs_code: bool
    table_input: str
    table_range: tuple[float, float]

COMMAND: str  # From this module's folder.

class Options:
    dialect: str
    cpu: str
    engine: str
    fast: bool
    require_finite: bool
    allow_code: bool
    def set_constant(self, name: str, value: float) -> None: ...
    def set_cache(self, folder: bytes, /) -> None: ...

class EmitOptions:
    functions: list[str]
    derivatives: list[str]
    cpus: list[str]
    uniforms: list[str]
    library_inputs: int
    first_derivatives: bool
    keep_going: bool
    truchas: str
    prefix: str

class Image:
    def data(self) -> bytes: ...
    def warnings(self) -> tuple[Diagnostic, ...]: ...
    def write(self, path: bytes, /) -> None: ...
    def write_header(self, path: bytes, /) -> None: ...
    def truchas_groups(self, path: bytes, /) -> str: ...

class Kernel:
    def output_count(self) -> int: ...
    def warnings(self) -> tuple[Diagnostic, ...]: ...
    def evaluate(
        self, inputs: list[NDArray[np.float64]], result: NDArray[np.float64], threads: int, /
    ) -> None: ...

class Deck:
    def dialect(self) -> str: ...
    def diagnostics(self) -> tuple[Diagnostic, ...]: ...
    def functions(self) -> tuple[str, ...]: ...
    def describe(self, function: str, /) -> Description: ...
    def compile(self, function: str, inputs: str, outputs: str, /) -> Kernel: ...
    def emit(self, options: EmitOptions, /) -> Image: ...
    def dump(self, function: str, stage: str, inputs: str, outputs: str, /) -> str: ...

def open(path: bytes, options: Options, /) -> Deck: ...
def open_memory(content: bytes, name: bytes, options: Options, /) -> Deck: ...
def version() -> str: ...
def embedded_python() -> bytes: ...
