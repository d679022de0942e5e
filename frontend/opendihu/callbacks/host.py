"""Answers the library's requests. The structures mirror runtime/fields/cpython/protocol.h."""

from __future__ import annotations

import atexit
import ctypes
import enum
import gc
import io
import itertools
import math
import numbers
import os
import sys
import threading
import traceback
from array import array
from ctypes import c_char_p, c_double, c_int32, c_int64, c_size_t, c_void_p
from dataclasses import dataclass, field
from typing import Any

from .arguments import Dofs, Values
from .callback import UNDECORATED, Callback, Refused, takes_six_arguments
from .graph import address_of
from .kernels import Compiler
from .script import OPAQUE_KEYS, BadSettings, Invocation, advice_on, run_script
from .settings import Setting, Settings, is_list
from .values import scalar_type

PROTOCOL_VERSION = 3


class Kind(enum.IntEnum):
    MISSING, NUMBER, TEXT, LIST, DICT, CALLABLE, OTHER = range(7)
    COMPILED, INTERPRETED, RAISED = range(7, 10)
    BAD_SETTINGS, REFUSED, OUT_OF_MEMORY, BUG = range(10, 14)


class Request(ctypes.Structure):
    _fields_ = [
        ("operation", c_char_p),
        ("object", c_int64),
        ("index", c_int64),
        ("number", c_double),
        ("text", c_void_p),
        ("text_size", c_size_t),
        ("data", c_void_p),
    ]

    def words(self) -> bytes:
        return ctypes.string_at(self.text, self.text_size) if self.text_size else b""


class Reply(ctypes.Structure):
    _fields_ = [
        ("kind", c_int32),
        ("weight", c_int32),
        ("object", c_int64),
        ("number", c_double),
        ("size", c_size_t),
        ("text", c_char_p),
        ("traceback", c_char_p),
        ("line", c_size_t),
        ("column", c_size_t),
    ]

    def say(self, kind: Kind, text: str, trace: str = "") -> None:
        self.kind = kind
        texts = [part.replace("\0", " ").encode(errors="replace") for part in (text, trace)]
        self.text, self.traceback = _texts_by_thread[threading.get_ident()] = texts


class Layout(ctypes.Structure):
    _fields_ = [
        ("global_dof_count", c_int64),
        ("dimension", c_size_t),
        ("nodes", ctypes.POINTER(c_int64)),
        ("dofs", c_void_p),
        ("dof_count", c_size_t),
    ]


@dataclass
class Block:
    global_dof_count: int
    nodes: list[int]
    dofs: Dofs
    argument: Any


@dataclass
class Field:
    name: str
    block: Block
    callback: Callback

    @property
    def subject(self) -> str:
        return f"the callback of the field '{self.name}'"


def _flush(*streams: Any) -> None:
    for stream in streams:
        try:
            stream.flush()
        except (AttributeError, OSError, ValueError):
            continue


def _report_exception(reply: Reply, kind: Kind, subject: str, error: BaseException, script: str) -> None:
    """With the traceback that Python would print if deckfn's own frames were not there."""
    summary = traceback.TracebackException.from_exception(error)
    own = os.path.dirname(__file__) + os.sep
    summary.stack[:] = [frame for frame in summary.stack if not frame.filename.startswith(own)]
    for frame in summary.stack:
        if frame.filename == script:
            reply.line, reply.column = frame.lineno or 0, getattr(frame, "colno", None) or 0
    what = list(summary.format_exception_only())[-1].strip()
    if isinstance(error, SyntaxError) and error.filename == script and not summary.stack:
        reply.line, reply.column = error.lineno or 0, max((error.offset or 1) - 1, 0)
        reply.say(kind, what)
    else:
        reply.say(
            kind,
            f"{subject} raised {what}{advice_on(error)}",
            "".join(summary.format()) if summary.stack else "",
        )


def _doubles(items: list[Any], size: int) -> array[float]:
    if len(items) < size:
        raise ValueError(f"it has {len(items)} entries in place of {size}")
    items = items[:size]
    for kind in set(map(type, items)) - {float}:
        if issubclass(kind, (str, bytes, complex, type(None))) or kind.__name__.startswith("complex"):
            first = next(i for i, item in enumerate(items) if type(item) is kind)
            raise TypeError(f"entry {first} is {items[first]!r:.60}, which is not a real number")
    return array("d", items)


