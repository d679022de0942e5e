# A callback for an unmodified OpenDiHu, called here as the solver would call it.
import math

from deckfn.opendihu import compiled  # also deckfn.compiled_callback


@compiled
def activation(n_dofs, n_nodes, step, time, values, dofs, speed):
    for local, dof in enumerate(dofs):
        values[local] = math.sin(math.pi * (dof / (n_dofs - 1) - speed * time)) ** 2


if __name__ == "__main__":
    field = [0.0] * 101
    activation(101, [101], 0, 0.0, field, list(range(101)), 0.25)
    print([round(value, 6) for value in field[::25]], activation.cpython_reason)
