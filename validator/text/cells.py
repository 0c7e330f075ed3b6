"""Reads one field of many lines at once.

Cells that differ only in their digits have the same shape. The grammar judges one cell of each
shape, and arithmetic on eight bytes at a time turns all the digits into numbers.
"""

import math
from collections.abc import Iterator
from string import ascii_letters
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .lines import Block, Indices
from .syntax import State

Values = NDArray[np.float64]
_Words = NDArray[np.uint64]

NUMBERS = ("INTEGER", "DECIMAL", "EXPONENT", "OTHER_NUMBER", "DECIMAL_COMMA")
_COUNTED = ("DATE", "SHORT_DATE", "SHORTEST_DATE", "TIME", "SHORT_TIME", "SUFFIXED_TIME", "COUNT")
_NUMERIC = frozenset((*NUMBERS, *_COUNTED))

_WIDEST = 32  # longer cells are judged one by one
_EXACT_DIGITS = 15  # a double holds any integer of this many digits
_LAST_BYTES = np.array([(1 << 64) - (1 << 64 - 8 * count) for count in range(9)], np.uint64)
_SCRAMBLER = np.uint64(0x9E3779B97F4A7C15)


class Cells(NamedTuple):
    """One field of some rows. `kinds` are codes of terminals; `terminals` has all that occur."""

    starts: Indices
    ends: Indices
    kinds: NDArray[np.uint8]
    values: Values  # NaN where a cell is no number
    terminals: frozenset[str]

    def only(self, chosen: Indices) -> "Cells":
        starts, ends, kinds, values, terminals = self
        return Cells(starts[chosen], ends[chosen], kinds[chosen], values[chosen], terminals)


def value_of(terminal: str, text: str) -> float:
    if terminal not in _NUMERIC:
        return math.nan
    return float(text.replace(",", ".").rstrip(ascii_letters))


