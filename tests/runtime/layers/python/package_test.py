import itertools
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import tracemalloc
import unittest
import warnings
from pathlib import Path

import deckfn
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

CAVITY = Path("examples/cavity.4C.yaml")
SUM = deckfn.expression("x + 100*y")
PAIR = deckfn.expression("x + 100*y; x*y")


def numbered(*shape):
    return np.arange(1.0, 1 + np.prod(shape)).reshape(shape)


def peak_memory(action):
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


class Samplers(unittest.TestCase):
    WAVE = deckfn.expression("sin(x)*cos(y)*exp(-t); a*x")

    def test_give_the_bits_of_a_call_at_points_that_broadcast(self):
        x, y = numbered(300, 1), numbered(200)[::-2]
        given = x.copy()
        sampler = self.WAVE.sampler(x=given, y=y)
        given[:] = 0
        self.assertEqual((sampler.uniforms, sampler.shape), (("t", "a"), (300, 100, 2)))
        self.assertEqual(sampler.nbytes // (8 * 30_000), 2)
        for t, threads in [(0, 1), (0.5, 2)]:
            assert_array_equal(sampler(a=3, t=t, z=1, threads=threads), self.WAVE(x=x, y=y, t=t, a=3))

    def test_out_may_have_any_layout(self):
        sampler = PAIR.sampler(x=numbered(2, 3))
        for out in [np.empty((2, 3, 2)), np.empty((2, 3, 2), order="F"), np.ma.masked_all((2, 3, 2))]:
            self.assertIs(sampler(y=2, out=out), out)
            self.assertEqual(out.tolist(), PAIR(x=numbered(2, 3), y=2).tolist())
        self.assertRaises(deckfn.ArgumentError, sampler, y=2, out=np.empty((4, 2, 3, 2)))

    def test_one_point_and_none(self):
        self.assertEqual(SUM.sampler(x=1)(y=2), 201)
        self.assertEqual(SUM.sampler()(x=1, y=2), 201)
        self.assertEqual(PAIR.sampler(x=[], y=1)().shape, (0, 2))

    def test_an_error_has_the_index_of_its_point(self):
        sampler = deckfn.open(CAVITY)["FUNCT1"].sampler("x", t=[[1, 2, 3], [4, 15, 6]])
        with self.assertRaises(deckfn.DomainError) as raised:
            sampler(x=0.5)
        self.assertEqual(raised.exception.index, (1, 1))

    def test_refuse_what_does_not_fit(self):
        sampler = SUM.sampler(x=[1, 2])
        self.assertRaisesRegex(deckfn.RequestError, "needs a value for 'y'", sampler)
        self.assertRaisesRegex(deckfn.ArgumentError, "'x' was fixed", sampler, x=1, y=1)
        self.assertRaisesRegex(deckfn.ArgumentError, "one number", sampler, y=[1, 2])
        self.assertRaisesRegex(TypeError, "by name", SUM.sampler, np.zeros(3))
        self.assertRaisesRegex(TypeError, "masked", SUM.sampler, x=np.ma.zeros(3))


class MaskedArrays(unittest.TestCase):
    X = np.ma.masked_greater([1.0, 1e20, 3.0], 9)

    def test_the_masks_of_all_inputs_broadcast_to_the_result(self):
        y = np.ma.array([[1], [2]], mask=[[False], [True]])
        self.assertEqual(SUM(x=self.X, y=y).tolist(), [[101, None, 103], [None, None, None]])
        self.assertEqual(PAIR(x=self.X, y=2).tolist(), [[201, 2], [None, None], [203, 6]])
        assert_array_equal(SUM(x=self.X, y=0).data, [1, np.nan, 3])

    def test_single_numbers(self):
        self.assertIs(SUM(x=np.ma.masked, y=1), np.ma.masked)
        self.assertEqual(SUM(x=np.ma.array(2.0), y=1), 102)
        self.assertEqual(SUM(x=np.ma.masked, y=[1, 2]).tolist(), [None, None])

    def test_out_gets_the_mask_of_the_result(self):
        out = np.ma.array(np.zeros(3), mask=[True, False, False])
        self.assertIs(SUM(x=self.X, y=0, out=out), out)
        self.assertEqual(out.tolist(), [1, None, 3])
        self.assertEqual(SUM(x=[4, 5, 6], y=0, out=out).tolist(), [4, 5, 6])
        plain = np.zeros(3)
        self.assertEqual(SUM(x=self.X, y=0, out=plain).tolist(), [1, None, 3])
        assert_array_equal(plain, [1, np.nan, 3])

    def test_only_a_point_that_is_shown_can_fail(self):
        root = deckfn.expression("sqrt(x)", require_finite=True)
        self.assertEqual(root(x=np.ma.masked_less([4.0, -1.0], 0)).tolist(), [2, None])
        with self.assertRaisesRegex(deckfn.NotFiniteError, r"index \(1, 1\)") as caught:
            root(x=np.ma.masked_equal([[-9.0, 1.0], [-9.0, -1.0]], -9))
        self.assertEqual(caught.exception.index, (1, 1))


class Broadcasting(unittest.TestCase):
    def test_every_pair_of_layouts_agrees_with_numpy(self):
        block = numbered(4, 3, 20)
        layouts = [
            2.0,
            np.array([[3.0]]),
            block,
            np.asfortranarray(block),
            block[::-1, :, ::-1],
            numbered(8, 5, 41)[::2, 1:4, 1::2],
            numbered(20, 4, 3).transpose(1, 2, 0),
            numbered(20),
            numbered(3, 1),
            numbered(4, 1, 1),
            numbered(2, 1, 1, 1),
            np.broadcast_to(numbered(20), (3, 20)),
            np.empty((0, 1, 1, 1, 1)),
        ]
        for x, y in itertools.product(layouts, repeat=2):
            with self.subTest(x=np.shape(x), y=np.shape(y)):
                assert_array_equal(SUM(x=x, y=y), x + 100 * y, strict=True)
                assert_array_equal(PAIR(x=x, y=y), np.stack([x + 100 * y, x * y], axis=-1), strict=True)

    def test_numbers_give_a_number(self):
        self.assertIsInstance(SUM(x=1, y=2), float)
        self.assertEqual(deckfn.expression("2^10")(), 1024)
        self.assertEqual(SUM(x=10**30, y=0), 1e30)

    def test_an_unused_input_shapes_the_result(self):
        assert_array_equal(SUM(x=1, y=2, z=np.zeros(3)), [201, 201, 201])

    def test_other_real_types_are_converted(self):
        packed = np.zeros(2, dtype=[("flag", "u1"), ("x", "f8")])
        packed["x"] = [1, 0]
        arrays = [np.array([1, 0], dtype) for dtype in ("?", "i2", "u8", "f4", ">f8", "g")]
        for x in [[1, 0], (1.0, 0), packed["x"], *arrays]:
            assert_array_equal(SUM(x=x, y=1), [101, 100])

    def test_what_is_no_real_number_is_refused(self):
        for x in (1j, "1", None, ["a"]):
            with self.assertRaisesRegex(TypeError, "'x' must be real numbers"):
                SUM(x=x, y=1)
        with self.assertRaisesRegex(ValueError, r"x \(2,\), y \(3,\)"):
            SUM(x=[1, 2], y=[1, 2, 3])

    def test_no_float64_array_is_copied(self):
        points = np.ones((200_000, 3))
        frozen = np.broadcast_to(np.ones((400, 1)), (400, 500))
        out = np.empty(200_000)
        for action in (
            lambda: SUM(x=points[:, 0], y=points[::-1, 1], out=out),
            lambda: SUM(x=frozen, y=points[:500, 0], out=out.reshape(400, 500)),
            lambda: SUM(x=out, y=1, out=out),
            lambda: SUM(x=points[:, 0], y=points[:, 1], out=points[:, 2]),
            lambda: PAIR(x=points[:, 0], y=points[:, 1], out=points[:, :2]),
        ):
            self.assertLess(peak_memory(action), out.nbytes / 10)
        self.assertLess(peak_memory(lambda: SUM(x=points[:, 0], y=1)), out.nbytes * 1.1)

    def test_out_may_overlap_the_inputs(self):
        for view, target in ((np.s_[:-1], np.s_[1:]), (np.s_[::-1], np.s_[:]), (np.s_[:1], np.s_[:])):
            x = numbered(1000)
            expected = np.broadcast_to(x[view] + 100, x[target].shape).copy()
            assert_array_equal(SUM(x=x[view], y=1, out=x[target]), expected)
        square = numbered(40, 40)
        expected = square + 100 * square.T
        self.assertIs(SUM(x=square, y=square.T, out=square), square)
        assert_array_equal(square, expected)

    def test_a_wrong_out_is_refused(self):
        for out in (
            np.empty(3),
            np.empty((2, 2)),
            np.empty((3, 3)),
            np.empty(()),
            np.broadcast_to(0.0, (3, 2)),
        ):
            with self.assertRaisesRegex(deckfn.ArgumentError, "^out "):
                PAIR(x=[1, 2, 3], y=1, out=out)
        with self.assertRaisesRegex(TypeError, "float64"):
            SUM(x=1, y=1, out=np.empty(3, "f4"))


class Functions(unittest.TestCase):
    def test_a_deck_is_a_mapping(self):
        deck = deckfn.open(CAVITY)
        self.assertEqual((deck.dialect, list(deck)), ("4c", ["FUNCT1", "FUNCT2", "FUNCT3"]))
        self.assertIsNone(deck.get("FUNCT4"))
        with self.assertRaisesRegex(KeyError, "did you mean 'FUNCT1'"):
            deck["funct1"]
        lid = deck["FUNCT1"]
        self.assertEqual((lid.inputs, lid.used_inputs), (("x", "y", "z", "t"), ("x", "t")))
        self.assertEqual((lid.table_range, lid.line, lid.runs_code), (("t", 0, 10), 6, False))
        self.assertIn("exp", deck["FUNCT3"].dump("ir"))

    def test_inputs_go_by_position_too(self):
        self.assertEqual(deckfn.expression("out - threads")(5, 3), 2)
        self.assertEqual(deckfn.expression("self")(self=4), 4)
        with self.assertRaisesRegex(TypeError, "3 values"):
            SUM(1, 2, 3)
        with self.assertRaisesRegex(TypeError, "two values for 'x'"):
            SUM(1, x=2)
        with self.assertRaisesRegex(deckfn.RequestError, "depends on 'y'"):
            SUM(1)
        with self.assertRaisesRegex(deckfn.ArgumentError, "not the name"):
            SUM(**{"x, y": 1})

    def test_derivatives_and_components(self):
        x = np.linspace(0, 1, 7)
        wave = deckfn.expression("sin(x*t); x^3")
        second = wave.derivative("x").derivative("x")
        assert_allclose(second(x=x, t=2), np.stack([-4 * np.sin(2 * x), 6 * x], axis=-1), atol=1e-14)
        assert_array_equal(
            second.component(-1).component(0)(x=x), wave.component(1).derivative("x", "x")(x=x)
        )
        for missing in (2, -3, "", "u"):
            with self.assertRaisesRegex(deckfn.RequestError, "no component"):
                wave.component(missing)

    def test_an_emitted_deck_gives_the_same_values(self):
        deck = deckfn.open(CAVITY, cpu="baseline")
        image = deck.emit(functions="FUNCT3", derivatives=["T"], cpus=["baseline"])
        with tempfile.TemporaryDirectory() as folder:
            image.write(Path(folder, "a.so"))
            for emitted in (deckfn.open(Path(folder, "a.so")), deckfn.open_memory(bytes(image))):
                self.assertEqual(list(emitted), ["FUNCT3"])
                self.assertEqual(emitted["FUNCT3"].derivative("T")(300), deck["FUNCT3"].derivative("T")(300))

    def test_every_first_derivative_can_be_emitted(self):
        deck = deckfn.open(CAVITY, cpu="baseline")
        image = deck.emit(functions="FUNCT3", first_derivatives=True, cpus="baseline")
        emitted = deckfn.open_memory(bytes(image))
        self.assertEqual(emitted["FUNCT3"].derivative("T")(300), deck["FUNCT3"].derivative("T")(300))

    def test_the_engines_give_the_same_bits(self):
        x = np.linspace(-3, 3, 1001)
        tape, jit = (deckfn.expression("exp(x)*sin(t*x)", engine=name)(x=x, t=2) for name in ("tape", "jit"))
        assert_array_equal(tape, jit)
        with self.assertRaisesRegex(deckfn.ArgumentError, "steam"):
            deckfn.open(CAVITY, engine="steam")

    def test_a_formula_has_locals_and_constants(self):
        cone = deckfn.formula("r = sqrt(x^2 + y^2), max(k - r, 0)", {"k": 7})
        self.assertEqual(cone.inputs, ("x", "y"))
        assert_array_equal(cone(x=[3, 30], y=4), [2, 0])
        self.assertEqual(cone.derivative("y")(0, 2), -1)
        with self.assertRaisesRegex(deckfn.DeckError, "<formula>:1:2"):
            deckfn.formula("2x")

    def test_the_cache_keeps_kernels(self):
        with tempfile.TemporaryDirectory() as folder:
            deckfn.open(CAVITY, cache=folder)["FUNCT3"](300)
            self.assertTrue(os.listdir(folder))

    def test_the_command_runs(self):
        listed = subprocess.run(
            [sys.executable, "-m", "deckfn", "list", CAVITY], capture_output=True, check=True
        )
        self.assertIn(b"FUNCT3", listed.stdout)

    def test_every_public_name_exists(self):
        for name in deckfn.__all__:
            self.assertTrue(callable(getattr(deckfn, name)), name)


class Faults(unittest.TestCase):
    def test_a_fault_stops_only_its_own_function(self):
        deck = deckfn.open_memory(
            "------FUNCT1\nSYMBOLIC_FUNCTION_OF_TIME 1+*t\n------FUNCT2\nSYMBOLIC_FUNCTION_OF_TIME 2*t\n",
            "a.dat",
        )
        self.assertEqual(deck["FUNCT2"](t=2), 4)
        self.assertEqual([(each.file, each.line) for each in deck["FUNCT1"].diagnostics], [("a.dat", 2)])
        for use in (lambda: deck["FUNCT1"](t=1), lambda: deck["FUNCT1"].inputs):
            with self.assertRaisesRegex(deckfn.DeckError, r"a\.dat:2:29: error"):
                use()

    def test_each_status_has_its_exception(self):
        with self.assertRaises(deckfn.DeckError):
            deckfn.expression("1 +")
        with self.assertRaisesRegex(OSError, "missing"):
            deckfn.open(b"missing \xff.dat")
        with self.assertRaisesRegex(ValueError, "abacus"):
            deckfn.open(CAVITY, cpu="abacus")
        with self.assertRaisesRegex(ValueError, "null character"):
            deckfn.open(f"{CAVITY}\0.txt")

    def test_the_failing_point_is_an_index_of_the_result(self):
        ratio = deckfn.expression("1/x", require_finite=True)
        for x in (np.ones((5, 6, 30)), np.ones((5, 6, 30), order="F"), np.ones((5, 12, 9))[:, ::2, :3]):
            x[3, 4, 2] = 0
            with self.assertRaisesRegex(FloatingPointError, r"index \(3, 4, 2\)") as caught:
                ratio(x)
            self.assertEqual(pickle.loads(pickle.dumps(caught.exception)).index, (3, 4, 2))

    def test_a_slip_warns_once(self):
        unused = "VARIABLE 0 NAME t TYPE expression DESCRIPTION 2"
        slip = deckfn.open_memory(f"------FUNCT1\nSYMBOLIC_FUNCTION_OF_SPACE_TIME x\n{unused}\n")["FUNCT1"]
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            slip(x=1)
            slip(x=[1, 2])
        self.assertEqual(
            [(each.category, each.filename) for each in caught], [(deckfn.DeckWarning, __file__)]
        )


class Threads(unittest.TestCase):
    def test_python_runs_while_a_kernel_does(self):
        # No switch is forced, so this thread runs before the worker ends only if a call releases the GIL.
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)
        x = np.ones(100_000)
        SUM(x=x, y=1)
        seen = threading.Event()
        calls = []

        def work():
            while len(calls) < 20_000 and not seen.is_set():
                calls.append(SUM(x=x, y=1, out=x) is x)

        worker = threading.Thread(target=work)
        worker.start()
        seen.set()
        worker.join()
        self.assertLess(len(calls), 20_000)

    def test_threads_give_the_same_bits(self):
        x = numbered(50_000)
        assert_array_equal(PAIR(x=x, y=x, threads=2), PAIR(x=x, y=x))


if __name__ == "__main__":
    unittest.main()
