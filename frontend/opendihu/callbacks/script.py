"""Runs a settings script as OpenDiHu does, for this rank or, in a process of its own, for another."""

from __future__ import annotations

import linecache
import os
import pickle
import subprocess
import sys
from types import ModuleType
from typing import Any, NamedTuple

from .recipe import is_array

# All that one rank needs to know of another's settings.
_SHARED_KEYS = ("nElements", "nodePositions")
# These never hold solvers, and may hold anything else.
OPAQUE_KEYS = ("additionalArgument", *_SHARED_KEYS)


class BadSettings(Exception):
    """`line` and `column` are in the script; line 0 is nowhere."""

    def __init__(self, message: str, line: int = 0, column: int = 0) -> None:
        super().__init__(message)
        self.line = line
        self.column = column


class Invocation(NamedTuple):
    path: str
    text: str
    # `sys.argv`, which ends with the rank and the number of ranks.
    arguments: list[str]
    program_name: str


_solver = ModuleType("opendihu")


def advice_on(error: BaseException) -> str:
    """What to add to the message of an exception in the script."""
    if not isinstance(error, ModuleNotFoundError):
        return ""
    home = os.environ.get("OPENDIHU_HOME")
    if not home:
        scripts = "For one of OpenDiHu's own scripts, set OPENDIHU_HOME to the folder that holds scripts/"
    elif os.path.isdir(os.path.join(home, "scripts")):
        scripts = "It is not in $OPENDIHU_HOME/scripts"
    else:
        scripts = f"OPENDIHU_HOME is '{home}', which has no folder scripts/"
    return f". {scripts}. For a package, set DECKFN_PYTHON to the python of a virtual environment that has it"


def run_script(invocation: Invocation, own_interpreter: bool) -> dict[str, Any]:
    """Returns the script's `config`. A host's own `__main__` and `sys.argv` outlast it."""
    path, text, arguments, program_name = invocation
    vars(_solver).update(program_name=program_name, version="1.3", meta="PrescribedValues in deckfn")
    sys.modules.setdefault("opendihu", _solver)
    if home := os.environ.get("OPENDIHU_HOME"):
        folders = [os.path.join(home, "scripts"), os.path.join(home, "scripts", "geometry_manipulation")]
        sys.path += [folder for folder in folders if folder not in sys.path]
    main = ModuleType("__main__")
    vars(main).update(__file__=path, sys=sys)
    # Tracebacks and the compiler must see the text that ran, whatever becomes of the file.
    linecache.cache[path] = len(text), None, [line + "\n" for line in text.split("\n")], path
    before = getattr(sys, "argv", []), sys.modules["__main__"]
    sys.argv, sys.modules["__main__"] = list(arguments), main
    try:
        exec(compile(text, path, "exec", dont_inherit=True), vars(main))
    finally:
        if not own_interpreter:
            sys.argv, sys.modules["__main__"] = before
    config = vars(main).get("config")
    if not isinstance(config, dict):
        raise BadSettings("the script does not set the global 'config' to a dict")
    return config


def _plain(value: Any) -> Any:
    if is_array(value):
        return value.tolist()
    return [_plain(item) for item in value] if isinstance(value, (list, tuple, range)) else value


def _shared_part(value: Any, seen: dict[int, Any]) -> Any:
    if id(value) in seen:
        return seen[id(value)]
    if isinstance(value, dict):
        part = seen[id(value)] = {key: _plain(value[key]) for key in _SHARED_KEYS if key in value}
        keys = [key for key in value if isinstance(key, str) and key not in OPAQUE_KEYS]
        part.update({key: _shared_part(value[key], seen) for key in keys})
        return part
    return [_shared_part(item, seen) for item in value] if isinstance(value, (list, tuple)) else None


def answer_as_peer() -> None:
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    *invocation, sys.path[:] = pickle.load(sys.stdin.buffer)
    with answer:
        pickle.dump(_shared_part(run_script(Invocation(*invocation), True), {}), answer)


def config_of_peer(invocation: Invocation, search_path: list[str]) -> Any:
    """The meshes of the rank that the arguments name. A script's modules keep state, so it runs apart."""
    parent, package = os.path.split(os.path.dirname(os.path.abspath(__file__)))
    program = f"import sys; sys.path[0] = sys.argv[1]; import {package}.script as s; s.answer_as_peer()"
    question = pickle.dumps((*invocation, search_path))
    done = subprocess.run([sys.executable, "-c", program, parent], input=question, capture_output=True)
    if done.returncode != 0:
        last_line = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise BadSettings(
            f"the script fails when it is run for the mesh of rank {invocation.arguments[-2]}: {last_line}"
        )
    return pickle.loads(done.stdout)