@dataclass
class Session:
    """One open script. Each `on_` method is an operation, on the setting that the request names."""

    settings: Settings
    compiler: Compiler
    engine: str
    handles: list[int] = field(default_factory=list)
    blocks: dict[int, Block] = field(default_factory=dict)
    fields: dict[int, Field] = field(default_factory=dict)

    def describe(self, setting: Setting, reply: Reply) -> None:
        reply.object = next(_numbers)
        _objects[reply.object] = self, setting
        self.handles.append(reply.object)
        value = setting.value
        if isinstance(value, str):
            reply.say(Kind.TEXT, value)
        elif isinstance(value, numbers.Real) or scalar_type(value):
            reply.kind = Kind.NUMBER
            reply.number = math.inf if isinstance(value, int) and value.bit_length() > 1000 else float(value)
        elif isinstance(value, dict) or is_list(value):
            reply.kind = Kind.DICT if isinstance(value, dict) else Kind.LIST
            reply.size = len(value)
            is_opaque = bool(setting.path) and setting.path[-1] in OPAQUE_KEYS
            reply.weight = 0 if is_opaque else self.settings.weight(value)
        else:
            reply.kind = Kind.MISSING if value is None else Kind.CALLABLE if callable(value) else Kind.OTHER

    def on_member(self, setting: Setting, request: Request, reply: Reply) -> None:
        self.describe(setting.member(request.words().decode()), reply)

    def on_item(self, setting: Setting, request: Request, reply: Reply) -> None:
        in_dict = request.index < len(setting.keys)
        self.describe(setting.member(setting.keys[request.index] if in_dict else request.index), reply)

    def on_key(self, setting: Setting, request: Request, reply: Reply) -> None:
        in_dict = request.index < len(setting.keys)
        self.describe(setting.beside(setting.keys[request.index] if in_dict else None), reply)

    def on_peer(self, setting: Setting, request: Request, reply: Reply) -> None:
        self.describe(setting.on_rank(request.index), reply)

    def on_mentions(self, setting: Setting, request: Request, reply: Reply) -> None:
        reply.number = request.words().decode(errors="replace") in setting.foreign_words

    def on_locate(self, setting: Setting, request: Request, reply: Reply) -> None:
        reply.line, reply.column = setting.place()

    def on_positions(self, setting: Setting, request: Request, reply: Reply) -> None:
        try:
            count = setting.node_count(int(request.number))
            if count != request.index:
                raise ValueError(f"it has {count:.12g} nodes, but the mesh has {request.index}")
            if request.data:
                xyz = setting.positions(int(request.number))
                ctypes.memmove(request.data, address_of(xyz), 8 * min(len(xyz), 3 * request.index))
        except (ArithmeticError, EOFError, LookupError, OSError, TypeError, ValueError) as error:
            raise BadSettings(f"'nodePositions' cannot be read: {error}", *setting.place()) from None

    def on_lay_out(self, setting: Setting, request: Request, reply: Reply) -> None:
        layout = Layout.from_address(request.data)
        dofs = Dofs(
            array("q", ctypes.string_at(layout.dofs, 8 * layout.dof_count) if layout.dof_count else b"")
        )
        argument = setting.value.get("additionalArgument")
        self.blocks[request.object] = Block(
            layout.global_dof_count, layout.nodes[: layout.dimension], dofs, argument
        )

    def on_bind(self, setting: Setting, request: Request, reply: Reply) -> None:
        function = setting.value
        undecorated = getattr(function, UNDECORATED, None)
        # `functools.wraps` copies the attribute to a wrapper of the script's own, which must still run.
        if undecorated is not None and getattr(function, "__wrapped__", None) is undecorated:
            function = undecorated
        name, block = request.words().decode(), self.blocks[request.index]
        lists = Values(int(request.number), request.data), block.dofs
        callback = Callback(function, self.compiler, lists, block.global_dof_count, self.engine)
        self.fields[request.object] = Field(name, block, callback)

    def on_call(self, setting: Setting, request: Request, reply: Reply) -> None:
        target = self.fields[request.object]
        block, callback, values = target.block, target.callback, target.callback.values
        nodes = () if takes_six_arguments(callback.function) else (block.nodes.copy(),)
        try:
            callback((block.global_dof_count, *nodes, request.index, request.number), block.argument)
            self.on_verdict(setting, request, reply)
        except Refused as refusal:
            reply.line, reply.column = self._place_of(target, setting)
            reply.say(Kind.REFUSED, f"{target.subject} needs CPython for each dof: {refusal}")
        except Exception as error:
            subject = f"in step {request.index}, {target.subject}"
            _report_exception(reply, Kind.RAISED, subject, error, self.settings.path)
        except (SystemExit, KeyboardInterrupt) as error:
            _report_exception(reply, Kind.BAD_SETTINGS, target.subject, error, self.settings.path)
        _flush(sys.stdout, sys.stderr)
        items, values.items = values.items, None
        if items is not None:
            try:
                values.memory[:] = _doubles(items, len(values))
            except (OverflowError, TypeError, ValueError) as error:
                message = f"{target.subject} has spoilt the list of values: {error}"
                raise BadSettings(message, *self._place_of(target, setting)) from None

    def _place_of(self, target: Field, setting: Setting) -> tuple[int, int]:
        code = getattr(target.callback.function, "__code__", None)
        return (
            (code.co_firstlineno, 0) if code and code.co_filename == self.settings.path else setting.place()
        )

    def on_verdict(self, setting: Setting, request: Request, reply: Reply) -> None:
        reason = self.fields[request.object].callback.reason
        if reason is None:
            reply.kind = Kind.COMPILED
        else:
            reply.say(Kind.INTERPRETED, reason)

    def on_close(self, setting: Setting | None, request: Request, reply: Reply) -> None:
        for handle in self.handles:
            del _objects[handle]


