"""The objects under a script's `config`, and where the script spells them."""

from __future__ import annotations

import ast
import itertools
import math
import sys
import warnings
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .recipe import is_array
from .script import OPAQUE_KEYS, BadSettings, Invocation, config_of_peer

Place = tuple[int, int]
_NOT_FOREIGN = ("PrescribedValues", "connectedSlots", "Meshes", "OutputWriter", *OPAQUE_KEYS)


def is_list(value: Any) -> bool:
    return isinstance(value, (list, tuple, range)) or (is_array(value) and value.ndim > 0)


def _spelled_keys(tree: ast.AST) -> Iterator[tuple[tuple[str, ...], Place]]:
    """Each string that is used as a key, after the keys of the dicts that it is written in."""
    pending: list[tuple[ast.AST, tuple[str, ...]]] = [(tree, ())]
    while pending:
        node, outer = pending.pop()
        pairs: list[tuple[Any, Any, ast.AST]] = []
        if isinstance(node, ast.Dict):
            pairs = [(key, getattr(key, "value", None), node.values[i]) for i, key in enumerate(node.keys)]
        elif isinstance(node, ast.keyword):
            pairs = [(node, node.arg, node.value)]
        elif isinstance(node, ast.Assign) and isinstance(node.targets[0], (ast.Name, ast.Subscript)):
            target = getattr(node.targets[0], "slice", node.targets[0])
            pairs = [(target, getattr(target, "id", getattr(target, "value", None)), node.value)]
        else:
            pending += [(child, outer) for child in ast.iter_child_nodes(node)]
        for key, name, value in pairs:
            keys = (*outer, name) if isinstance(name, str) else outer
            pending.append((value, keys))
            if isinstance(name, str):
                yield keys, (key.lineno, key.col_offset)


class Settings:
    """What is worked out once for all the objects of one script."""

    def __init__(self, invocation: Invocation) -> None:
        self.invocation = invocation
        self.path = invocation.path
        self._search_path = list(sys.path)
        self._weights: dict[int, tuple[int, Any]] = {}
        self._peers: dict[int, Any] = {}
        self._places: dict[tuple[str, ...], Place] = {}

    def weight(self, value: Any) -> int:
        """How many blocks and fields are below it, up to what the protocol can say."""
        if not isinstance(value, (dict, list, tuple)):
            return 0
        if id(value) not in self._weights:
            # The object is kept, so that no other takes its id; the first answer serves a cycle.
            self._weights[id(value)] = 0, value
            total = 0
            for key, child in value.items() if isinstance(value, dict) else enumerate(value):
                if key == "PrescribedValues":
                    lists = (
                        [child.get(f"fieldVariables{n}") for n in (1, 2)] if isinstance(child, dict) else []
                    )
                    total += 1 + sum(len(fields) for fields in lists if isinstance(fields, (list, tuple)))
                elif key not in OPAQUE_KEYS:
                    total += self.weight(child)
            self._weights[id(value)] = min(total, 2**31 - 1), value
        return self._weights[id(value)][0]

    def config_on(self, rank: int) -> Any:
        if rank not in self._peers:
            *own, _, count = self.invocation.arguments
            theirs = self.invocation._replace(arguments=[*own, str(rank), count])
            self._peers[rank] = config_of_peer(theirs, self._search_path)
        return self._peers[rank]

    @cached_property
    def _spellings(self) -> list[tuple[tuple[str, ...], Place]]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return sorted(_spelled_keys(ast.parse(self.invocation.text)), key=lambda spelling: spelling[1])

    def place_of(self, keys: tuple[str, ...]) -> Place:
        """Where the last key is spelled with most of the others around it; failing that, an earlier key."""

        def shared_ending(spelling: tuple[tuple[str, ...], Place]) -> int:
            count = min(len(keys), len(spelling[0]))
            return next((i for i in range(count) if keys[-1 - i] != spelling[0][-1 - i]), count)

        if keys and keys not in self._places:
            best = max(self._spellings, key=shared_ending, default=((), (0, 0)))
            self._places[keys] = best[1] if shared_ending(best) else self.place_of(keys[:-1])
        return self._places.get(keys, (0, 0))


@dataclass(eq=False)
class Setting:
    settings: Settings
    value: Any
    # The keys and indices that lead from `config` to it, or to the nearest thing that is there.
    path: tuple[Any, ...] = ()

    @cached_property
    def keys(self) -> list[Any]:
        return list(self.value) if isinstance(self.value, dict) else []

    def member(self, key: Any) -> Setting:
        if isinstance(self.value, dict):
            found = key in self.value
        else:
            found = is_list(self.value) and isinstance(key, int) and key < len(self.value)
        return Setting(self.settings, self.value[key], (*self.path, key)) if found else self.beside(None)

    def beside(self, value: Any) -> Setting:
        return Setting(self.settings, value, self.path)

    def place(self) -> Place:
        return self.settings.place_of(("config", *[key for key in self.path if isinstance(key, str)]))

    def on_rank(self, rank: int) -> Setting:
        found = Setting(self.settings, self.settings.config_on(rank))
        for key in self.path:
            found = found.member(key)
        if found.value is None:
            raise BadSettings(f"the script does not give rank {rank} its part of this mesh", *self.place())
        return found

    @cached_property
    def foreign_words(self) -> set[str]:
        """The strings below it that are in other solvers' settings, where they may name slots."""
        words: set[str] = set()
        seen: dict[int, Any] = {}
        pending = [self.value]
        while pending:
            value = pending.pop()
            if isinstance(value, str):
                words.add(value)
            elif isinstance(value, (dict, list, tuple)) and id(value) not in seen:
                seen[id(value)] = value
                pairs = value.items() if isinstance(value, dict) else enumerate(value)
                # A CellML model's mappings have slot names in their keys.
                pending += [
                    (key, x) if type(key) is tuple else x for key, x in pairs if key not in _NOT_FOREIGN
                ]
        return words

    def node_count(self, width: int) -> float:
        first = self.value[0]
        if isinstance(first, str):
            return sum(int(count) for _, count in self.value[1])
        return len(self.value) if is_list(first) else len(self.value) / width

    def positions(self, width: int) -> array[float]:
        """x, y and z of each node of `nodePositions`."""
        rows = self.value
        if isinstance(rows[0], str):
            xyz = array("d")
            with open(rows[0], "rb") as file:
                for offset, count in rows[1]:
                    file.seek(int(offset))
                    xyz.fromfile(file, 3 * int(count))
        else:
            rows = rows if is_list(rows[0]) else [rows[i : i + width] for i in range(0, len(rows), width)]
            xyz = array("d", itertools.chain.from_iterable([*map(float, row), 0, 0, 0][:3] for row in rows))
        if not all(map(math.isfinite, xyz)):
            raise ValueError("a coordinate is not finite")
        return xyz
