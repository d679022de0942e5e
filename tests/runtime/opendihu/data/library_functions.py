"""Compares each library function that kernels have with the real one, in a component of its own."""

import json
import math
import subprocess
from pathlib import Path

COMMON = "sin cos tan sinh cosh tanh exp expm1 log log2 log10 log1p sqrt cbrt fabs floor ceil trunc isnan"
INVERSES = "sin cos tan sinh tanh"
CALLS = [
    *[f"{module}.{name}(x)" for name in f"{COMMON} radians degrees".split() for module in ("math", "np")],
    *[f"{prefix}{name}(x)" for name in INVERSES.split() for prefix in ("math.a", "np.arc")],
    *[f"math.{name}(y, x)" for name in "atan2 copysign fmod hypot".split()],
    *[f"np.{name}(y, x)" for name in "arctan2 copysign heaviside hypot maximum minimum mod".split()],
    *[f"np.{name}(y)" for name in "abs float64 rint round sign square deg2rad rad2deg".split()],
    *[f"{module}.{name}(y)" for name in ("erf", "erfc") for module in ("math", "scipy.special")],
    *"math.acosh(1+x) np.arccosh(1+x) math.pow(x,y) np.power(x,y) pow(x,y) math.log(x,3)".split(),
    *"math.isfinite(y) math.isinf(y) bool(y) all((x,y)) any([y,0])".split(),
    *"sum((x,y),1) max([x,y]) tuple([x,y])[1]".split(),
    "np.dot((x, y), [2, 3])",
    "np.sum(np.exp(np.array([x, y], dtype=float)) ** 2)",
    "grid[i % 20, i % 2] * np.interp(time, [0, 1], [2, 3])",
    "(np.sin(y) > 0) & ~(np.cos(y) > 0.5)",
    "np.log(y) if y > 0 else 1 / np.float64(y)",
    "scipy.stats.norm.cdf(y, 1, 2)",
    "scipy.stats.norm.pdf(np.linalg.norm(np.array((i % 4, int(i / 4))) - np.array((1, 1))), scale=2)",
]
STORES = "\n".join(f"        values[{len(CALLS)} * i + {k}] = {call}" for k, call in enumerate(CALLS))
Path("settings.py").write_text(f"""
import math, numpy as np, scipy.special, scipy.stats
grid = np.arange(40.0).reshape(20, 2)
def f(n_dofs, n, step, time, values, dofs, argument):
    for i in dofs:
        x, y = (i + 1) / 14, (i - 6) / 2
{STORES}
config = dict(PrescribedValues=dict(nElements=12, numberTimeSteps=1, fieldVariables1=[dict(callback=f)]))
""")


def run(engine):
    command = f"deckfn run settings.py --components {len(CALLS)} --engine {engine} --trace trace.json"
    done = subprocess.run(command.split(), capture_output=True, text=True)
    assert done.returncode == 0 and ("CPython" in done.stdout) == (engine == "python"), done
    return json.loads(Path("trace.json").read_text())["steps"][0]["fields"]["a"]


for k, (got, wanted) in enumerate(zip(run("native"), run("python"), strict=True)):
    assert math.isclose(got, wanted, rel_tol=4e-15), (CALLS[k % len(CALLS)], got, wanted)
