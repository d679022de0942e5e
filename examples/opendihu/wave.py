# A wave of activation and a swirling flow on a plate. Both loops are compiled.
#   deckfn run examples/opendihu/wave.py --basis quadratic --components 1,3
#   mpirun -n 2 deckfn run examples/opendihu/wave.py --basis quadratic --components 1,3
import math


def activation(n_dofs, n_nodes, step, time, values, dofs, wave):
    amplitude = min(1.0, time / wave["rise_time"])
    for local, dof in enumerate(dofs):
        x = dof % n_nodes[0] / (n_nodes[0] - 1)
        values[local] = amplitude * math.sin(2 * math.pi * (x - wave["speed"] * time)) ** 2


def swirl(n_dofs, n_nodes, step, time, values, dofs, wave):
    nx, ny = n_nodes
    for local, dof in enumerate(dofs):
        row, column = divmod(dof, nx)
        values[3 * local] = (0.5 - row / (ny - 1)) * math.cos(time)
        values[3 * local + 1] = (column / (nx - 1) - 0.5) * math.cos(time)


config = {
    "Meshes": {"plate": {"nElements": [40, 20], "physicalExtent": [2.0, 1.0]}},
    "PrescribedValues": {
        "meshName": "plate",
        "endTime": 4.0,
        "timeStepWidth": 0.1,
        "fieldVariables1": [{"name": "activation", "callback": activation}],
        "fieldVariables2": [{"name": "velocity", "callback": swirl}],
        "slotNames": ["gamma"],
        "additionalArgument": {"rise_time": 1.0, "speed": 0.25},
        "OutputWriter": [{"format": "Paraview", "filename": "out/wave", "outputInterval": 10}],
    },
}
