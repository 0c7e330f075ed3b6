"""What the decoders of text formats share: lines, and the spelling around their values."""

from collections.abc import Sequence
from itertools import pairwise
from typing import cast

import msgspec

from ..decoding import Trace
from ..errors import CannotCheckError, DecodeError
from .encoding import form_of
from .lines import Line, read_lines
from .model import Encoding, FileSpelling, LineEnd, LineSpelling

Extent = tuple[int, int]  # in characters of a line
_WIDEST_CHARACTER = 4  # bytes


class TextReader:
    """Fills in `spelling`. The caller passes each line, in order, to `skip` or to `spell`."""

    def __init__(self, data: bytes, trace: Trace, spelling: FileSpelling) -> None:
        self.trace = trace
        self._spelling = spelling
        self._size = len(data)
        self._sound_size = _sound_size(data)
        try:
            form, self.lines = read_lines(data[: self._sound_size])
        except CannotCheckError as error:
            raise DecodeError(0, str(error)) from None
        if self._sound_size < len(data) and self.lines and not self.lines[-1].ending:
            self._sound_size = self.lines.pop().offset
        codecs = {line.codec for line in self.lines if not line.text.isascii()}
        if form.is_wide:
            spelling.encoding = cast(Encoding, form.codec)
        elif codecs == {"cp1252"} and not form.mark:
            spelling.encoding = "cp1252"
        spelling.byte_order_mark = bool(form.mark)
        if self.lines and self.lines[0].ending not in ("", spelling.line_end):
            spelling.line_end = cast(LineEnd, self.lines[0].ending)
        if form.mark:
            trace.field("spelling.byte_order_mark", 0, len(form.mark), True)
        self._blank: list[str] = []

    def note(self, path: str, line: Line, extent: Extent, value: object) -> None:
        if self.trace.listening:
            self.trace.field(path, *line.span(*extent), msgspec.to_builtins(value))

    def unreadable(self, line: Line, extent: Extent, reason: object) -> None:
        self.trace.unreadable(*line.span(*extent), f"line {line.number}: {reason}")

    def wants(self, line: Line) -> bool:
        """False for a line before the trace's start, as far as that is quick to tell."""
        return line.offset + _WIDEST_CHARACTER * (len(line.text) + 2) > self.trace.start

    def skip(self, line: Line) -> None:
        self._blank.append(line.text + line.ending)

    def spell(
        self, line: Line, words: Sequence[Extent], usual: str, pictures: dict[str, str]
    ) -> LineSpelling:
        """`usual` is what the format puts between words."""
        text, file = line.text, self._spelling
        gaps = [text[left[1] : right[0]] for left, right in pairwise(words)]
        separator = usual if 2 * gaps.count(usual) >= len(gaps) else gaps[len(gaps) // 2]
        spelling = LineSpelling(
            before="".join(self._blank) + text[: words[0][0]],
            separator=None if separator == usual else separator,
            gaps={number: gap for number, gap in enumerate(gaps, 1) if gap != separator},
            fields=pictures,
            after=text[words[-1][1] :],
            encoding="cp1252" if line.codec == "cp1252" != file.encoding else None,
        )
        self._blank.clear()
        if not line.ending:
            file.last_line_end = False
        elif line.ending != file.line_end:
            spelling.line_end = cast(LineEnd, line.ending)
        return spelling

    def finish(self) -> None:
        self._spelling.after = "".join(self._blank)
        if rest := self._size - self._sound_size:
            self.trace.unreadable(self._sound_size, rest, "half of a UTF-16 character")


def _sound_size(data: bytes) -> int:
    if (form := form_of(data)).is_wide:
        try:
            data.decode(form.codec)
        except UnicodeDecodeError as error:
            return error.start
    return len(data)
