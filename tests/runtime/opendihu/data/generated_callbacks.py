"""Runs random callbacks on both engines, and compares every value. Usage: generated_callbacks.py SEED COUNT

Exact operations must give the same bits, signs of zero included, and raise at the same dof. A maths function
only ever comes last, where its error bound is the whole difference.
"""

import json
import math
import os
import random
import re
import subprocess
import sys
from pathlib import Path

PREAMBLE = """
import math, warnings
import numpy as np
warnings.simplefilter("ignore")
short = [3, -1.5, 0, 7]
long = [(-1) ** i * (i if i % 3 else i / 4) for i in range(40)]
column = np.linspace(-2, 2, 41)
chosen = set(range(-9, 60, 3))
def clamp(x, low=-2, *, high=4.5):
    if x < low:
        return low
    elif x > high:
        return high
    return x
"""
# The instances share what was read of a callback, as far as its guards let them. The mesh is large, so that
# kernels are chosen, but this rank's part is small.
CONFIG = """
arguments = [(-4, 1.75, np.float64(3)), (0, -0.0, np.int64(2)), (-3, 2, np.float64(0)), (70000, 0.5, 1.5)]
blocks = [
    dict(
        nElements=10000, numberTimeSteps=2, fieldVariables1=[FIELDS],
        additionalArgument=dict(whole=whole, real=real, numpy=numpy),
    )
    for whole, real, numpy in arguments
]
instances = [dict(PrescribedValues=block) for block in blocks]
config = dict(MultipleInstances=dict(nInstances=len(instances), instances=instances))
"""
VARIABLES = "i dof dof k step time n[0] arg['whole'] arg['real'] arg['numpy'] values[i]"
LEAVES = f"{VARIABLES} 0 1 2 3 -7 0.5 -0.0 2.25".split()
EXACT = [
    *[f"({{}} {op} {{}})" for op in "+ + - - * * / // % < <= == != and or".split()],
    *[f"{name}({{}})" for name in "- abs int float round math.floor math.ceil clamp np.abs np.floor".split()],
    *[f"{name}({{}}, {{}})" for name in "min max np.minimum np.maximum math.copysign".split()],
    "(not {})",
    "({} if {} else {})",
    "({} < {} <= {})",
    "int({}) ** 3",
    "int({}) ** (dof % 4)",
    "(int({}) * 4503599627370497 + 1) % 7",
    "divmod({}, 2.5)[1]",
    "clamp({}, high={})",
    "math.sqrt({})",
    "np.sign({})",
    "np.clip({}, -1, 2.5)",
    "np.where({} > 1, {}, {})",
    "short[int({}) % 5 - 1]",
    "long[int({})]",
    "column[int({}) % 41]",
    "({} in chosen)",
    "sum(w * {} for w in short)",
    "(np.array(({}, {})) - (1, 2))[1]",
]
LAST = [
    *[f"math.{name}({{}})" for name in "sin cos tanh exp log acos erf log1p".split()],
    *[f"np.{name}({{}} + 0)" for name in "sin tan arctan exp log10 sqrt".split()],
    "math.atan2({}, {})",
    "abs({}) ** 1.5",
    "np.hypot({} + 0, {} + 0)",
]


def expression(rng, names, depth, forms=EXACT):
    if depth == 0 or (forms is EXACT and rng.random() < 0.15):
        return rng.choice(LEAVES + names * 4)
    form = rng.choice(forms)
    return "(" + form.format(*[expression(rng, names, depth - 1) for _ in range(form.count("{}"))]) + ")"


def statements(rng, names, depth):
    def value():
        return expression(rng, names, 2)

    def block():
        return ["    " + line for line in statements(rng, list(names), depth - 1)]

    lines = []
    for _ in range(rng.randint(1, 2)):
        kind = rng.randrange(7 if depth else 3)
        if kind < 2:
            lines.append(f"{'ab'[kind]} = {value()}")
            names.append("ab"[kind])
        elif kind == 2:
            lines.append(f"values[i] {rng.choice(['=', '+='])} {value()}")
        elif kind < 5:
            lines += [f"if {value()}:", *block(), "else:", *block()]
        elif kind == 5:
            lines += [f"if {value()} > 2:", "    continue"]
        else:
            lines += ["for _ in range(2):", *block(), f"    if {value()}:", "        break"]
    return lines


def callback(rng, name, exact):
    names = []
    body = statements(rng, names, 2)
    body.append(f"values[i] = {expression(rng, names, 3, EXACT if exact else LAST)}")
    if not exact:
        body = [line.replace("values[i] +=", "values[i] =") for line in body]
        body = [re.sub(r"values\[i\](?! = )", "time", line) for line in body]
    head = [f"def {name}(n_dofs, n, step, time, values, dofs, arg):", "    for i, dof in enumerate(dofs):"]
    return "\n".join(head + ["        " + line for line in ["k = dof - 9", *body]])


def run(engine):
    command = ["deckfn", "run", "generated.py", "--engine", engine, "--trace", f"{engine}.json"]
    ranks = {"PMI_RANK": "0", "PMI_SIZE": "500"}
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | ranks)
    assert "a bug in deckfn" not in done.stderr and done.stdout, done.stderr[-3000:]
    raised = [line for line in done.stderr.splitlines() if ": error: " in line or "more error" in line]
    return (
        json.loads(next(Path().glob(f"{engine}.*.json")).read_text(), parse_int=float)["steps"],
        raised,
        done.stdout,
    )


def agree(a, b, exact):
    return repr(a) == repr(b) or (not exact and math.isclose(a, b, rel_tol=2e-15))


def main(seed, count):
    rng = random.Random(seed)
    sources = {f"f{number}": callback(rng, f"f{number}", number % 4 > 0) for number in range(count)}
    fields = ", ".join(f"dict(name='{name}', callback={name})" for name in sources)
    config = CONFIG.replace("FIELDS", fields)
    Path("generated.py").write_text("\n".join([PREAMBLE, *sources.values(), config]))

    expected, expected_raised, _ = run("python")
    steps, raised, report = run("auto")
    for number, step in enumerate(steps):
        for name, values in step["fields"].items():
            wanted = expected[number]["fields"][name]
            same = all(agree(a, b, int(name[1:]) % 4 > 0) for a, b in zip(values, wanted, strict=True))
            assert same, f"step {number} of\n{sources[name]}\ngives {values}\nand not {wanted}"
    assert len(steps) == 8 and raised == expected_raised
    compiled = len(set(re.findall(r"(\w+): compiled", report)))
    print(f"{compiled} of {count} compiled, {len(raised)} calls raised")
    assert compiled > count / 3 and raised, report


main(int(sys.argv[1]), int(sys.argv[2]))
