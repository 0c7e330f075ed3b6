"""Opens a stored file and takes off its layers of compression and archiving, as streams."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import BinaryIO, NamedTuple, cast

from ..errors import ReadError, cause_of
from ..results import Skipped
from ..source import Readable
from .containers import COMPRESSIONS, SIGNATURE_SIZE, Container, container_of
from .members import Member
from .places import STANDARD_INPUT, MemberPlaces, Place, Selection
from .streams import (
    MOST_LAYERS,
    Budget,
    Reader,
    blocks_of,
    expansion_refusal,
)
from .walk import Obstacle, Stored

_SECONDS_FOR_A_WRITER = 2


class Content(NamedTuple):
    """An innermost file. `stream` can be read only until the next one is asked for."""

    place: Place
    stream: Readable
    size: int | None
    is_packed: bool = True


Unpacked = Content | Obstacle | Skipped


def unpack(stored: Stored, selection: Selection) -> Iterator[Unpacked]:
    place = stored.place
    if objection := selection.objection(place, may_hold_files=True):
        yield Skipped(place.path, objection)
        return
    try:
        with _opened(stored) as file:
            yield from _from_file(stored, file, selection)
    except OSError as error:
        yield Obstacle(place, f"cannot be opened: {cause_of(error)}")


def split(stored: Stored, selection: Selection) -> list[Stored | Obstacle]:
    """A zip's members, so that they can be shared out. Any other file stays whole."""
    if stored.size and not selection.objection(stored.place, may_hold_files=True):
        with suppress(OSError), _opened(stored) as file:
            if container_of(file.read(SIGNATURE_SIZE), stored.place.name) is Container.ZIP:
                return _listed_members(stored, file) or [stored]
    return [stored]


def _opened(stored: Stored) -> AbstractContextManager[BinaryIO]:
    if stored.location == STANDARD_INPUT:
        if sys.stdin is None or sys.stdin.isatty():
            raise OSError("nothing is piped to standard input")
        return nullcontext(sys.stdin.buffer)
    if stored.size is None and sys.platform != "win32":
        import select

        # An ordinary open would wait for ever on a pipe that nothing writes to.
        descriptor = os.open(stored.location, os.O_RDONLY | os.O_NONBLOCK)
        select.select([descriptor], [], [], _SECONDS_FOR_A_WRITER)
        os.set_blocking(descriptor, True)
        return io.FileIO(descriptor)
    return io.FileIO(stored.location)


def _from_file(stored: Stored, file: BinaryIO, selection: Selection) -> Iterator[Unpacked]:
    place = stored.place
    if stored.member is None and stored.size is not None:
        container = container_of(file.read(SIGNATURE_SIZE), place.name)
        if container is Container.ZIP and (listed := _listed_members(stored, file)):
            for item in listed:
                yield from unpack(item, selection) if isinstance(item, Stored) else [item]
            return
        file.seek(0)
        if container is None:
            yield _chosen(Content(place, file, stored.size, is_packed=False), selection)
            return
    layers = _Layers(selection)
    reader = Reader(layers.budget.earning(blocks_of(file)))
    if stored.member is None:
        yield from layers.of(place, reader, stored.size, 0)
    else:
        from .zips import listed_member

        file.seek(stored.member.offset)
        yield from layers.of_member(place, listed_member(reader, stored.member), 1)


def _listed_members(stored: Stored, file: BinaryIO) -> list[Stored | Obstacle]:
    from .zips import directory

    places = MemberPlaces(stored.place)
    items: list[Stored | Obstacle] = []
    total = 0
    for header in directory(file) or ():
        place, size = places.add(header.decoded_name), header.size or 0
        if refusal := expansion_refusal(cast("int", stored.size), total + size):
            items.append(Obstacle(place, refusal))
        else:
            items.append(Stored(place, stored.location, size, header))
            total += size
    return items


def _chosen(content: Content, selection: Selection) -> Content | Skipped:
    # What is named like an archive may be a damaged one, with included files in it.
    objection = selection.objection(content.place, may_hold_files=content.place.may_be_archive)
    return Skipped(content.place.path, objection) if objection else content


class _Layers:
    """The layers of one stored file, which share one budget."""

    def __init__(self, selection: Selection) -> None:
        self.budget = Budget()
        self._selection = selection

    def of(self, place: Place, reader: Reader, size: int | None, depth: int) -> Iterator[Unpacked]:
        container = None
        try:
            container = container_of(reader.peek(SIGNATURE_SIZE), place.name)
            if container is None:
                yield _chosen(Content(place, reader, size), self._selection)
            elif depth == MOST_LAYERS:
                raise ReadError(f"it is nested deeper than the limit of {MOST_LAYERS} layers")
            elif container in COMPRESSIONS:
                from .compression import decompressed

                inner = Reader(self.budget.spending(decompressed(reader, container)))
                yield from self.of(place.decompressed(), inner, None, depth + 1)
            else:
                yield from self._of_archive(place, _members(reader, container), depth + 1)
        except ReadError as error:
            yield Obstacle(place, f"cannot be read: {error}", may_hold_files=container is not None)

    def of_member(self, place: Place, member: Member, depth: int) -> Iterator[Unpacked]:
        if objection := self._selection.objection(place, may_hold_files=True):
            yield Skipped(place.path, objection)
        elif isinstance(member.content, str):
            yield Obstacle(place, member.content, may_hold_data=False)
        else:
            blocks = self.budget.spending(member.content) if member.expands else member.content
            yield from self.of(place, Reader(blocks), member.size, depth)

    def _of_archive(
        self, place: Place, members: Iterator[Member], depth: int
    ) -> Iterator[Unpacked]:
        places = MemberPlaces(place)
        member = None
        for member in members:
            self.budget.count_member()
            yield from self.of_member(places.add(member.name), member, depth)
        if member is None:
            reason = "an archive that holds no files"
            yield Obstacle(place, reason) if place.is_named else Skipped(place.path, reason)


def _members(archive: Reader, container: Container) -> Iterator[Member]:
    if container is Container.TAR:
        from . import tars

        return tars.members(archive)
    if container is Container.ZIP:
        from . import zips

        return zips.members(archive)
    raise ReadError(f"{container} is not supported; unpack the file first")
