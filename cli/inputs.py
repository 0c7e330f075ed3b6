"""Reads the one whole file that `inspect`, `decode` and `roundtrip` work on."""

import sys
from pathlib import PurePath

from leadline.generators.codec import format_of
from leadline.validator.errors import LeadlineError
from leadline.validator.formats import Format
from leadline.validator.stored import read_file


def read_whole(path: str) -> bytes:
    return sys.stdin.buffer.read() if path == "-" else read_file(path)


def read_input(path: str, format_name: str | None) -> tuple[bytes, Format]:
    data = read_whole(path)
    try:
        return data, format_of(data, format_name, PurePath(path).name)
    except LeadlineError as error:
        raise LeadlineError(f"{path}: {error}") from None
