"""Parses the records of a block together, column by column.

A line that is anything but the right number of bare cells takes the plain path.
"""

from itertools import groupby, pairwise
from math import inf

import numpy as np

from ..findings import Problem
from ..sink import Sink
from ..text.habits import Habits, Reading
from ..text.lines import Block, Indices
from ..text.table import Table
from . import rules
from .check_header import Header
from .layout import LARGEST
from .rows import Row
from .syntax import MOST_CELLS, Layout, Span, without_padding

FEWEST_TOGETHER = 12  # below this, NumPy costs more than it saves


def parse_block(block: Block, header: Header, sink: Sink, read: Reading) -> Table:
    """Also counts the records, and reports those that cannot be cut into their cells."""
    layout = header.layout
    assert layout is not None
    table = Table(block, layout.syntax, sink, layout.title_of.__getitem__)
    is_plain = np.ones(len(block), bool)
    if len(block) >= FEWEST_TOGETHER and header.odd_width != len(layout.titles):
        regular = _Regular(block, header.separator, len(layout.titles))
        is_plain[regular.rows] = False
        if len(regular.rows):
            _add_columns(table, layout, regular)
    records, unread = len(block), []
    for index in np.flatnonzero(is_plain).tolist():
        row = Row(block, index)
        if row.is_blank:
            row.note_blank(read.habits)
            records -= 1
        elif cells := _cells_of(row, header, len(layout.titles), sink, read.habits):
            table.add_line(
                index, row.text, layout.syntax.cell_steps(layout.record, row.text, cells)
            )
        else:
            unread.append(index)
    sink.records["record"] += records
    read.gaps.add(block, np.array(unread, np.intp), "the cells are not in their columns")
    return table


class _Regular:
    """The rows of a block that are exactly `width` bare cells."""

    def __init__(self, block: Block, separator: str, width: int) -> None:
        if separator == "\t":
            marks, first, stop = block.controls, block.first_control, block.end_control
        else:
            marks = np.flatnonzero(block.octets == ord(separator))
            first, stop = marks.searchsorted(block.starts), marks.searchsorted(block.ends)
        is_regular = stop - first == width - 1
        is_regular &= block.octets[block.starts] - np.uint8(ord("0")) < 10  # so it is not blank
        is_regular[block.rows_with_controls()] = False
        for wrapping in b'" ':
            if wrapping in block.data:
                is_regular[block.rows_at(np.flatnonzero(block.octets == wrapping))] = False
        self.rows = np.flatnonzero(is_regular)
        self._block, self._width = block, width
        self._marks, self._first = marks, first[self.rows]

    def ends(self, column: int) -> Indices:
        if column == self._width - 1:
            return self._block.ends[self.rows].astype(np.int32)
        return self._marks[column:].take(self._first)

    def sample(self, index: int) -> list[bytes]:
        """The cells of one row."""
        row, first = self.rows[index], self._first[index]
        marks = self._marks[first : first + self._width - 1].tolist()
        bounds = [self._block.starts[row] - 1, *marks, self._block.ends[row]]
        return [self._block.data[left + 1 : right] for left, right in pairwise(bounds)]


def _add_columns(table: Table, layout: Layout, regular: _Regular) -> None:
    reader, rows = table.reader, regular.rows
    samples = [regular.sample(index) for index in (0, len(rows) // 2, -1)]
    is_steady = [len(set(cells)) == 1 for cells in zip(*samples, strict=True)]
    starts = table.block.starts[rows].astype(np.int32)
    # Many columns of an export never change, and a run of them is compared in one step.
    for seems_same, run in groupby(range(len(is_steady)), is_steady.__getitem__):
        columns = list(run)
        is_run = seems_same and len(columns) > 1
        is_same = is_run and reader.are_same(starts, regular.ends(columns[-1]))
        for index in columns:
            before, path = layout.states[index], layout.states[index + 1].path
            if is_same:
                cells = reader.read_alike(before, starts, starts + len(samples[0][index]))
            else:
                has_no_top = LARGEST.get(path[-1]) == inf
                cells = reader.read(before, starts, regular.ends(index), signs_only=has_no_top)
            table.add(path, rows, cells)
            starts = cells.ends + 1


def _cells_of(row: Row, header: Header, width: int, sink: Sink, habits: Habits) -> list[Span]:
    """No cells where they cannot be matched to the columns."""
    split = row.split(header.separator)
    cells = without_padding(split.cells, width)
    if len(cells) == header.odd_width:
        return []  # the titles were reported, and the record agrees with them
    if len(cells) == width:
        row.note_wrapping(habits, split, width)
        return cells
    if header.separator == "\t" and " " in row.text and len(words := row.split(" ").cells) == width:
        if "\t" in row.text:
            at = row.text.find(" ")
            problem = row.problem((at, at + 1), "separator", "a tab")
            sink.add(rules.SEPARATOR, problem._replace(found="a space"))
        else:
            row.note_separator(habits, " ")
        return words

    def describe(_: int) -> Problem:
        span = (cells[width][0], cells[-1][1]) if len(cells) > width else (len(row.text),) * 2
        found = f"{MOST_CELLS} or more" if len(cells) == MOST_CELLS else len(cells)
        return row.problem(span, "record", f"{width} cells")._replace(found=found)

    sink.add_many(rules.CELL_COUNT, row.block.offsets(np.array([row.start])), describe)
    return []
