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

class Options:
    dialect: str
    cpu: str
    fast: bool
    require_finite: bool
    allow_code: bool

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
    def dump(self, function: str, stage: str, inputs: str, outputs: str, /) -> str: ...

def open(path: bytes, options: Options, /) -> Deck: ...
def open_memory(content: bytes, name: bytes, options: Options, /) -> Deck: ...
def version() -> str: ...
def library_path() -> bytes: ...
