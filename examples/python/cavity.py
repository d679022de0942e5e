"""Evaluates the functions of a deck from Python. Run it from the checkout's top folder."""

import deckfn
import numpy as np

deck = deckfn.open("examples/cavity.4C.yaml")
x = np.linspace(0, 1, 5)
print(deck["FUNCT1"](x=x, t=0.5))

velocity = deck["FUNCT2"]
print(velocity(x=x[:, None], y=np.linspace(0, 1, 4), t=0.5).shape)

nodes = velocity.sampler(x=x, y=0.25)
for t in (0.5, 1.0):
    print(nodes(t=t)[1].round(4))

u, v = velocity.component(0), velocity.component(1)
vorticity = v.derivative("x")(x=0.1, y=0.2, t=0) - u.derivative("y")(x=0.1, y=0.2, t=0)
print(f"{vorticity:.4f}")

wave = deckfn.expression("a*sin(x - t)", engine="jit")
heights = np.empty_like(x)
wave(a=2, x=x, t=0.5, out=heights)
print(heights.round(4))

cone = deckfn.formula("r = sqrt(x^2 + y^2), max(k - r, 0)", {"k": 1})
print(cone(x=x, y=0))

try:
    deck["FUNCT1"](x=0.5, t=[5, 10, 15])
except deckfn.DomainError as error:
    print(error.index, error.diagnostics[0].line)
