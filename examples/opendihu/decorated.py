# A callback for an unmodified OpenDiHu, called here as the solver would call it.
import math

from deckfn.opendihu import compiled  # also deckfn.compiled_callback


@compiled
def activation(n_dofs, n_nodes, step, time, values, dofs, speed):
    for local, dof in enumerate(dofs):
        values[local] = math.sin(math.pi * (dof / (n_dofs - 1) - speed * time)) ** 2


if __name__ == "__main__":
    field = [0.0] * 5
    activation(5, [5], 0, 0.0, field, list(range(5)), 0.25)
    print([round(value, 6) for value in field], activation.cpython_reason)
