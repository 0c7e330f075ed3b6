"""Parses the records of a block together, column by column.

A line that is anything but the right number of bare cells takes the plain path.
"""

import numpy as np

from ..findings import Problem
from ..sink import Sink
from ..text.habits import Habits, Reading
from ..text.lines import TAB, Block, Indices
from ..text.table import Table
from . import rules
from .check_header import Header
from .rows import Row
from .syntax import Layout, Span, without_padding

FEWEST_TOGETHER = 12  # below this, NumPy costs more than it saves


def parse_block(block: Block, header: Header, sink: Sink, read: Reading) -> Table:
    """Also counts the records, and reports those that cannot be cut into their cells."""
    layout = header.layout
    assert layout is not None
    table = Table(block, layout.syntax, sink, layout.title_of.__getitem__)
    is_plain = np.ones(len(block), bool)
    if len(block) >= FEWEST_TOGETHER and header.odd_width != len(layout.titles):
        is_plain[_add_regular_rows(table, layout, header.separator)] = False
    records, unread = len(block), []
    for index in np.flatnonzero(is_plain).tolist():
        row = Row(block, index)
        if row.is_blank:
            row.note_blank(read.habits)
            records -= 1
        elif cells := _cells_of(row, header, len(layout.titles), sink, read.habits):
            spans = [(row.start + start, row.start + end) for start, end in cells]
            table.add_line(index, layout.syntax.cell_steps(layout.record, block.bytewise, spans))
        else:
            unread.append(index)
    sink.records["record"] += records
    read.gaps.add(block, np.array(unread, np.intp), "the cells are not in their columns")
    return table


def _add_regular_rows(table: Table, layout: Layout, separator: str) -> Indices:
    block, inner = table.block, len(layout.titles) - 1
    if separator == "\t":
        marks = block.controls[block.control_codes == TAB]
    else:
        marks = np.flatnonzero(block.octets == ord(separator))
    first = marks.searchsorted(block.starts)
    is_regular = np.diff(first, append=len(marks)) == inner
    is_regular &= block.octets[block.starts] - np.uint8(ord("0")) < 10  # so it is not blank
    is_regular[block.rows_with_controls()] = False
    for wrapping in b'" ':
        if wrapping in block.data:
            is_regular[block.rows_at(np.flatnonzero(block.octets == wrapping))] = False
    rows = np.flatnonzero(is_regular)
    if not len(rows):
        return rows
    if len(rows) < len(block):
        marks = marks[first[rows, None] + np.arange(inner)]
    starts = block.starts[rows]
    for before, after, ends in zip(
        layout.states,
        layout.states[1:],
        [*marks.reshape(-1, inner).T.copy(), block.ends[rows]],
        strict=False,
    ):
        table.add(after.path, rows, table.reader.read(before, starts, ends))
        starts = ends + 1
    return rows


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
        return row.problem(span, "record", f"{width} cells")._replace(found=len(cells))

    sink.add_many(rules.CELL_COUNT, row.block.offsets(np.array([row.start])), describe)
    return []
