"""Turns the bytes of a SAM flat file into its model."""

from collections import defaultdict
from datetime import datetime
from typing import Any

from ..decoding import Trace
from ..errors import DecodeError
from ..text.decode import Extent, TextReader
from ..text.lines import Line
from ..text.model import LineSpelling
from ..text.model_notation import read_words
from ..text.syntax import FAULTS
from .detect import MOST_HEADER_LINES, VERSION_LINE
from .model import GROUPS, Document, Origin, Record, Spelling
from .model_notation import HEADER_NOTATIONS, TEXT, TITLES, Cell, cells_of
from .rows import BLANK
from .syntax import VERSIONS, Layout, layout_of, split_cells, without_padding


def decode(data: bytes, trace: Trace) -> Document:
    spelling = Spelling()
    reader = TextReader(data, trace, spelling)
    named = VERSION_LINE.fullmatch(reader.lines[0].text) if reader.lines else None
    if not named or named[1] not in VERSIONS:
        raise DecodeError(0, f"the first line is not that of version {' or '.join(VERSIONS)}")
    layout = layout_of(named[1])
    header, length = _header(reader, layout, spelling)
    records, count = [], 0
    for line in reader.lines[length:]:
        if not line.text.strip(BLANK):
            reader.skip(line)
            continue
        path, start = f"records[{count}]", header.get("start")
        if reader.wants(line) and (record := _record(reader, line, path, layout, start)):
            records.append(record)
        count += 1
    reader.finish()
    if not header.keys() >= set(layout.header):
        raise DecodeError(len(data), "the header is unreadable")
    header = {name: header[name] for name in header if name in Document.__struct_fields__}
    header["version"] = layout.version
    return Document(**header, records=records, spelling=spelling)


def header_cells(name: str, text: str) -> list[Extent]:
    """The values of a header line, without its padding."""
    cells = without_padding(split_cells(text).cells, 1)
    if name == "origin" and len(cells) == 1:
        return split_cells(text, " ").cells or cells
    return cells


def _header(reader: TextReader, layout: Layout, spelling: Spelling) -> tuple[dict[str, Any], int]:
    """The values by name, and the number of lines up to the first record."""
    titles = "\t".join(layout.titles)
    texts = [line.text for line in reader.lines[:MOST_HEADER_LINES]]
    length = 1 + (texts.index(titles) if titles in texts else len(layout.header))
    names, values = iter((*layout.header, TITLES)), {}
    for line in reader.lines[:length]:
        # A blank line is an empty name, unless the header has too many lines.
        if length > len(layout.header) + 1 and not line.text.strip(BLANK):
            reader.skip(line)
            continue
        name, pictures = next(names, TITLES), dict[str, str]()
        cells = [(0, len(line.text))] if name == TITLES else header_cells(name, line.text)
        try:
            if name != TITLES:
                values[name] = _header_value(reader, line, name, layout, pictures)
            elif line.text == titles:
                reader.note(TITLES, line, cells[0], layout.titles)
            else:
                raise ValueError(f"expected those of version {layout.version}")
        except ValueError as error:
            reader.unreadable(line, (0, len(line.text)), f"{name.replace('_', ' ')}: {error}")
        if (own := reader.spell(line, cells, "\t", pictures)) != LineSpelling():
            spelling.lines[name] = own
    if len(reader.lines) < length:
        values.clear()
    return values, length


def _header_value(
    reader: TextReader, line: Line, name: str, layout: Layout, pictures: dict[str, str]
) -> object:
    cells, notation = header_cells(name, line.text), HEADER_NOTATIONS.get(name, TEXT)
    tokens = layout.parse(name, line.text, cells)
    is_name = layout.syntax.start(name).choices == ("TEXT",)
    if len(cells) != len(tokens) or not (is_name or all(t.terminal not in FAULTS for t in tokens)):
        raise ValueError("the line is off its form")
    fields = {name: tokens}
    if name == "origin":
        fields = {f"{name}.{token.path[-1]}": [token] for token in tokens}
    values = []
    for member, own in fields.items():
        value, picture = read_words(notation, tuple(token.text for token in own))
        if picture is not None:
            pictures[member] = picture
        reader.note(member, line, (own[0].start, own[-1].end), value)
        values.append(value)
    return Origin(x=values[0], y=values[1]) if name == "origin" else values[0]


def _record(
    reader: TextReader, line: Line, path: str, layout: Layout, start: datetime | None
) -> Record | None:
    cells, extents = cells_of(layout.version), split_cells(line.text).cells
    if len(extents) != len(cells):
        reason = f"expected {len(cells)} cells, found {len(extents)}"
        reader.unreadable(line, (0, len(line.text)), reason)
        return None
    groups: dict[str, dict[str, Any]] = defaultdict(dict)
    pictures: dict[str, str] = {}
    for cell, extent in zip(cells, extents, strict=True):
        group = groups[cell.group]
        try:
            value, picture = _read(cell, line.text[slice(*extent)], group.get("status", 0))
            if not cell.group:
                value = start + value if start else value.total_seconds()
        except (ValueError, OverflowError) as error:
            reader.unreadable(line, extent, f"{cell.member}: {error}")
            continue
        group[cell.name] = value
        if picture is not None:
            pictures[cell.member] = picture
        reader.note(f"{path}.{cell.member}", line, extent, value)
    if not (members := groups.pop("")):
        return None
    members |= {name: GROUPS[name](**group) for name, group in groups.items()}
    return Record(**members, spelling=reader.spell(line, extents, "\t", pictures))


def _read(cell: Cell, text: str, status: int) -> tuple[Any, str | None]:
    if cell.is_null(text, status):
        return None, None if text == cell.null(status) else text
    if cell.state.terminal_of(text) in FAULTS:
        raise ValueError("expected a number")
    return read_words(cell.notation, (text,))
