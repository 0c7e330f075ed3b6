"""Compares media with the digests of a JSON report."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from enum import StrEnum
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import LeadlineError, ReadError, cause_of
from .places import MEMBER_MARK, STANDARD_INPUT, Place, Selection, unspelled
from .streams import blocks_of
from .unpack import Content, unpack
from .walk import Obstacle, Stored

_DIGEST = re.compile("[0-9a-f]{64}")
_NOT_BELOW_ROOT = re.compile(r"(?:(?:[A-Za-z]:)?/+|\.\./|\./)*")


class State(StrEnum):
    MATCH = "match"
    CHANGED = "changed"
    MISSING = "missing"
    UNREADABLE = "unreadable"
    NO_DIGEST = "no digest"


class Verified(NamedTuple):
    path: str
    state: State
    detail: str = ""


class Listed(NamedTuple):
    path: str
    sha256: str | None


def listed_files(report: dict[str, Any], origin: str) -> list[Listed]:
    files = report.get("files")
    if not isinstance(files, list) or not all(map(_is_entry, files)):
        raise LeadlineError(f"{origin} is not a report from `leadline check --report json`")
    listed = [Listed(entry["path"], entry.get("sha256")) for entry in files]
    if not any(entry.sha256 for entry in listed):
        raise LeadlineError(f"{origin} has no digests; make it with `leadline check --digest`")
    return listed


def _is_entry(entry: object) -> bool:
    if not isinstance(entry, dict) or not isinstance(entry.get("path"), str):
        return False
    return "sha256" not in entry or bool(_DIGEST.fullmatch(str(entry["sha256"])))


def verify(listed: Sequence[Listed], root: Path | None) -> list[Verified]:
    """Each listed file in its order, then any archive of theirs that is now damaged."""
    digested = [entry.path for entry in listed if entry.sha256]
    digests: dict[str, str] = {}
    failures: dict[str, str] = {}
    for stored, paths in _stored_files(digested, root).items():
        for item in unpack(stored, Selection()):
            if isinstance(item, Obstacle):
                failures[item.place.path] = item.reason
            elif isinstance(item, Content) and item.place.path in paths:
                try:
                    digests[item.place.path] = _digest(item)
                except (OSError, ReadError) as error:
                    failures[item.place.path] = f"cannot be read: {cause_of(error)}"
    verified = [_compared(entry, digests, failures) for entry in listed]
    archives = {outer for path in digested for outer in _outer_paths(path)}
    archives -= {entry.path for entry in listed}
    return verified + [
        Verified(path, State.UNREADABLE, reason)
        for path, reason in failures.items()
        if path in archives
    ]


def _digest(content: Content) -> str:
    digest = hashlib.sha256()
    for block in blocks_of(content.stream):
        digest.update(block)
    return digest.hexdigest()


def _compared(entry: Listed, digests: dict[str, str], failures: dict[str, str]) -> Verified:
    path = entry.path
    if entry.sha256 is None:
        return Verified(path, State.NO_DIGEST, "the report has none, so it was not verified")
    if path in digests:
        return Verified(path, State.MATCH if digests[path] == entry.sha256 else State.CHANGED)
    if path in failures:
        return Verified(path, State.UNREADABLE, failures[path])
    was_piped = next(_outer_paths(path)) == STANDARD_INPUT
    hint = "it came from standard input; give the file as ROOT" if was_piped else ""
    return Verified(path, State.MISSING, hint)


def _outer_paths(path: str) -> Iterator[str]:
    """Each start of a path that may be a file on disk, since a folder's name can end in `!`."""
    for mark in re.finditer(MEMBER_MARK, path):
        yield path[: mark.start()]
    yield path


def _stored_files(paths: Sequence[str], root: Path | None) -> dict[Stored, set[str]]:
    """The files on disk, each with the reported paths that it should hold."""
    if root and not root.is_dir():
        outermost = {next(_outer_paths(path)) for path in paths}
        if len(outermost) > 1:
            raise LeadlineError(f"the report covers several files, so {root} must be a folder")
        stored = _stored_at(outermost.pop(), root)
        return {stored: set(paths)} if stored else {}
    # One reading for the whole report, so that a file cannot stand in for its namesake.
    depths = range(_shared_folders(paths) + 1 if root else 1)
    readings = (_located(paths, root, depth) for depth in depths)
    return max(readings, key=lambda reading: sum(map(len, reading.values())))


def _below_root(path: str) -> list[str]:
    return _NOT_BELOW_ROOT.sub("", path, count=1).split("/")


def _shared_folders(paths: Sequence[str]) -> int:
    levels = zip(*(_below_root(path)[:-1] for path in paths), strict=False)
    return len(list(takewhile(lambda names: len(set(names)) == 1, levels)))


def _located(paths: Sequence[str], root: Path | None, depth: int) -> dict[Stored, set[str]]:
    """`root` stands for the first `depth` folders of each path."""
    located = defaultdict(set)
    for path in paths:
        for outer in _outer_paths(path):
            location = root.joinpath(*_below_root(outer)[depth:]) if root else Path(outer)
            if stored := _stored_at(outer, location):
                located[stored].add(path)
                break
    return located


def _stored_at(path: str, location: Path) -> Stored | None:
    for spelling in (location, Path(unspelled(str(location)))):
        with suppress(OSError):
            if spelling.is_file():
                place = Place(path, path.rpartition("/")[2])
                return Stored(place, str(spelling.absolute()), spelling.stat().st_size)
    return None
