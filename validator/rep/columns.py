"""Parses the lines of a block together, field by field.

Lines go through the parser as one group for as long as they lead it to the same state. The few
that cannot be cut into fields by their spaces alone take the plain path, one line at a time.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..text.cells import Cells
from ..text.lines import SPACE, Indices, Mask
from ..text.syntax import FAULTS, MISSING, UNREAD, State
from ..text.table import Table
from .syntax import ENTRY, line_steps

FEWEST_TOGETHER = 12  # below this, NumPy costs more than it saves
_MOST_FIELDS = 64
_QUOTE = ord('"')


class _Group(NamedTuple):
    state: State
    rows: Indices
    word: Indices  # the next word of each row
    stop: Indices  # the word after its last
    taken: tuple[tuple[State, Cells], ...] = ()

    def only(self, chosen: Mask) -> "_Group":
        if chosen.all():
            return self
        kept = np.flatnonzero(chosen)
        taken = tuple((state, cells.only(kept)) for state, cells in self.taken)
        return _Group(self.state, self.rows[kept], self.word[kept], self.stop[kept], taken)


def parse_block(table: Table) -> None:
    block = table.block
    rows = range(len(block)) if len(block) < FEWEST_TOGETHER else _Walk(table).plain_rows()
    for row in rows:
        start, end = int(block.starts[row]), int(block.ends[row])
        table.add_line(row, line_steps(table.syntax, block.bytewise, start, end))


class _Walk:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._block = block = table.block
        inked = np.zeros(len(block.data) + 2, bool)
        np.greater(block.octets, SPACE, out=inked[1:-1])
        edges = np.flatnonzero(inked[1:] != inked[:-1])
        self._starts, self._ends = edges[::2], edges[1::2]
        self._is_plain = np.zeros(len(block), bool)
        self._is_plain[block.rows_with_controls()] = True

    def plain_rows(self) -> list[int]:
        """Add all other rows to the table."""
        first = self._starts.searchsorted(self._block.starts)
        stop = np.append(first[1:], len(self._starts))
        everything = _Group(self._table.syntax.start(ENTRY), np.arange(len(first)), first, stop)
        pending = [everything.only((first < stop) & ~self._is_plain)]
        while pending:
            group = pending.pop()
            if group.state.may_end:
                group = self._without_finished(group)
            patterns = (group.state.syntax.patterns[name] for name in group.state.choices)
            looks_ahead = any("(?!" in pattern for pattern in patterns)
            if looks_ahead or len(group.rows) < FEWEST_TOGETHER or len(group.taken) > _MOST_FIELDS:
                self._is_plain[group.rows] = True
            else:
                pending += self._advance(group)
        return list(np.flatnonzero(self._is_plain).tolist())

    def _without_finished(self, group: _Group) -> _Group:
        finished = group.word == group.stop
        if finished.any():
            done = group.only(finished)
            for state, cells in done.taken:
                self._table.add(state.path, done.rows, cells)
        return group.only(~finished)

    def _advance(self, group: _Group) -> Iterator[_Group]:
        """Read one more field, and part the rows by the state that it leads to."""
        state, syntax = group.state, group.state.syntax
        starts, ends, word = self._next_field(group)
        cells = self._table.reader.read(state, starts, ends)
        if MISSING in cells.terminals and group.taken:
            before = group.taken[-1][1]
            cells.kinds[before.starts == before.ends] = syntax.codes[UNREAD]
        leads_to: dict[State, list[int]] = {}
        for terminal in sorted(cells.terminals):
            code = syntax.codes[terminal]
            pattern = "" if terminal in FAULTS else syntax.patterns[terminal]
            if pattern.endswith(".*"):
                rest = cells.kinds == code
                word[rest] = group.stop[rest]
                ends[rest] = self._ends[word[rest] - 1]
            if "(?=" in pattern:  # the field is only a part of its word
                self._is_plain[group.rows[cells.kinds == code]] = True
            codes = leads_to.setdefault(state.after(terminal), [])
            codes += [code, syntax.codes[UNREAD]] if terminal == MISSING else [code]
        together = ~self._is_plain[group.rows]
        for after, codes in leads_to.items():
            moved = _Group(after, group.rows, word, group.stop, (*group.taken, (after, cells)))
            yield moved.only(
                together & np.isin(cells.kinds, codes) if len(leads_to) > 1 else together
            )

    def _next_field(self, group: _Group) -> tuple[Indices, Indices, Indices]:
        """Its start, its end and the word after it. It is empty where a line has ended."""
        word = np.minimum(group.word + 1, group.stop)
        last = word - 1
        starts, ends = self._starts[last], self._ends[last]
        ended = group.word == group.stop
        if ended.any():
            starts[ended] = ends[ended]
        if "QUOTED_NAME" in group.state.choices:
            quoted = np.flatnonzero(
                (self._block.octets.take(starts, mode="clip") == _QUOTE) & ~ended
            )
            if len(quoted):
                quotes = np.flatnonzero(self._block.octets == _QUOTE)
                closing = quotes.take(quotes.searchsorted(starts[quoted]) + 1, mode="clip")
                last = self._ends.searchsorted(closing, "right")
                whole = (closing > starts[quoted] + 1) & (last < group.stop[quoted])
                whole &= self._ends[last] == closing + 1
                self._is_plain[group.rows[quoted[~whole]]] = True
                ends[quoted[whole]], word[quoted[whole]] = closing[whole] + 1, last[whole] + 1
        return starts, ends, word
