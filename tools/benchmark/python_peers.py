"""Times deckfn's C ABI against NumPy, numexpr, numba and SymEngine's LLVM Lambdify, on one thread.

Each contender is compiled beforehand, and is called from Python with its arrays ready, so each time includes
one call's overhead: that of ctypes for deckfn. All but NumPy write into an array that exists already.
"""

import argparse
import ctypes
import importlib
import json
import math
import os
import statistics
import sys
import timeit
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

POINTS = 4096
TIME = 0.7
ROUNDS = 15
SECONDS_A_TURN = 0.01
TOLERANCE = 1e-12
NUMPY_NAMES = {name: name for name in ("sin", "cos", "exp", "log", "sqrt", "tanh", "pi")} | {
    "atan2": "arctan2"
}

Doubles = NDArray[np.float64]


@dataclass
class Workload:
    name: str
    text: str
    xyz: Doubles

    @property
    def formulas(self) -> list[str]:
        """Each component in Python's syntax."""
        return [part.strip().replace("^", "**") for part in self.text.split(";")]

    def new_result(self) -> Doubles:
        return np.full((len(self.formulas), POINTS), np.nan)


@dataclass
class Contender:
    run: Callable[[], object]
    # What the last run gave, with a row for each component.
    values: Callable[[], Doubles]


class Strided(ctypes.Structure):
    _fields_ = [("data", ctypes.c_void_p), ("stride", ctypes.c_ssize_t)]


class Deckfn:
    def __init__(self, path: Path, cpu: str) -> None:
        self.library = ctypes.CDLL(str(path.absolute()))
        self.library.deckfn_last_error.restype = ctypes.c_char_p
        self.library.deckfn_kernel_cpu.restype = ctypes.c_char_p
        self.options = ctypes.c_void_p()
        self.cpu = cpu
        self.time = np.array([TIME])
        self.check(self.library.deckfn_options_create(ctypes.byref(self.options)))
        self.check(self.library.deckfn_options_set_cpu(self.options, cpu.encode()))

    def check(self, status: int) -> None:
        if status != 0:
            sys.exit(self.library.deckfn_last_error().decode())

    def __call__(self, workload: Workload) -> Contender:
        kernel = ctypes.c_void_p()
        texts = (workload.text.encode(), b"x[], y[], z[], t", b"f")
        self.check(self.library.deckfn_compile_expression(*texts, self.options, ctypes.byref(kernel)))
        self.cpu = self.library.deckfn_kernel_cpu(kernel).decode()
        result = workload.new_result()
        inputs = (Strided * 4)(*(Strided(row.ctypes.data, 1) for row in (*workload.xyz, self.time)))
        outputs = (Strided * len(result))(*(Strided(row.ctypes.data, 1) for row in result))
        size = ctypes.c_size_t
        arguments = (kernel, size(POINTS), inputs, size(len(inputs)), outputs, size(len(outputs)))
        evaluate = self.library.deckfn_eval
        self.check(evaluate(*arguments))
        return Contender(lambda: evaluate(*arguments), lambda: result)


def with_numpy(workload: Workload) -> Contender:
    names = {name: getattr(np, own) for name, own in NUMPY_NAMES.items()}
    function = eval(f"lambda x, y, z, t: [{', '.join(workload.formulas)}]", names)
    x, y, z = workload.xyz
    return Contender(lambda: function(x, y, z, TIME), lambda: np.array(function(x, y, z, TIME)))


def with_numexpr(workload: Workload) -> Contender:
    numexpr = importlib.import_module("numexpr")
    arrays = dict(zip("xyz", workload.xyz, strict=True)) | {"t": np.array(TIME)}
    result = workload.new_result()
    calls = []
    for formula, row in zip(workload.formulas, result, strict=True):
        program = numexpr.NumExpr(formula.replace("atan2", "arctan2").replace("pi", repr(math.pi)))
        calls.append((program, [arrays[name] for name in program.input_names], row))

    def run() -> None:
        for program, arguments, row in calls:
            program(*arguments, out=row, ex_uses_vml=False)

    return Contender(run, lambda: result)


def with_numba(workload: Workload) -> Contender:
    names = {name: getattr(math, name) for name in NUMPY_NAMES}
    lines = ["def loop(xs, ys, zs, t, out):", " for i in range(xs.size):", "  x, y, z = xs[i], ys[i], zs[i]"]
    lines += [f"  out[{k}, i] = {formula}" for k, formula in enumerate(workload.formulas)]
    exec("\n".join(lines), names)
    loop = importlib.import_module("numba").njit(fastmath=True, error_model="numpy")(names["loop"])
    x, y, z = workload.xyz
    result = workload.new_result()
    return Contender(lambda: loop(x, y, z, TIME, result), lambda: result)


