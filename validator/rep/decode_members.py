"""Matches the tokens of a Replay line to the members of its model."""

from collections.abc import Callable
from functools import cache
from typing import Any, get_args, get_type_hints

from ..models import Model
from ..text.syntax import FAULTS, MISSING, Token
from .model import AnyEntry, Entry
from .model_fields import LEFT_OUT, TEXT, Written
from .syntax import COMMENT_MARK, WITHOUT_KEYWORD, parse_line

ENTRIES: dict[str, type[Entry]] = {
    entry.__struct_config__.tag: entry for entry in get_args(AnyEntry)
}
KEYWORD = "type"
NO_COLON = "no colon"  # the picture of `;SENSORARC`

_NO_VALUE = ("NULL", "N_WORD", "ANY_CASE_NULL", "NAN")

# Takes a member's path, how it is written, its tokens and whether they stand for null.
# Gives its value.
Visit = Callable[[str, Written, list[Token], bool], object]


class UnreadableError(ValueError):
    def __init__(self, token: Token, reason: str) -> None:
        super().__init__(reason)
        self.token = token


@cache
def members_of(model: type[Model]) -> dict[str, Written]:
    """In the order of the line."""
    hints = get_type_hints(model, include_extras=True)
    return {
        name: written
        for name in model.__struct_fields__
        for written in get_args(hints[name])
        if isinstance(written, Written)
    }


def keyword_of(line_type: str) -> str | None:
    if line_type in WITHOUT_KEYWORD:
        return None
    return f";{line_type.upper()}{'' if line_type == 'tracksplit' else ':'}"


def tokens_in(text: str) -> list[Token]:
    """The grammar's tokens, with comments parted from their marks. A blank line has none."""
    if not (parsed := parse_line(text)):
        return []
    *tokens, last = parsed.tokens
    if last.terminal not in FAULTS and last.path[-1] == "remark":
        return tokens + _parted(last, COMMENT_MARK)
    return _parted(last, ";;") if parsed.type == "comment" else parsed.tokens


def _parted(token: Token, mark: str) -> list[Token]:
    parts, start = [], token.start
    for name, text in zip(("label", "comment", "comment"), token.text.partition(mark), strict=True):
        if word := text.strip(" \t"):
            first = start + text.find(word)
            parts.append(Token((token.path[0], name), "TEXT", word, first, first + len(word)))
        start += len(text)
    return parts


class Walk:
    """Visits the members of one line in order. A faulty token raises `UnreadableError`."""

    def __init__(self, tokens: list[Token], visit: Visit) -> None:
        self._tokens = tokens
        self._visit = visit
        self._next = 0

    def entry(self) -> Any:
        first = self._tokens[0]
        if first.path[0] not in ENTRIES:
            raise UnreadableError(first, "the fields are not between spaces or tabs")
        if keyword_of(first.path[0]):
            self._visit(KEYWORD, Written(TEXT), self._take(1), False)
        return self._model(ENTRIES[first.path[0]], "")

    def _model(self, model: type[Model], prefix: str) -> Model:
        values: dict[str, object] = {}
        for name, written in members_of(model).items():
            if written.each:
                items: list[object] = []
                while self._is_next(written.each):
                    items.append(self._value(f"{prefix}{name}[{len(items)}]", written))
                values[name] = items
            elif written.absent != LEFT_OUT or self._is_next(name):
                values[name] = self._value(prefix + name, written)
        return model(**values)

    def _is_next(self, rule: str) -> bool:
        if self._next == len(self._tokens):
            return False
        token = self._tokens[self._next]
        if token.terminal in FAULTS:
            self._take(1)
        return token.path[1] == rule

    def _value(self, path: str, written: Written) -> object:
        token, notation = self._tokens[self._next], written.notation
        is_null = token.terminal in _NO_VALUE or token.text == written.absent
        if is_null and written.absent is not None:
            return self._visit(path, written, self._take(1), True)
        if isinstance(notation, type):
            return self._model(notation, f"{path}.")
        return self._visit(path, written, self._take(notation.width), False)

    def _take(self, count: int) -> list[Token]:
        tokens = self._tokens[self._next : self._next + count]
        for token in tokens:
            if token.terminal in FAULTS:
                fault = "missing" if token.terminal == MISSING else "unreadable"
                name = " ".join(token.path[1:]).replace("_", " ")
                raise UnreadableError(token, f"{name} is {fault}")
        self._next += len(tokens)
        return tokens
