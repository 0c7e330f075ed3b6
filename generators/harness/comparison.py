"""Finds the first value in which another implementation differs from a case's model."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import msgspec

from leadline.validator.documents import meaning
from leadline.validator.errors import closest
from leadline.validator.models import Model

_ENVELOPE = ("schema_version", "format")
_LONGEST_VALUE = 60
_ABSENT = object()


class Mismatch(NamedTuple):
    path: str
    expected: str
    found: str

    def __str__(self) -> str:
        return f"{self.path}: expected {self.expected}, found {self.found}"


@dataclass(frozen=True)
class _Default:
    """A value that decoded JSON leaves out. Another implementation may state it or not."""

    value: Any


def values_of(model: Model) -> Any:
    return meaning(msgspec.to_builtins(model, str_keys=True))


def first_mismatch(model: Model, found: Any, tolerance: float, partial: bool) -> Mismatch | None:
    """With `partial`, members may be left out, as long as one value is left to compare."""
    expected = values_of(model)
    _add_defaults(model, expected)
    if isinstance(found, dict):
        found = {
            key: value for key, value in found.items() if key in expected or key not in _ENVELOPE
        }
    walk = _Walk(tolerance, partial)
    mismatch = next(walk.mismatches("$", expected, meaning(found)), None)
    if mismatch is None and not walk.compared:
        return Mismatch("$", "at least one decoded value", "none")
    return mismatch


def _add_defaults(node: Any, values: Any) -> None:
    if isinstance(node, msgspec.Struct) and isinstance(values, dict):
        for name, key in zip(node.__struct_fields__, node.__struct_encode_fields__, strict=True):
            member = getattr(node, name)
            if key in values:
                _add_defaults(member, values[key])
            elif member is not msgspec.UNSET:
                values[key] = _Default(values_of(member))
    elif isinstance(node, dict):
        for key, member in node.items():
            _add_defaults(member, values.get(str(key)))
    elif isinstance(node, list | tuple):
        for member, value in zip(node, values, strict=True):
            _add_defaults(member, value)


@dataclass
class _Walk:
    tolerance: float
    partial: bool
    compared: bool = False

    def mismatches(self, path: str, expected: Any, found: Any) -> Iterator[Mismatch]:
        if isinstance(expected, dict) and isinstance(found, dict):
            yield from self._members(path, expected, found)
        elif isinstance(expected, list) and isinstance(found, list) and expected:
            for index, (one, other) in enumerate(zip(expected, found, strict=False)):
                yield from self.mismatches(f"{path}[{index}]", one, other)
            if len(expected) != len(found):
                yield Mismatch(path, _shown(expected), _shown(found))
        else:
            self.compared = True
            if not self._agree(expected, found):
                yield Mismatch(path, _shown(expected), _shown(found))

    def _members(
        self, path: str, expected: dict[str, Any], found: dict[str, Any]
    ) -> Iterator[Mismatch]:
        for key, member in expected.items():
            is_default = isinstance(member, _Default)
            if key in found or not (is_default or self.partial):
                value = member.value if is_default else member
                yield from self.mismatches(f"{path}.{key}", value, found.get(key, _ABSENT))
        # A misspelt member would otherwise go uncompared.
        for key in (key for key in found if key not in expected):
            match = closest(key, expected.keys() - found.keys())
            hint = f"; did you mean `{match}`?" if match else ""
            yield Mismatch(f"{path}.{_cut(key)}", "no such member", _shown(found[key]) + hint)

    def _agree(self, expected: Any, found: Any) -> bool:
        if isinstance(expected, float) and type(found) in (int, float):
            margin = 0 if expected else self.tolerance
            try:
                return math.isclose(expected, found, rel_tol=self.tolerance, abs_tol=margin)
            except OverflowError:
                return False
        return bool(expected == found) and isinstance(expected, bool) == isinstance(found, bool)


def _shown(value: Any) -> str:
    if value is _ABSENT:
        return "nothing"
    if isinstance(value, list):
        return f"a list of {len(value):,}"
    return "an object" if isinstance(value, dict) else _cut(json.dumps(value))


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + "..."
