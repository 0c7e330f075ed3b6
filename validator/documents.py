"""Decoded JSON: a format's model inside a versioned envelope, and the schema that describes it."""

import json
import math
import re
from typing import Any

import msgspec

from .errors import EncodeError, LeadlineError, closest
from .formats import Format, format_named
from .models import Model
from .stored import read_stored

SCHEMA_VERSION = 1
_SPELLING = "spelling"
_plain = json.JSONEncoder(allow_nan=False).encode
_ERROR_PLACE = re.compile(r"(?P<reason>.*?)(?: - at (?:`key` in )?`\$\.?(?P<path>.*)`)?", re.DOTALL)
_UNKNOWN_MEMBER = re.compile(r"Object contains unknown field `(.*)`", re.DOTALL)


def to_json(entry: Format, model: Model) -> str:
    values = msgspec.to_builtins(model, str_keys=True)
    envelope = {"schema_version": SCHEMA_VERSION, "format": entry.name, **values}
    return _render(envelope, "") + "\n"


def from_json(content: bytes | str, origin: str = "the JSON") -> tuple[Format, Model]:
    values = read_stored(content, origin, SCHEMA_VERSION)
    del values["schema_version"]
    name = values.pop("format", None)
    if not isinstance(name, str):
        raise EncodeError("format", "expected the name of a format, such as `gsf`")
    try:
        entry = format_named(name)
    except LeadlineError as error:
        raise EncodeError("format", str(error)) from None
    try:
        return entry, msgspec.convert(values, entry.module("model").Document, str_keys=True)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise _explained(entry, str(error)) from None


def meaning(values: Any) -> Any:
    """Decoded JSON without its spelling."""
    if isinstance(values, dict):
        return {key: meaning(value) for key, value in values.items() if key != _SPELLING}
    if isinstance(values, list | tuple):
        return [meaning(value) for value in values]
    return values


def json_schema(entry: Format) -> dict[str, Any]:
    _, definitions = msgspec.json.schema_components([entry.module("model").Document])
    document = definitions.pop("Document")
    envelope = {"schema_version": {"const": SCHEMA_VERSION}, "format": {"const": entry.name}}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **document,
        "title": f"Leadline decoded {entry.title}",
        "properties": envelope | document["properties"],
        "required": [*envelope, *document["required"]],
        "$defs": definitions,
    }


def _explained(entry: Format, message: str) -> EncodeError:
    place = _ERROR_PLACE.fullmatch(message)
    assert place is not None
    reason = place["reason"]
    if member := _UNKNOWN_MEMBER.fullmatch(reason):
        schema = json_schema(entry)
        parts = [schema, *schema["$defs"].values()]
        known = {name for part in parts for name in part.get("properties", ())} - {member[1]}
        match = closest(member[1], sorted(known))
        reason = f"unknown member `{member[1]}`" + (f"; did you mean `{match}`?" if match else "")
    return EncodeError(place["path"] or "", reason[:1].lower() + reason[1:])


def _render(value: Any, indent: str) -> str:
    """One member per line, but a list of plain values on one line, so that arrays stay legible."""
    if type(value) is int or (type(value) is float and math.isfinite(value)):
        return repr(value)
    inner = indent + "  "
    if isinstance(value, dict):
        if spelling := value.pop(_SPELLING, None):
            value[_SPELLING] = spelling  # last, after the values
        members = [f"{inner}{_plain(key)}: {_render(part, inner)}" for key, part in value.items()]
        return "{\n" + ",\n".join(members) + f"\n{indent}}}" if members else "{}"
    if isinstance(value, list | tuple) and value and isinstance(value[0], dict | list | tuple):
        return "[\n" + ",\n".join(inner + _render(item, inner) for item in value) + f"\n{indent}]"
    return _plain(value)
