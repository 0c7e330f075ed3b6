"""What the encoders of text formats share: lines as named pieces, and their bytes."""

import codecs
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from leadline.validator.errors import EncodeError
from leadline.validator.text.encoding import WINDOWS_1252, form_of, is_utf8
from leadline.validator.text.model import FileSpelling, LineSpelling
from leadline.validator.text.model_notation import Notation, Words, write_words

from .writing import Encoded, Span

LINE_BREAK = re.compile(r"\r\n?|\n")
MARK = "spelling.byte_order_mark"

_TO_1252 = codecs.charmap_build(WINDOWS_1252)


class Piece(NamedTuple):
    path: str  # empty for what stands between values
    text: str


@dataclass
class Row:
    """A line, from its first value to its last. What surrounds those is in `spelling`."""

    path: str
    pieces: list[Piece]
    spelling: LineSpelling

    @property
    def text(self) -> str:
        return "".join([piece.text for piece in self.pieces])


@dataclass
class Page:
    """A file that is laid out but not yet written. Faults are planted at this stage."""

    rows: list[Row]
    spelling: FileSpelling

    def write(self) -> Encoded:
        file = self.spelling
        if file.byte_order_mark and file.encoding == "cp1252":
            raise EncodeError(MARK, "cp1252 has no byte order mark")
        data = bytearray(_encoded(MARK, "\ufeff" * file.byte_order_mark, file.encoding))
        spans = {MARK: Span(0, len(data))}
        for row in self.rows:
            self._write_row(row, data, spans)
            if file.last_line_end or file.after or row is not self.rows[-1]:
                data += _encoded(row.path, row.spelling.line_end or file.line_end, file.encoding)
        data += _encoded("spelling.after", file.after, file.encoding)
        if file.encoding.startswith("utf-16") and form_of(bytes(data[:8])).codec != file.encoding:
            raise EncodeError(MARK, "without one, this file would not be known as UTF-16")
        return Encoded(bytes(data), spans)

    def _write_row(self, row: Row, data: bytearray, spans: dict[str, Span]) -> None:
        encoding: str = self.spelling.encoding
        if encoding == "utf-8" and row.spelling.encoding:
            encoding = row.spelling.encoding
        data += _encoded(row.path, row.spelling.before, encoding)
        start = len(data)
        for path, text in row.pieces:
            offset = len(data)
            data += _encoded(path or row.path, text, encoding)
            if path:
                spans[path] = Span(offset, len(data) - offset)
        spans.setdefault(row.path, Span(start, len(data) - start))
        if encoding == "cp1252" and not data[start:].isascii() and is_utf8(bytes(data[start:])):
            raise EncodeError(row.path, "in cp1252, this text would be read as UTF-8")
        data += _encoded(row.path, row.spelling.after, encoding)


def lay_out(
    path: str, fields: Iterable[tuple[str, Words]], spelling: LineSpelling, usual: str
) -> Row:
    """`fields` are JSON paths with their words. `usual` is what the format puts between words."""
    separator = usual if spelling.separator is None else spelling.separator
    pieces: list[Piece] = []
    number, usual_gap = 0, Piece("", separator)
    for field_path, words in fields:
        if number:
            pieces.append(
                Piece("", spelling.gaps[number]) if number in spelling.gaps else usual_gap
            )
        text = words[0]
        for index in range(1, len(words)):
            text += spelling.gaps.get(number + index, separator) + words[index]
        pieces.append(Piece(field_path, text))
        number += len(words)
    row = Row(path, pieces, spelling)
    if LINE_BREAK.search(row.text + spelling.after):
        broken = next((piece.path for piece in pieces if LINE_BREAK.search(piece.text)), "")
        raise EncodeError(broken or path, "a line break would end the line")
    return row


def words_for(path: str, notation: Notation[Any], value: object, picture: str | None) -> Words:
    try:
        return write_words(notation, value, picture)
    except ValueError as error:
        raise EncodeError(path, str(error)) from None


def require_blank(path: str, text: str, blank: str) -> None:
    if text.strip(blank):
        raise EncodeError(path, "expected only blank text")


def _encoded(path: str, text: str, encoding: str) -> bytes:
    try:
        if encoding == "cp1252":
            return codecs.charmap_encode(text, "strict", _TO_1252)[0]
        return text.encode(encoding)
    except UnicodeEncodeError as error:
        reason = f"the character {text[error.start]!a} cannot be written in {encoding}"
        raise EncodeError(path, reason) from None
