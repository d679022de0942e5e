"""Writes the same fields on one rank and on two, and reads every file back: VTK's with VTK's own readers."""

import json
import os
import pickle
import subprocess
from pathlib import Path

from vtkmodules import vtkIOXML

NAME = 'u <"&é>'
SETTINGS = f"""
def scalar(n_dofs, n, step, time, values, dofs, argument):
    for i, dof in enumerate(dofs):
        values[i] = dof + time
def pair(n_dofs, step, time, values, dofs, argument):
    for i, dof in enumerate(dofs):
        values[2 * i], values[2 * i + 1] = dof, -dof
def instance(name, mesh):
    base = sys.argv[-1] + "/" + name
    writers = [
        dict(format="Paraview", filename=base + "_binary"),
        dict(format="Paraview", filename=base + "_text", binary=False),
        dict(format="Paraview", filename=base + "_all", combineFiles=True, binary="off", fixedFormat=False),
        dict(format="PythonFile", filename=base + "_json", outputInterval=2, onlyNodalValues=False),
        dict(format="PythonFile", filename=base + "_pickle", binary=True, fileNumbering="timeStepIndex"),
    ]
    first, second = dict(name={NAME!r}, callback=scalar), dict(callback=pair)
    fields = dict(fieldVariables1=[first], fieldVariables2=[second])
    return dict(PrescribedValues=dict(meshName=mesh, numberTimeSteps=2, OutputWriter=writers, **fields))
meshes = {{str(d): dict(nElements=[3, 2, 1][:d], physicalExtent=[3, 2, 1]) for d in (1, 2, 3)}}
meshes["right"] = dict(nElements=[2], physicalExtent=2, physicalOffset=3)
instances = [instance(d, d) for d in "123"] + [instance("joined", ["1", "right"])] * ("composite" in sys.argv)
config = dict(Meshes=meshes, MultipleInstances=dict(nInstances=len(instances), instances=instances))
"""
# Shared memory alone, whoever runs the tests and however few the cores.
MPIRUN = "mpirun --allow-run-as-root --oversubscribe --mca btl self,vader --mca oob_tcp_if_include lo -n 2"
READERS = {
    ".vts": "StructuredGrid",
    ".vtr": "RectilinearGrid",
    ".pvts": "PStructuredGrid",
    ".pvtr": "PRectilinearGrid",
    ".vtp": "PolyData",
    ".vtu": "UnstructuredGrid",
}


