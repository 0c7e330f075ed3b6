"""Turns the bytes of a Replay file into its model."""

from ..decoding import Trace
from ..text.decode import TextReader
from ..text.lines import Line
from ..text.model import FileSpelling
from ..text.model_notation import read_words
from ..text.syntax import Token
from .decode_members import KEYWORD, NO_COLON, UnreadableError, Walk, keyword_of, tokens_in
from .model import AnyEntry, Document
from .model_fields import Written


def decode(data: bytes, trace: Trace) -> Document:
    document = Document(lines=[], spelling=FileSpelling())
    reader = TextReader(data, trace, document.spelling)
    count = 0
    for line in reader.lines:
        if not (tokens := tokens_in(line.text)):
            reader.skip(line)
            continue
        try:
            document.lines.append(_entry(reader, line, tokens, f"lines[{count}]"))
        except UnreadableError as error:
            reader.unreadable(line, (error.token.start, tokens[-1].end), error)
        count += 1
    reader.finish()
    return document


def _entry(reader: TextReader, line: Line, tokens: list[Token], path: str) -> AnyEntry:
    pictures: dict[str, str] = {}

    def visit(member: str, written: Written, own: list[Token], is_null: bool) -> object:
        first = own[0]
        if member == KEYWORD:
            value = first.path[0]
            picture = None if first.text == keyword_of(first.path[0]) else NO_COLON
        elif is_null:
            value, picture = None, None if first.text == written.absent else first.text
        else:
            try:
                value, picture = read_words(written.leaf, tuple([token.text for token in own]))
            except ValueError as error:
                raise UnreadableError(first, f"{member}: {error}") from None
        if picture is not None:
            pictures[member] = picture
        reader.note(f"{path}.{member}", line, (first.start, own[-1].end), value)
        return value

    entry: AnyEntry = Walk(tokens, visit).entry()
    entry.spelling = reader.spell(line, [token[3:] for token in tokens], " ", pictures)
    return entry
