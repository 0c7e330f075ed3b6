"""Between a file's bytes, its model and its decoded JSON, for any format."""

from typing import Any, NamedTuple

from leadline.validator import documents
from leadline.validator.decoding import Trace
from leadline.validator.detect import Unrecognised, identify
from leadline.validator.engine import check
from leadline.validator.errors import EncodeError, LeadlineError
from leadline.validator.formats import FORMATS, Format, format_named
from leadline.validator.rules import Severity
from leadline.validator.source import HEAD_SIZE

from .registry import encode_model


class Difference(NamedTuple):
    """The first byte at which a file differs from its round trip."""

    offset: int
    field: str
    original: bytes
    written: bytes


def format_of(data: bytes, format_name: str | None = None, name: str | None = None) -> Format:
    identity = identify(data[:HEAD_SIZE], name, format_named(format_name) if format_name else None)
    if isinstance(identity, Unrecognised):
        raise LeadlineError(identity.reason)
    return identity


def decode(data: bytes, *, format: str | None = None) -> Any:  # noqa: A002
    """The typed model of a file. Values out of range are kept; unreadable bytes raise."""
    return format_of(data, format).module("decode").decode(data, Trace())


def encode(model: Any, *, allow_errors: bool = False) -> bytes:
    """The file for a model. Unless allowed, a value that would be an error is refused."""
    entry = _format_of_model(model)
    encoded = encode_model(entry, model)
    if not allow_errors:
        result = check(encoded.data, format=entry.name, max_findings=1)
        for finding in result.findings:
            if finding.severity == Severity.ERROR:
                path = encoded.field_at(min(finding.offset, len(encoded.data) - 1)) or ""
                raise EncodeError(path, f"{finding.message} ({finding.rule})")
        if result.reason:
            raise EncodeError("", f"the file could not be checked: {result.reason}")
    return encoded.data


def to_json(model: Any) -> str:
    """The versioned JSON that `leadline decode` writes."""
    return documents.to_json(_format_of_model(model), model)


def from_json(content: bytes | str) -> Any:
    """The model in decoded JSON. A member that is off the schema is refused with its path."""
    return documents.from_json(content)[1]


def round_trip(data: bytes, entry: Format) -> Difference | None:
    """Decodes to JSON text and encodes that again."""
    model = from_json(to_json(decode(data, format=entry.name)))
    encoded = encode_model(entry, model)
    if encoded.data == data:
        return None
    offset = _first_difference(data, encoded.data)
    field = encoded.field_at(offset) or "after the last field"
    return Difference(offset, field, data[offset : offset + 8], encoded.data[offset : offset + 8])


def _first_difference(first: bytes, second: bytes) -> int:
    import numpy as np

    shared = min(len(first), len(second))
    differs = np.frombuffer(first, np.uint8, shared) != np.frombuffer(second, np.uint8, shared)
    return int(differs.argmax()) if differs.any() else shared


def _format_of_model(model: Any) -> Format:
    for entry in FORMATS.values():
        in_package = type(model).__module__.startswith(f"leadline.validator.{entry.package}.")
        if in_package and isinstance(model, entry.module("model").Document):
            return entry
    raise LeadlineError(f"expected the model of a whole file, found {type(model).__name__}")
