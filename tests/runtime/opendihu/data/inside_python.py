"""Uses the library from a process that is Python already. Usage: inside_python.py LIBRARY PACKAGE_FOLDER"""

import ctypes
import inspect
import math
import sys
import types
from pathlib import Path

library_path, package_folder = arguments = sys.argv[1:]


def test_script_runs_in_this_interpreter():
    Path("settings.py").write_text("""
def f(n_dofs, n, step, time, values, dofs, argument):
    for i in dofs:
        values[i] = 2 * i
sys.seen_by_script = sys.argv
config = {"PrescribedValues": {"nElements": 2, "fieldVariables1": [{"callback": f}]}}
""")
    # With the GIL released, and with it held.
    for library in ctypes.CDLL(library_path), ctypes.PyDLL(library_path):
        fields, values = ctypes.c_void_p(), (ctypes.c_double * 3)()
        assert library.deckfn_fields_open(b"settings.py", None, None, ctypes.byref(fields)) == 0
        assert library.deckfn_fields_step(fields, None) == 0
        assert library.deckfn_fields_read_slot(fields, ctypes.c_size_t(0), values, ctypes.c_size_t(3)) == 0
        library.deckfn_fields_close(fields)
        assert list(values) == [0, 2, 4]
    assert sys.seen_by_script == ["0", "1"] and sys.argv[1:] == arguments
    assert sys.modules["__main__"].__file__ == __file__


def import_decorator():
    """The rest of the package has a compiled part, and tests of its own."""
    package = sys.modules["deckfn"] = types.ModuleType("deckfn")
    package.__path__, package._library_path = [package_folder], lambda: library_path
    from deckfn.opendihu import compiled

    return compiled


def test_decorator(compiled):
    gain = 1

    def wave(n_dofs, n_nodes, step, time, values, dofs, argument):
        for i, dof in enumerate(dofs):
            values[2 * i] += gain * math.sqrt(dof - time)
        return "done"

    fast = compiled(wave)
    assert type(fast) is types.FunctionType and inspect.signature(fast) == inspect.signature(wave)
    values = [1.0] * 6
    assert fast(9999, [9999], 0, 0.0, values, [4, 9, 25], None) == "done"
    gain = 10
    fast(9999, [9999], 0, 0.0, values, [1, 0, 4], None)
    assert values == [13, 1, 4, 1, 26, 1] and fast.cpython_reason is None
    try:
        fast(9999, [9999], 0, 3.0, values, [4, 2, 4], None)
    except ValueError:
        assert values == [23, 1, 4, 1, 26, 1] and "math.sqrt" in fast.cpython_reason
    else:
        raise AssertionError("the root of -1 did not raise")


def test_decorator_on_fibres_of_several_sizes(compiled):
    def wave(n_dofs, n_nodes, step, time, values, dofs, fibre):
        for y in range(2):
            for x in range(n_dofs // 2):
                weights = [time * k for k in (1, 2)]
                values[2 * x + y] = max(weights) * dofs[2 * x + y] / n_nodes[0] + fibre

    fast = compiled(wave)
    for step in range(20):
        for size in 4, 600, 800:
            got, wanted, dofs = [0.0] * size, [0.0] * size, list(range(size))
            fast(size, [size], 0, step / 3, got, dofs, step)
            wave(size, [size], 0, step / 3, wanted, dofs, step)
            assert got == wanted
            assert "faster" in fast.cpython_reason if size == 4 else fast.cpython_reason is None


def test_decorator_in_a_script_run_as_a_string(compiled):
    text = (
        "@compiled\ndef f(n_dofs, step, time, values, dofs, argument):\n    for i in dofs: values[i] = -i\n"
    )
    Path("as_string.py").write_text(text)
    names, values = {"compiled": compiled, "__file__": "as_string.py"}, [0.0, 0.0]
    exec(text, names)
    names["f"](9999, 0, 0.0, values, [0, 1], None)
    assert values == [0, -1] and names["f"].cpython_reason is None
    # The file no longer says what the function does.
    exec(text.replace("-i", "+i"), names)
    names["f"](9999, 0, 0.0, values, [0, 1], None)
    assert values == [0, 1] and "source" in names["f"].cpython_reason


test_script_runs_in_this_interpreter()
test_decorator_on_fibres_of_several_sizes(import_decorator())
test_decorator(import_decorator())
test_decorator_in_a_script_run_as_a_string(import_decorator())