def check_vtk(path, dimension, dofs_per_node):
    reader = getattr(vtkIOXML, f"vtkXML{READERS[path.suffix]}Reader")()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    assert grid.GetNumberOfPoints() == [4, 12, 24][dimension - 1], path
    assert grid.GetNumberOfCells() == [3, 6, 6][dimension - 1], path
    assert grid.GetCell(2).GetBounds()[:2] == (2, 3) and grid.GetCell(2).GetLength2() == dimension, path
    assert grid.GetPointData().GetScalars().GetName() == NAME, path
    for node in range(grid.GetNumberOfPoints()):
        dof = node * dofs_per_node
        assert grid.GetPoint(node) == (node % 4, node // 4 % 3, node // 12), path
        assert grid.GetPointData().GetScalars().GetTuple(node) == (dof + 0.5,), path
        assert grid.GetPointData().GetVectors().GetTuple(node) == (dof, -dof, 0), path
    return grid


def by_position(paths, load):
    """The scalar field's values at each position, from the files of all ranks."""
    found = {}
    for path in paths:
        step = load(path.read_bytes())
        assert (step["timeStepNo"], step["currentTime"], step["nRanks"]) == (2, 1.0, len(paths))
        geometry, scalar, pair = [[part["values"] for part in field["components"]] for field in step["data"]]
        assert step["data"][1]["name"] == NAME and pair[1] == [-value for value in pair[0]]
        sides = [
            step["nElementsLocal"][d] + step["hasFullNumberOfNodes"][d] for d in range(step["dimension"])
        ]
        per_node = len(scalar[0]) // (sides[0] * [*sides, 1][1] * [*sides, 1, 1][2])
        for first in range(0, len(scalar[0]), per_node):
            found[tuple(axis[first] for axis in geometry)] = scalar[0][first : first + per_node]
    return found


def check_folder(folder, piece, hermite):
    for dimension in 1, 2, 3:
        per_node = 2**dimension if hermite else 1
        whole = piece if folder.name == "1" else "p" + piece
        for style in "binary", "text":
            check_vtk(folder / f"{dimension}_{style}_0000001.{whole}", dimension, per_node)
        extension = "vtp" if dimension == 1 else "vtu"
        combined = check_vtk(folder / f"{dimension}_all_0000001.{extension}", dimension, per_node)
        assert combined.GetFieldData().GetArray("Time").GetValue(0) == 1
        assert combined.GetPointData().GetArray("partitioning").GetRange() == (0, int(folder.name) - 1)
        series = json.loads((folder / f"{dimension}_all.{extension}.series").read_text())["files"]
        assert series == [
            {"name": f"{dimension}_all_000000{i}.{extension}", "time": (i + 1) / 2} for i in (0, 1)
        ]

        for stem, load, kept in ("json_0000000", json.loads, per_node), ("pickle_0000002", pickle.loads, 1):
            values = by_position(list(folder.glob(f"{dimension}_{stem}*.py")), load)
            assert len(values) == combined.GetNumberOfPoints()
            for (x, y, z), found in values.items():
                assert found == [(x + 4 * y + 12 * z) * per_node + kind + 0.5 for kind in range(kept)]
    assert not list(folder.glob("*.part*"))


def run(command):
    subprocess.run(command, shell=True, check=True, stdout=subprocess.DEVNULL, timeout=100)


def traced(path):
    trace = json.loads(Path(path).read_text())
    return {
        (number, dof): step["fields"][NAME][i]
        for number, step in enumerate(trace["steps"])
        for i, dof in enumerate(trace["blocks"][step["block"]]["dofs"])
    }


Path("settings.py").write_text(SETTINGS)
deformable = "deckfn run settings.py composite --components 1,2 --trace trace.json"
run(deformable)
run(f"{MPIRUN} {deformable}")
assert traced("trace.0.json") | traced("trace.1.json") == traced("trace.json")
assert traced("trace.0.json") and not traced("trace.0.json").keys() & traced("trace.1.json").keys()
for ranks in "12":
    check_folder(Path(ranks), "vts", hermite=False)
    right = by_position(list(Path(ranks).glob("joined_json_0000000*_right.py")), json.loads)
    assert right == {(3, 0, 0): [3.5], (4, 0, 0): [5.5], (5, 0, 0): [6.5]}
    os.rename(ranks, f"deformable_{ranks}")

# No rank waits for another, so they may as well run one after the other.
regular = "deckfn run settings.py --components 1,2 --mesh regular --basis hermite --engine python"
run(f"{regular} && PMI_RANK=1 PMI_SIZE=2 {regular} && PMI_RANK=0 PMI_SIZE=2 {regular}")
for ranks in "12":
    check_folder(Path(ranks), "vtr", hermite=True)


# The writers of `MultipleInstances`, with one fibre on each rank and one on both.
Path("fibres.py").write_text("""
def f(n_dofs, n, step, time, values, dofs, fibre):
    for i, dof in enumerate(dofs):
        values[i] = 10 * fibre + dof + time
count = int(sys.argv[-1])
def fibre(number, ranks):
    fields = [dict(name="u", callback=f)]
    block = dict(meshName=f"m{number}", numberTimeSteps=1, additionalArgument=number, fieldVariables1=fields)
    return dict(ranks=sorted({rank % count for rank in ranks}), PrescribedValues=block)
writers = [
    dict(format="Paraview", filename=f"fibres{count}/all", combineFiles=True),
    dict(format="PythonFile", filename=f"fibres{count}/each", outputInterval=2),
]
fibres = [fibre(0, [1]), fibre(1, [0, 1]), fibre(2, [0])]
instances = dict(nInstances=3, instances=fibres, OutputWriter=writers)
meshes = {f"m{k}": dict(nElements=[2], physicalExtent=2, physicalOffset=[0, k, 0]) for k in range(3)}
coupling = dict(numberTimeSteps=2, Term1=dict(MultipleInstances=instances), Term2={})
config = dict(Meshes=meshes, Coupling=coupling)
""")
run("deckfn run fibres.py && for r in 1 0; do PMI_RANK=$r PMI_SIZE=2 deckfn run fibres.py; done")
for folder in Path("fibres1"), Path("fibres2"):
    reader = vtkIOXML.vtkXMLPolyDataReader()
    reader.SetFileName(str(folder / "all_0000001.vtp"))
    reader.Update()
    lines = reader.GetOutput()
    assert [lines.GetPoint(node) for node in range(9)] == [(x, y, 0) for y in range(3) for x in range(3)]
    field = lines.GetPointData().GetArray("u")
    assert [field.GetValue(node) for node in range(9)] == [
        10 * y + x + 0.5 for y in range(3) for x in range(3)
    ]
    assert lines.GetNumberOfCells() == 6 and lines.GetCell(5).GetBounds()[:4] == (1, 2, 2, 2)
    series = json.loads((folder / "all.vtp.series").read_text())["files"]
    assert [entry["time"] for entry in series] == [0.5, 1] and not list(folder.glob("*.part*"))
    last = json.loads((folder / "each_0000000_m2.py").read_text())
    assert last["data"][1]["components"][0]["values"] == [20.5, 21.5, 22.5] and last["currentTime"] == 1
