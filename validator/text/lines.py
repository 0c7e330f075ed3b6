"""Reads a text file as blocks of whole lines, and keeps their places in the original bytes."""

import codecs
import io
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import CannotCheckError
from ..findings import LineExcerpt, Problem
from ..source import Source
from .encoding import Form, decoded, form_of, is_utf8

Indices = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]

LONGEST_LINE = 1_000_000
_MOST_LINES = 60_000
_LINE_END = re.compile(rb"\r\n?|\n")
SLICE = 128 << 10  # bytes that are searched at a time, so that they stay in the processor's cache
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


def _find_controls(octets: NDArray[np.uint8]) -> Indices:
    """The positions of the control characters other than tabs."""
    positions = []
    for start in range(0, len(octets) or 1, SLICE):
        part = octets[start : start + SLICE]
        positions.append(((part < SPACE) & (part != TAB)).nonzero()[0] + start)
    return np.concatenate(positions)


class Block:
    """Whole lines, one for each row. Positions count bytes of `data`, in which UTF-16 is UTF-8."""

    def __init__(
        self,
        data: bytes,
        offset: int,
        first_line: int,
        form: Form,
        controls: Indices | None = None,
    ) -> None:
        self.data = data
        self.offset = offset
        self.first_line = first_line
        self.form = form
        self.octets = np.frombuffer(data, np.uint8)
        controls = _find_controls(self.octets) if controls is None else controls
        codes = self.octets[controls]
        is_break = (codes == _LF) | (codes == _CR)
        self._other_controls = controls[~is_break]
        self._find_lines(controls[is_break], codes[is_break] == _CR)

    def _find_lines(self, breaks: Indices, is_cr: Mask) -> None:
        joined = np.zeros(len(breaks) + 1, bool)  # the LF of a CRLF
        joined[1:-1] = is_cr[:-1] & ~is_cr[1:] & (np.diff(breaks) == 1)
        ending, last = ~joined[:-1], ~joined[1:]
        starts = np.append(0, breaks[last] + 1)
        count = len(starts) - (starts[-1] == len(self.data))
        self.starts: Indices = starts[:count]
        self.ends: Indices = np.append(breaks[ending], len(self.data))[:count]

    def __len__(self) -> int:
        return len(self.starts)

    def stops(self, rows: Indices) -> Indices:
        """The position after each row's line end."""
        return np.append(self.starts, len(self.data))[rows + 1]

    def rows_at(self, positions: Indices) -> Indices:
        return self.starts.searchsorted(positions, "right") - 1

    def rows_with_controls(self) -> Indices:
        """Rows with a control character other than a tab, which only the plain path reads."""
        return self.rows_at(self._other_controls)

    def part(self, first: int, stop: int) -> "Block":
        start, end = (self._start_of(row) for row in (first, stop))
        return Block(
            self.data[start:end], self.offset_at(start), self.first_line + first, self.form
        )

    def _start_of(self, row: int) -> int:
        return int(self.starts[row]) if row < len(self) else len(self.data)

    def offsets(self, positions: Indices) -> Indices:
        within = self._wide_offsets[positions] if self.form.is_wide else positions
        return within + np.int64(self.offset)

    def offset_at(self, position: int) -> int:
        return int(self.offsets(np.array([position]))[0])

    @cached_property
    def _wide_offsets(self) -> Indices:
        units = (self.octets & 0xC0 != 0x80).astype(np.intp) + (self.octets >= 0xF0)
        return np.append(0, 2 * units.cumsum())

    def bytewise(self, row: int) -> str:
        """One character for each byte, so that a parse gives positions. The syntax is ASCII."""
        return self.data[self.starts[row] : self.ends[row]].decode("latin-1")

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
    # Once glibc has freed a buffer this large, it keeps smaller ones for the next block instead
    # of handing them back to the kernel. The pages are never touched.
    np.empty(30 << 20, np.uint8)
    offset, number = len(form.mark), 1
    for lines in _whole_lines(_pieces(source, form)):
        for data, controls in _few_lines(lines):
            block = Block(data, offset, number, form, controls)
            if len(too_long := np.flatnonzero(block.ends - block.starts > LONGEST_LINE)):
                row = int(too_long[0])
                if row:
                    yield block.part(0, row)
                raise CannotCheckError(f"line {number + row} is over the limit of 1 MB for a line")
            yield block
            offset, number = block.offset_at(len(data)), number + len(block)


def read_lines(data: bytes) -> tuple[Form, list[Line]]:
    """A whole file's form and lines. The mark, the texts and the endings make up all its bytes."""
    source = Source(io.BytesIO(data), size=len(data))
    lines = [block.line(row) for block in read_blocks(source) for row in range(len(block))]
    return form_of(data), lines


def _pieces(source: Source, form: Form) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(form.codec)("surrogatepass")
    offset = len(form.mark)
    while piece := bytes(source.window(offset, source.chunk_size)):
        offset += len(piece)
        yield decoder.decode(piece).encode("utf-8", "surrogatepass") if form.is_wide else piece
    if rest := decoder.getstate()[0][: -1 if (offset - len(form.mark)) % 2 else None]:
        yield rest.decode(form.codec, "surrogatepass").encode("utf-8", "surrogatepass")


def _whole_lines(pieces: Iterator[bytes]) -> Iterator[bytes]:
    held = bytearray()
    for piece in filter(None, pieces):
        # A CR at the very end may be the first half of a CRLF.
        cut = piece.rfind(b"\n") + 1
        cut = max(cut, piece.rfind(b"\r", cut, -1) + 1)
        if cut or held.endswith(b"\r"):
            yield b"".join((held, memoryview(piece)[:cut]))
            held.clear()
        held += memoryview(piece)[cut:]
        if len(held) > LONGEST_LINE + 1:
            break
    if held:
        yield bytes(held)


def _few_lines(data: bytes) -> Iterator[tuple[bytes, Indices]]:
    """Halves the lines until a block's arrays are bounded, however short they are."""
    octets = np.frombuffer(data, np.uint8)
    controls = _find_controls(octets)
    if len(controls) <= 2 * _MOST_LINES or _most_breaks(octets) <= _MOST_LINES:
        yield data, controls
        return
    del controls
    half = len(data) // 2
    after = _LINE_END.search(data, half)
    if after is None or after.end() == len(data):  # the last line fills the second half
        after = _LINE_END.match(data, max(data.rfind(code, 0, half - 1) for code in (_LF, _CR)))
    assert after is not None
    yield from _few_lines(data[: after.end()])
    yield from _few_lines(data[after.end() :])


def _most_breaks(octets: NDArray[np.uint8]) -> int:
    return max(int(np.count_nonzero(octets == code)) for code in (_LF, _CR))
