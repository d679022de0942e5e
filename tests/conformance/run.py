"""Runs one suite's cases through the command. README.md beside this file describes a case."""

import argparse
import json
import math
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

SKIPPED = 77
# Emitting takes several times as long as evaluating, so only a sample of the cases goes that way too.
EMITTED_ONE_IN = 16


class MismatchError(Exception):
    pass


def build_libraries(folder):
    for compiler, pattern in (("cc", "*.c"), ("gfortran", "*.f90")):
        for source in folder.rglob(pattern):
            command = [compiler, "-shared", "-fPIC", "-o", f"lib{source.stem}.so", source.name, "-lm"]
            subprocess.run(command, cwd=source.parent, check=True)


def is_close(case, found, wanted):
    if math.isnan(found):
        return math.isnan(wanted) or case.get("also") == "nan"
    return found == wanted or (
        math.isfinite(wanted)
        and abs(found - wanted) <= case.get("atol", 1e-13) + case.get("rtol", 1e-12) * abs(wanted)
    )


def check_values(case, printed):
    header, *rows = [line.split(",") for line in printed.splitlines()]
    components = len(case["expect"][0])
    if header[-components:] != [f"f{k}" for k in range(components)] or len(rows) != len(case["expect"]):
        raise MismatchError(f"{len(rows)} rows under {header}")
    for point, row, expected in zip(case["points"], rows, case["expect"], strict=True):
        found = row[-components:]
        if not all(is_close(case, float(a), float(b)) for a, b in zip(found, expected, strict=True)):
            raise MismatchError(f"{found} at {point}, for {expected}")


def check_outcome(case, done):
    is_refusal = done.returncode == 1 and done.stderr.strip()
    if "error" in case:
        # The deck's name often holds the words that the message must have.
        message = done.stderr.replace(Path(case["deck"]).name, "").lower()
        if not is_refusal or not all(word.lower() in message for word in case["error"]):
            raise MismatchError(f"exit {done.returncode}, for an error with {case['error']}: {done.stderr}")
    elif done.returncode == 0:
        check_values(case, done.stdout)
    elif not (is_refusal and case.get("also") == "error"):
        raise MismatchError(f"exit {done.returncode}: {done.stderr}")


def run_case(command, folder, case, emitted):
    deck = folder / case["deck"]
    points = folder / "points.csv"
    points.write_text("".join(",".join(map(str, row)) + "\n" for row in [case["inputs"], *case["points"]]))
    derivative = ["--derivative", case["derivative"]] if case.get("derivative") else []

    def run(*words):
        return subprocess.run(
            [command, *words, *derivative], cwd=deck.parent, capture_output=True, text=True, errors="replace"
        )

    source = deck.name
    if emitted:
        source = folder / "emitted.so"
        done = run("emit", deck.name, "--function", case["function"], "-o", source)
        if done.returncode != 0:
            return done
    return run("eval", source, case["function"], "--points", points)


def run_suite(command, folder, without_exodus):
    cases = [json.loads(line) for line in (folder / "cases.jsonl").read_text().splitlines() if line]
    failed = skipped = 0
    for number, case in enumerate(cases):
        deck = folder / case["deck"]
        text = deck.read_bytes().lower() if deck.is_file() else b""
        if without_exodus and b"exodus_file" in text:
            skipped += 1
            continue
        can_be_emitted = "expect" in case and b"exodus_file" not in text and b"library_path" not in text
        for emitted in [False, True] if can_be_emitted and number % EMITTED_ONE_IN == 0 else [False]:
            try:
                check_outcome(case, run_case(command, folder, case, emitted))
            except MismatchError as mismatch:
                print(f"{case['id']}{', emitted' if emitted else ''}: {mismatch}")
                failed += 1
    print(f"{len(cases)} cases: {failed} failed, and {skipped} were skipped for want of the Exodus module")
    if failed or not cases:
        return 1
    return SKIPPED if skipped else 0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", type=Path, help="the deckfn program")
    parser.add_argument("suite", type=Path, help="a folder with a cases.jsonl")
    parser.add_argument("--without-exodus", action="store_true", help="skip the decks that read Exodus files")
    call = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(call.suite, Path(scratch) / "suite")
        build_libraries(folder)
        return run_suite(call.command.resolve(), folder, call.without_exodus)


if __name__ == "__main__":
    sys.exit(main())