_objects: dict[int, tuple[Session, Setting]] = {}
_numbers = itertools.count(1)
# Not a `threading.local`: a host's thread loses its Python state at the end of each request.
_texts_by_thread: dict[int, list[bytes]] = {}
_own_interpreter = False


def _open(request: Request, reply: Reply) -> None:
    *words, source = request.words().split(b"\0", 4 + request.index)
    library, path, engine, program_name, *arguments = map(os.fsdecode, words)
    settings = Settings(Invocation(path, source.decode(errors="replace"), arguments, program_name))
    try:
        config = run_script(settings.invocation, _own_interpreter)
    except BadSettings:
        raise
    except BaseException as error:
        _report_exception(reply, Kind.BAD_SETTINGS, "the script", error, path)
        return
    finally:
        _flush(sys.stdout, sys.stderr)
    Session(settings, Compiler(library, request.data), engine).describe(Setting(settings, config), reply)


def _exit() -> None:
    """Does what a script may count on at the interpreter's end."""
    atexit._run_exitfuncs()
    for kind in (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom):
        _flush(*[found for found in gc.get_objects() if type(found) is kind])


def _serve(request_pointer: Any, reply_pointer: Any) -> None:
    request, reply = request_pointer.contents, reply_pointer.contents
    try:
        reply.kind = Kind.OTHER
        if request.operation == b"open":
            _open(request, reply)
        elif request.operation == b"exit":
            _exit()
        else:
            session, setting = _objects[request.object]
            getattr(session, f"on_{request.operation.decode()}")(setting, request, reply)
    except BadSettings as error:
        reply.line, reply.column = error.line, error.column
        reply.say(Kind.BAD_SETTINGS, str(error))
    except RecursionError:
        reply.say(Kind.BAD_SETTINGS, "the settings are nested too deeply")
    except KeyboardInterrupt:
        reply.say(Kind.BAD_SETTINGS, "the run was interrupted")
    except MemoryError:
        reply.kind = Kind.OUT_OF_MEMORY
    except BaseException as error:
        reply.say(Kind.BUG, f"a bug in deckfn: {error!r}", traceback.format_exc())


_entry = ctypes.CFUNCTYPE(None, ctypes.POINTER(Request), ctypes.POINTER(Reply))(_serve)


def start(version: int, own_interpreter: bool) -> int:
    """Returns the address of the function that serves requests."""
    global _own_interpreter
    if version != PROTOCOL_VERSION:
        raise ImportError("the folder _opendihu is from another release of deckfn")
    _own_interpreter = own_interpreter
    return ctypes.cast(_entry, c_void_p).value or 0