def with_symengine(workload: Workload) -> Contender:
    symengine = importlib.import_module("symengine")
    formulas = [symengine.sympify(formula) for formula in workload.formulas]
    function = symengine.Lambdify(symengine.symbols("x y z t"), formulas, backend="llvm", cse=True)
    points = np.ascontiguousarray(np.vstack([workload.xyz, np.full(POINTS, TIME)]).T)
    result = np.full((POINTS, len(formulas)), np.nan)
    return Contender(lambda: function(points, out=result), lambda: result.T)


PEERS = {"numpy": with_numpy, "numexpr": with_numexpr, "numba": with_numba, "symengine": with_symengine}


def read_workloads(path: Path) -> list[Workload]:
    xyz = np.random.default_rng(1).uniform(0.01, 1, (3, POINTS))
    rows = [line.split("|", 1) for line in path.read_text().splitlines() if line.strip() and line[0] != "#"]
    return [Workload(name.strip(), text.strip(), xyz) for name, text in rows]


def check_values(workload: Workload, contenders: dict[str, Contender]) -> None:
    expected = contenders["numpy"].values()
    for name, contender in contenders.items():
        contender.run()
        error = np.max(np.abs(contender.values() - expected)) / np.max(np.abs(expected))
        if not error <= TOLERANCE:
            sys.exit(f"{workload.name}: {name} differs from NumPy by {error:.1e} of the largest value")


def nanoseconds_a_point(contenders: dict[str, Contender]) -> dict[str, float]:
    """The medians over rounds in which the contenders take turns."""
    timers = {name: timeit.Timer(contender.run) for name, contender in contenders.items()}
    calls = {name: math.ceil(SECONDS_A_TURN / min(timer.repeat(5, 1))) for name, timer in timers.items()}
    rounds = [
        {name: timer.timeit(calls[name]) / calls[name] for name, timer in timers.items()}
        for _ in range(ROUNDS)
    ]
    return {name: statistics.median(each[name] for each in rounds) / POINTS * 1e9 for name in timers}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--library", type=Path, required=True, help="the path of libdeckfn.so")
    parser.add_argument("--json", type=Path, help="also write the results to this file")
    parser.add_argument(
        "--cpu", default="native", help="deckfn's instruction set; the peers use the CPU's own"
    )
    parser.add_argument("--workloads", type=Path, default=Path(__file__).with_name("workloads.txt"))
    arguments = parser.parse_args()
    os.environ["NUMEXPR_NUM_THREADS"] = "1"

    deckfn = Deckfn(arguments.library, arguments.cpu)
    makers: dict[str, Callable[[Workload], Contender]] = {"deckfn": deckfn, **PEERS}
    print(f"{'ns a point':<10}" + "".join(f"{name:>11}" for name in makers) + "  best peer / deckfn")
    rows: list[dict[str, Any]] = []
    for workload in read_workloads(arguments.workloads):
        contenders = {name: make(workload) for name, make in makers.items()}
        check_values(workload, contenders)
        times = nanoseconds_a_point(contenders)
        best = min(PEERS, key=times.__getitem__)
        ratio = times[best] / times["deckfn"]
        rows.append({"workload": workload.name, "ns_a_point": times, "best_peer": best, "ratio": ratio})
        columns = "".join(f"{time:11.2f}" for time in times.values())
        print(f"{workload.name:<10}{columns}  {ratio:6.2f} ({best})", flush=True)

    mean = statistics.geometric_mean(row["ratio"] for row in rows)
    versions = {name: importlib.import_module(name).__version__ for name in PEERS}
    svml = bool(importlib.import_module("numba").config.USING_SVML)
    peers = ", ".join(f"{name} {version}" for name, version in versions.items())
    print(f"\nGeometric mean against the best peer: {mean:.2f}")
    print(f"deckfn for {deckfn.cpu}; {peers}; numba {'with' if svml else 'without'} SVML")
    if arguments.json:
        report = {"version": 1, "points": POINTS, "cpu": deckfn.cpu, "peers": versions, "numba_svml": svml}
        arguments.json.write_text(
            json.dumps(report | {"rows": rows, "geometric_mean": mean}, indent=2) + "\n"
        )


if __name__ == "__main__":
    main()
