"""Checks the words of records and calibration cells: parameter ids and REAL values.

Records run on across blocks, so each block is laid over a table of masks at its own phase. The
cost is then the same for any record length, and no word has to be moved or reordered.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray

from ..findings import Problem
from ..rules import Rule
from ..sink import Sink
from . import rules
from .keywords import is_real
from .layout import AREA_WORDS, BLOCK, BLOCK_WORDS, WORD, Order, Shape, read_integer, read_real
from .words import Words, stored

MOST_SLOTS = 65_536
_EXPONENT = 0x7F800000
_BATCH = 24  # blocks that stay in the processor's cache, with their masks


class Orders(NamedTuple):
    integer: Order
    real: Order | None


def are_real(keywords: list[str]) -> NDArray[np.bool_]:
    return np.array(list(map(is_real, keywords)), bool)


def check_cells(
    sink: Sink,
    offset: int,
    block: bytes,
    path: str,
    words: range,
    keywords: list[str],
    order: Order,
) -> None:
    """A calibration block, which holds these words of its vector."""
    exponent = stored(_EXPONENT, order)
    suspects = np.flatnonzero(np.frombuffer(block, np.uint32, len(words)) & exponent == exponent)
    faulty = suspects[are_real(keywords)[(words.start + suspects) % len(keywords)]]

    def describe(index: int) -> Problem:
        at = WORD * int(faulty[index])
        cell, column = divmod(words[faulty[index]], len(keywords))
        field, found = f"{path}[{column}][{cell}]", read_real(block[at:], order)
        return Problem(field, offset + at, WORD, found, "a finite number", label=keywords[column])

    sink.add_many(rules.VALUE_NOT_FINITE, offset + WORD * faulty, describe)


class Samples:
    """Checks the records of one file."""

    def __init__(self, sink: Sink, path: str, shape: Shape, ids: set[int], orders: Orders) -> None:
        self._sink = sink
        self._path = path
        self._shape = shape
        self._ids = ids
        self._orders = orders
        # A long record repeats its components, so the table leaves out all but a block of them.
        width = len(shape.components)
        points = min(shape.points, AREA_WORDS // width + 2)
        self._left_out = (shape.points - points) * width
        holds_real = np.concatenate(
            [
                np.zeros(2 * shape.slots, bool),
                are_real(shape.positions),
                np.tile(are_real(shape.components), points),
            ]
        )
        is_id = np.zeros_like(holds_real)
        is_id[: 2 * shape.slots : 2] = True
        self._tests: list[tuple[Rule, Words, Callable[[Words], NDArray[np.bool_] | None]]] = []
        if orders.real and holds_real.any():
            self._exponent = stored(_EXPONENT, orders.real)
            self._tests.append(
                (rules.VALUE_NOT_FINITE, _table(holds_real * self._exponent), self._not_finite)
            )
        if shape.slots:
            self._shift = int(stored(1, orders.integer)).bit_length() - 1
            self._high_bytes = stored(0xFFFFFF00, orders.integer)
            self._untagged = _gaps(ids)
            self._tests.append(
                (rules.DATA_PARAMETER_ID, _table(is_id * ~np.uint32(0)), self._unknown)
            )

    def check(self, offset: int, blocks: Words, places: NDArray[np.int64], last_words: int) -> None:
        """`places` counts the data blocks before each; the last holds `last_words` of records."""
        head, width = self._shape.head, len(self._shape.components)
        phases = places * AREA_WORDS % self._shape.samples
        if self._left_out:
            in_table = np.maximum(phases - self._left_out, head + (phases - head) % width)
            phases = np.where(phases < head, phases, in_table)
        for first in range(0, len(blocks), _BATCH):
            batch = slice(first, first + _BATCH)
            for rule, table, test in self._tests:
                masked = table[phases[batch]]
                masked &= blocks[batch]
                masked[:, AREA_WORDS:] = 0
                if batch.stop >= len(blocks):
                    masked[-1, last_words:] = 0
                if (faulty := test(masked)) is not None:
                    self._report(rule, offset + first * BLOCK, blocks[batch], places[batch], faulty)

    def _not_finite(self, masked: Words) -> NDArray[np.bool_] | None:
        return masked == self._exponent if masked.max() == self._exponent else None

    def _unknown(self, masked: Words) -> NDArray[np.bool_] | None:
        bits = np.bitwise_or.reduce(masked, axis=None)
        ceiling = int(bits) >> self._shift & 0xFF
        gaps = [(low, high) for low, high in self._untagged if low <= ceiling]
        is_wide = bool(bits & self._high_bytes)
        if not (gaps or is_wide):
            return None
        faulty = masked & self._high_bytes != 0 if is_wide else np.zeros(masked.shape, bool)
        masked >>= self._shift
        ids = masked.astype(np.uint8)
        for low, high in gaps:
            faulty |= ids - np.uint8(low) <= high - low
        return faulty if faulty.any() else None

    def _report(
        self,
        rule: Rule,
        offset: int,
        blocks: Words,
        places: NDArray[np.int64],
        faulty: NDArray[np.bool_],
    ) -> None:
        offsets = offset + WORD * np.flatnonzero(faulty)

        def describe(index: int) -> Problem:
            row, column = divmod((int(offsets[index]) - offset) // WORD, BLOCK_WORDS)
            record, sample = divmod(int(places[row]) * AREA_WORDS + column, self._shape.samples)
            name, label = self._shape.path(sample), self._shape.keyword(sample)
            field, word = f"{self._path}.records[{record}].{name}", blocks[row, column].tobytes()
            if rule is rules.VALUE_NOT_FINITE and self._orders.real:
                found, expected = read_real(word, self._orders.real), "a finite number"
            else:
                found, tags = read_integer(word, self._orders.integer), sorted(self._ids - {0})
                expected = (
                    "0 or a tag: " + ", ".join(map(str, tags[:12]))
                    if tags
                    else "0, as no parameter is tagged"
                )
                expected += ", ..." if tags[12:] else ""
            return Problem(field, offsets[index], WORD, found, expected, label=label)

        self._sink.add_many(rule, offsets, describe)


def _table(masks: Words) -> Words:
    """Row n holds the masks of a block that starts at a record's sample n."""
    repeated = np.tile(masks.astype(np.uint32), BLOCK_WORDS // len(masks) + 2)
    return as_strided(repeated, (len(masks), BLOCK_WORDS), (WORD, WORD), writeable=False)


def _gaps(ids: set[int]) -> list[tuple[int, int]]:
    """The runs of byte values that are not ids, each as its lowest and highest."""
    ordered = sorted(ids)
    pairs = zip(ordered, [*ordered[1:], 256], strict=True)
    return [(low + 1, high - 1) for low, high in pairs if high - low > 1]
