"""Reads a text file as blocks of whole lines, and keeps their places in the original bytes."""

import codecs
import io
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import CannotCheckError
from ..findings import LineExcerpt, Problem
from ..source import Source
from .encoding import Form, decoded, form_of, is_utf8

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

LONGEST_LINE = 1_000_000
# A block's arrays stay small enough for the processor's cache, however short its lines are.
_BLOCK_SIZE = 3 << 19
_MOST_LINES = 20_000
_EXCERPT_MARGIN = 400
TAB, _LF, _CR, SPACE = b"\t\n\r "


class Line(NamedTuple):
    number: int
    offset: int  # of its first character, in the file's own bytes
    text: str
    ending: str  # empty where the last line has none
    codec: str  # utf-8, cp1252 (as `encoding.WINDOWS_1252` has it), utf-16-le or utf-16-be

    def span(self, start: int, end: int) -> tuple[int, int]:
        """Offset and length in the file of `text[start:end]`."""
        return self.offset + self._size(self.text[:start]), self._size(self.text[start:end])

    def _size(self, text: str) -> int:
        return len(text) if self.codec == "cp1252" else len(text.encode(self.codec))


class Block:
    """Whole lines, one for each row. Positions count bytes of `data`, in which UTF-16 is UTF-8."""

    def __init__(self, data: bytes, offset: int, first_line: int, form: Form) -> None:
        self.data = data
        self.offset = offset
        self.first_line = first_line
        self.form = form
        self.octets = np.frombuffer(data, np.uint8)
        self.controls: Indices = np.flatnonzero(self.octets < SPACE)
        self.control_codes = self.octets[self.controls]
        self.starts, self.ends = self._find_lines()

    def _find_lines(self) -> tuple[Indices, Indices]:
        breaks = self.controls[(self.control_codes == _LF) | (self.control_codes == _CR)]
        is_cr = self.octets[breaks] == _CR
        joined = np.zeros(len(breaks) + 1, bool)  # the LF of a CRLF
        joined[1:-1] = is_cr[:-1] & ~is_cr[1:] & (np.diff(breaks) == 1)
        ends = breaks[~joined[:-1]]
        starts = np.append(0, breaks[~joined[1:]] + 1)
        if starts[-1] == len(self.data):
            return starts[:-1], ends
        return starts, np.append(ends, len(self.data))

    def __len__(self) -> int:
        return len(self.starts)

    def stops(self, rows: Indices) -> Indices:
        """The position after each row's line end."""
        return np.append(self.starts, len(self.data))[rows + 1]

    def rows_at(self, positions: Indices) -> Indices:
        return self.starts.searchsorted(positions, "right") - 1

    def rows_with_controls(self) -> Indices:
        """Rows with a control character other than a tab, which only the plain path reads."""
        codes = self.control_codes
        return self.rows_at(self.controls[(codes != TAB) & (codes != _LF) & (codes != _CR)])

    def part(self, first: int, stop: int) -> "Block":
        start, end = (self._start_of(row) for row in (first, stop))
        return Block(
            self.data[start:end], self.offset_at(start), self.first_line + first, self.form
        )

    def _start_of(self, row: int) -> int:
        return int(self.starts[row]) if row < len(self) else len(self.data)

    def offsets(self, positions: Indices) -> Indices:
        return self.offset + (self._wide_offsets[positions] if self.form.is_wide else positions)

    def offset_at(self, position: int) -> int:
        return int(self.offsets(np.array([position]))[0])

    @cached_property
    def _wide_offsets(self) -> Indices:
        units = (self.octets & 0xC0 != 0x80).astype(np.intp) + (self.octets >= 0xF0)
        return np.append(0, 2 * units.cumsum())

    @cached_property
    def bytewise(self) -> str:
        """One character for each byte, so that a parse gives positions. The syntax is ASCII."""
        return self.data.decode("latin-1")

    def line(self, row: int) -> Line:
        start, end = int(self.starts[row]), int(self.ends[row])
        content = self.data[start:end]
        as_utf8 = self.form.is_wide or is_utf8(content)
        ending = self.data[end : self._start_of(row + 1)].decode("ascii")
        codec = self.form.codec if as_utf8 else "cp1252"
        text = decoded(content, as_utf8)
        return Line(self.first_line + row, self.offset_at(start), text, ending, codec)

    def text(self, start: int, end: int) -> str:
        content = self.data[start:end]
        return decoded(content, is_utf8(content))

    def place(self, row: int, start: int, end: int, problem: Problem) -> Problem:
        """The problem, at these positions of a row."""
        first, last = int(self.starts[row]), int(self.ends[row])
        as_utf8 = is_utf8(self.data[first:last])
        before, marked, after = (
            decoded(self.data[left:right], as_utf8)
            for left, right in ((first, start), (start, end), (end, last))
        )
        column = len(before) + 1
        before, shown = before[-_EXCERPT_MARGIN:], marked[:_EXCERPT_MARGIN]
        after = after[:_EXCERPT_MARGIN] if shown == marked else ""
        offset = self.offset_at(start)
        return problem._replace(
            offset=offset,
            length=self.offset_at(end) - offset,
            line=self.first_line + int(row),
            column=column,
            excerpt=LineExcerpt(before + shown + after, len(before), len(before) + len(shown)),
        )


def read_blocks(source: Source) -> Iterator[Block]:
    """Every line before one that is too long, which raises `CannotCheckError`."""
    form = form_of(source.head)
    offset, number = len(form.mark), 1
    for data in _whole_lines(_pieces(source, form)):
        block = Block(data, offset, number, form)
        too_long = np.flatnonzero(block.ends - block.starts > LONGEST_LINE)
        count = int(too_long[0]) if len(too_long) else len(block)
        if count == len(block) <= _MOST_LINES:
            yield block
        else:
            for first in range(0, count, _MOST_LINES):
                yield block.part(first, min(count, first + _MOST_LINES))
        if len(too_long):
            raise CannotCheckError(f"line {number + count} is over the limit of 1 MB for a line")
        offset, number = block.offset_at(len(data)), number + count


def read_lines(data: bytes) -> tuple[Form, list[Line]]:
    """A whole file's form and lines. The mark, the texts and the endings make up all its bytes."""
    source = Source(io.BytesIO(data), size=len(data))
    lines = [block.line(row) for block in read_blocks(source) for row in range(len(block))]
    return form_of(data), lines


def _pieces(source: Source, form: Form) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(form.codec)("surrogatepass")
    offset = len(form.mark)
    while piece := bytes(source.window(offset, min(source.chunk_size, _BLOCK_SIZE))):
        offset += len(piece)
        yield decoder.decode(piece).encode("utf-8", "surrogatepass") if form.is_wide else piece
    if rest := decoder.getstate()[0][: -1 if (offset - len(form.mark)) % 2 else None]:
        yield rest.decode(form.codec, "surrogatepass").encode("utf-8", "surrogatepass")


def _whole_lines(pieces: Iterator[bytes]) -> Iterator[bytes]:
    held = bytearray()
    for piece in pieces:
        searched = max(0, len(held) - 1)
        held += piece
        # A CR at the very end may be the first half of a CRLF.
        cut = held.rfind(b"\n", searched) + 1
        cut = max(cut, held.rfind(b"\r", max(cut, searched), -1) + 1)
        if not cut and len(held) > LONGEST_LINE + 1:
            cut = len(held)
        if cut:
            yield bytes(memoryview(held)[:cut])
            held = held[cut:]
    if held:
        yield bytes(held)