class CellReader:
    """Reads cells of one block. `read` takes none with a NUL, which stands for an unused byte."""

    def __init__(self, block: Block) -> None:
        self._data = block.data
        self._has_nul = not block.control_codes.all()
        padded = bytes(_WIDEST) + block.data
        self._word_at = np.ndarray((len(padded) - 7,), "<u8", padded, strides=(1,))

    def read(self, state: State, starts: Indices, ends: Indices) -> Cells:
        """The terminal and value of each cell, as the field that follows `state`."""
        lengths = ends - starts
        words = self._packed(ends, lengths)
        if len(words) * 8 < _WIDEST and (words == words[:, :1]).all():
            return self._read_alike(state, starts, ends)
        digits = words.view(np.uint8) - np.uint8(ord("0"))
        digits *= digits < 10
        numerals = digits.view("<u8")
        examples, shapes = _distinct(words if state.tells_digits else words - numerals, lengths)
        texts = list(self._texts(starts[examples], ends[examples]))
        terminals = [state.terminal_of(text) for text in texts]
        kinds = np.array([state.syntax.codes[name] for name in terminals], np.uint8)
        if _NUMERIC.isdisjoint(terminals):
            values = np.full(len(starts), np.nan)
        else:
            layouts = np.array(list(map(_layout, terminals, texts))).T
            values = _numbers(numerals, layouts if len(texts) == 1 else layouts.take(shapes, 1))
            if not layouts[0].all():
                odd = np.flatnonzero(layouts[0].take(shapes) == 0)
                names = (terminals[shape] for shape in shapes[odd].tolist())
                values[odd] = list(map(value_of, names, self._texts(starts[odd], ends[odd])))
        return Cells(starts, ends, kinds.take(shapes), values, frozenset(terminals))

    def distinct(self, starts: Indices, ends: Indices) -> tuple[list[bytes], Indices]:
        """The different contents of some cells, and which of them each cell has."""
        lengths = ends - starts
        words = self._packed(ends, lengths)
        if self._has_nul:  # then no cell is taken to be like another
            lengths, words = lengths + _WIDEST, np.resize(words, (_WIDEST // 8, len(ends)))
        examples, groups = _distinct(words, lengths)
        numbers: dict[bytes, int] = {}
        spans = zip(starts[examples].tolist(), ends[examples].tolist(), strict=True)
        merged = [numbers.setdefault(self._data[a:b], len(numbers)) for a, b in spans]
        return list(numbers), np.array(merged, np.intp).take(groups)

    def _read_alike(self, state: State, starts: Indices, ends: Indices) -> Cells:
        (text,) = self._texts(starts[:1], ends[:1])
        terminal = state.terminal_of(text)
        kinds = np.full(len(starts), state.syntax.codes[terminal], np.uint8)
        values = np.full(len(starts), value_of(terminal, text))
        return Cells(starts, ends, kinds, values, frozenset([terminal]))

    def _texts(self, starts: Indices, ends: Indices) -> Iterator[str]:
        spans = zip(starts.tolist(), ends.tolist(), strict=True)
        return (self._data[start:end].decode("latin-1") for start, end in spans)

    def _packed(self, ends: Indices, lengths: Indices) -> _Words:
        """Row 0 has the last eight bytes of each cell, row 1 the eight before them, and so on."""
        width = min(_WIDEST, max(1, int(lengths.max())))
        words = np.empty((-(-width // 8), len(ends)), "<u8")
        for row, skipped in enumerate(range(0, width, 8)):
            kept = _LAST_BYTES.take(lengths - skipped if skipped else lengths, mode="clip")
            np.bitwise_and(self._word_at[_WIDEST - 8 - skipped :][ends], kept, out=words[row])
        return words


def _distinct(words: _Words, lengths: Indices) -> tuple[Indices, Indices]:
    """One example of each different column of `words`, and the example's number for each."""
    count = words.shape[1]
    if len(words) * 8 == _WIDEST:
        unique = np.where(lengths > _WIDEST, np.arange(1, count + 1), 0).astype(np.uint64)
        words = np.vstack([words, unique])
    if (words == words[:, :1]).all():
        return np.zeros(1, np.intp), np.zeros(count, np.intp)
    hashes = words[0] * _SCRAMBLER
    for row in words[1:]:
        hashes = (hashes + row) * _SCRAMBLER
    # Cells that share a slot of a hash table nearly always are equal. Only the rest are sorted.
    slots = (hashes >> np.uint64(52)).view(np.int64)
    table = np.full(1 << 12, -1)
    table[slots] = np.arange(count)
    used = np.flatnonzero(table >= 0)
    examples = table[used]
    table[used] = np.arange(len(used))
    groups = table.take(slots)
    unlike = words != words[:, examples].take(groups, 1)
    if unlike.any():
        rest = np.flatnonzero(unlike.any(axis=0))
        keys = np.ascontiguousarray(words[:, rest].T).view(f"S{8 * len(words)}").ravel()
        _, firsts, inverse = np.unique(keys, return_index=True, return_inverse=True)
        groups[rest] = len(examples) + inverse
        examples = np.append(examples, rest[firsts])
    return examples, groups


def _layout(terminal: str, text: str) -> tuple[float, float, float]:
    """For the cells of one shape: the place value just above the point, what a digit there is
    overcounted by, and the signed divisor. The first is 0 where arithmetic will not do."""
    if terminal not in _NUMERIC:
        return math.inf, 0, math.nan
    whole, point, fraction = text.removeprefix("-").replace(",", ".").partition(".")
    if len(text) > _EXACT_DIGITS or not (whole + fraction).isdigit():
        return 0, 0, math.nan
    scale = float(10 ** len(fraction))
    return 10 * scale if point else math.inf, 9 * scale, -scale if text[0] == "-" else scale


def _numbers(numerals: _Words, layouts: Values) -> Values:
    """Exactly what `float` gives, since the only rounding is that of the last division."""
    above_point, overcount, divisor = layouts
    # Neighbouring digits merge into pairs, fours and eights. The point counts as a 0.
    merged = numerals[:2] * np.uint64(10 << 8 | 1)
    for bits, lanes, weight in ((8, 0x00FF00FF00FF00FF, 100), (16, 0x0000FFFF0000FFFF, 10_000)):
        merged >>= np.uint64(bits)
        merged &= np.uint64(lanes)
        merged *= np.uint64(weight << 2 * bits | 1)
    merged >>= np.uint64(32)
    eights = merged.view(np.int64).astype(np.float64)
    values: Values = eights[0] + 1e8 * eights[1] if len(eights) > 1 else eights[0]
    with np.errstate(divide="ignore", invalid="ignore"):
        values -= np.floor(values / above_point) * overcount
    values /= divisor
    return values
