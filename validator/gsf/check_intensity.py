"""Checks intensity series (4.3.4.27). Each beam's sample count leads to the next beam."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..layout import Slot
from ..rules import Rule
from . import ping_rules as rules
from . import record_rules
from .arrays import INTENSITY_BEAM, INTENSITY_HEAD, SAMPLE_BITS, sample_bytes
from .layout import WORD
from .ragged import Ints, Mask, distinct
from .reporter import Detail, Reporter, size_detail
from .sensors import SENSORS
from .window import Rows, Window

_COUNT = INTENSITY_BEAM["sample_count"]
_DETECT = INTENSITY_BEAM["detect_sample"]
_SPARE = INTENSITY_BEAM["spare"]
_TAIL = INTENSITY_BEAM["start_range"].offset
_SUSPECTS = 3  # a wrong count shows within this many beams
_NEAR = 12  # samples; a count that is further off leaves no believable head in its wake
_PREAMBLES = np.array([SENSORS[i].family.imagery.size if i in SENSORS else 0 for i in range(256)])


class Series(NamedTuple):
    """`sizes` are as declared. Whatever they say, no series can pass its `stops`."""

    bodies: Ints
    sizes: Ints
    stops: Ints
    sensors: Ints
    beams: Ints

    @property
    def first_beams(self) -> Ints:
        offsets: Ints = self.bodies + INTENSITY_HEAD.size + _PREAMBLES[self.sensors]
        return offsets

    def only(self, chosen: Mask | Ints) -> "Series":
        return Series(*(column[chosen] for column in self))


def check_series(report: Reporter, series: Series, is_certain: Mask) -> Ints:
    """Gives each one's end, or -1. `is_certain` is false where the sensor's id may be unknown."""
    ends = _walk_all(report, series)
    sizes = series.sizes.copy()
    for i in np.flatnonzero(ends < 0).tolist():
        body, size, stop, sensor, beams = (int(column[i]) for column in series)
        one = OneSeries(report.window, body, stop, sensor, beams)
        if not is_certain[i]:
            report.gap(body, stop, "the intensity series depends on a sensor that is not known")
        elif true_size := one.explain(report, size):
            sizes[i] = true_size
    if (repaired := sizes != series.sizes).any():
        ends[repaired] = _walk_all(report, series._replace(sizes=sizes).only(repaired))
    _check_heads(report, series.only(ends >= 0))
    return ends


def _walk_all(report: Reporter, series: Series) -> Ints:
    ends = np.full(len(series.bodies), -1)
    has_room = series.first_beams + INTENSITY_BEAM.size * series.beams <= series.stops
    bits = np.zeros_like(ends)
    bits[has_room] = report.window.numbers("B", series.bodies[has_room])
    magnitudes = np.frexp(series.beams)[1]  # a group is as slow as its ping with the most beams
    for width in set(distinct(bits)) & set(SAMPLE_BITS):
        for magnitude in distinct(magnitudes[bits == width]):
            group = np.flatnonzero((bits == width) & (magnitudes == magnitude))
            ends[group] = _walk(report, series.only(group), width)
    return ends


class _Beams(NamedTuple):
    """Each member has a row for each beam, and a column for each ping."""

    starts: Ints  # with one more row, for the end
    counts: NDArray[np.uint16]
    detects: NDArray[np.uint16]
    tails: NDArray[np.uint64]  # the start range and the spare, as little-endian numbers


def _walk(report: Reporter, series: Series, bits: int) -> Ints:
    """Gives each one's end, or -1, and checks the beams of those that fit."""
    beams = _follow_beams(report.window, series, bits)
    ends: Ints = beams.starts[series.beams, np.arange(len(series.bodies))]
    surplus = series.bodies + series.sizes - ends
    fits = (ends <= series.stops) & ((surplus == 0) | (surplus == WORD))
    lengths = np.where(fits, series.beams, 0)

    def add(rule: Rule, slot: Slot, faulty: Mask, expected: Callable[[int, int], str]) -> None:
        rows, pings = np.divmod(np.flatnonzero(faulty), len(fits))
        rows, pings = rows[rows < lengths[pings]], pings[rows < lengths[pings]]
        offsets = beams.starts[rows, pings] + slot.offset

        def describe(i: int) -> Detail:
            found = report.window.number(offsets[i], slot.size)
            name = f"intensity.beams[{rows[i]}].{slot.name}"
            return Detail(name, slot.size, found, expected(rows[i], pings[i]))

        report.add_many(rule, offsets, describe)

    outside = (beams.detects >= beams.counts) & (beams.counts > 0)
    add(rules.DETECT_SAMPLE, _DETECT, outside, lambda *at: f"0 to {beams.counts[at] - 1}")
    add(record_rules.RESERVED, _SPARE, beams.tails > 0xFFFF, lambda *_: "0")
    return np.where(fits, ends, -1)


def _follow_beams(window: Window, series: Series, bits: int) -> _Beams:
    """Takes the first beam of every ping, then the second, and so on.

    NumPy gathers single bytes several times as fast as unaligned numbers, so those come first.
    """
    most, pings = int(series.beams.max()), len(series.bodies)
    shifted = [window.everywhere("u1")[shift:] for shift in range(_TAIL)]
    every_tail = window.everywhere("<u8")[_TAIL:]
    last = np.full(pings, len(every_tail) - 1)
    by_high_byte = np.arange(256) * sample_bytes(256, bits)
    by_low_byte = np.array([INTENSITY_BEAM.size + sample_bytes(n, bits) for n in range(256)])
    starts = np.empty((most + 1, pings), np.int64)
    starts[0] = series.first_beams
    octets, tails = np.empty((_TAIL, most, pings), np.uint8), np.empty((most, pings), np.uint64)
    for beam, (at, following) in enumerate(pairwise(starts)):
        for source, target in zip(shifted, octets[:, beam], strict=True):
            source.take(at, None, target, "clip")
        tails[beam] = every_tail[np.minimum(at, last)]
        sizes = by_high_byte.take(octets[0, beam]) + by_low_byte.take(octets[1, beam])
        np.add(at, sizes, following)
    counts, detects = octets[::2].astype(np.uint16) << 8 | octets[1::2]
    return _Beams(starts, counts, detects, tails)


def _check_heads(report: Reporter, series: Series) -> None:
    spare = INTENSITY_HEAD["spare"]
    offsets = series.bodies + spare.offset
    content = report.window.everywhere(f"V{spare.size}")[offsets]
    report.add_where(
        record_rules.RESERVED,
        content != np.void(spare.size),
        offsets,
        lambda i: Detail("intensity.spare", spare.size, content[i].tobytes().hex(), "zeros"),
    )
    for sensor in distinct(series.sensors):
        table = SENSORS[sensor].family.imagery
        if any(field.bounds for field in table.fields.values()):
            starts = series.bodies[series.sensors == sensor] + INTENSITY_HEAD.size
            rows = Rows(report.window, table, starts, "intensity.imagery")
            report.check_bounds(rows, rules.SENSOR_VALUE)


class OneSeries:
    """Walks a single series beam by beam, to find the field that is wrong."""

    def __init__(self, window: Window, body: int, stop: int, sensor: int, beams: int) -> None:
        self._window = window
        self._body = body
        self._first = body + INTENSITY_HEAD.size + int(_PREAMBLES[sensor])
        self._stop = stop
        self._beams = beams
        self._has_room = beams >= 0 and self._first + INTENSITY_BEAM.size * beams <= stop
        self._bits = window.data[body] if self._has_room else 0

    def length(self) -> int | None:
        """The bytes that its beams say it has, if they are believable."""
        return self._length(self._bits) if self._bits in SAMPLE_BITS else None

    def explain(self, report: Reporter, size: int) -> int | None:
        """Gives the true size, if the declared one is the only fault."""
        body, length = self._body, self.length()
        if length and self._stop - body - length < WORD:
            detail = size_detail("intensity", size, f"{length} or {length + WORD}")
            report.add(rules.SUBRECORD_SIZE, body - WORD, detail)
            return length
        report.gap(body, self._stop, "the beams of the intensity series cannot be told apart")
        if not self._has_room or (not self._beams and length):
            detail = size_detail("intensity", size, f"one that holds {self._beams} beams")
            report.add(rules.SUBRECORD_SIZE, body - WORD, detail)
            return None
        fitting = [bits for bits in SAMPLE_BITS if self._length(bits) in (size, size - WORD)]
        if fitting or self._bits not in SAMPLE_BITS:
            expected = " or ".join(map(str, fitting or SAMPLE_BITS))
            detail = Detail("intensity.bits_per_sample", 1, self._bits, expected)
            report.add(rules.INTENSITY_BITS, body, detail)
        else:
            self._blame_count(report, size)
        return None

    def _believable_beams(self, at: int, bits: int, most: int) -> tuple[list[int], int]:
        """Their starts and their end. Samples that are taken for a head seldom have its zeros."""
        number, starts = self._window.number, []
        for _ in range(most):
            if at + INTENSITY_BEAM.size > self._stop or number(at + _SPARE.offset, _SPARE.size):
                break
            starts.append(at)
            at += INTENSITY_BEAM.size + sample_bytes(number(at, _COUNT.size), bits)
        return starts, at

    def _length(self, bits: int) -> int | None:
        starts, end = self._believable_beams(self._first, bits, self._beams)
        return end - self._body if len(starts) == self._beams and end <= self._stop else None

    def _blame_count(self, report: Reporter, size: int) -> None:
        """The last believable beam is blamed, unless a small change before it mends the rest."""
        starts = self._believable_beams(self._first, self._bits, self._beams)[0] or [self._first]
        suspects = range(max(0, len(starts) - _SUSPECTS), len(starts))
        beam = next((n for n in suspects if self._is_mendable(n, starts[n], size)), suspects[-1])
        name = f"intensity.beams[{beam}].sample_count"
        expected = "one that leads to the next beam, or for the last beam to the end"
        found = self._window.number(starts[beam], _COUNT.size)
        report.add(rules.INTENSITY_COUNT, starts[beam], Detail(name, _COUNT.size, found, expected))

    def _is_mendable(self, beam: int, at: int, size: int) -> bool:
        declared, later = self._window.number(at, _COUNT.size), self._beams - beam - 1
        for count in range(max(0, declared - _NEAR), declared + _NEAR + 1):
            following = at + INTENSITY_BEAM.size + sample_bytes(count, self._bits)
            starts, end = self._believable_beams(following, self._bits, later)
            if len(starts) == later and end - self._body in (size, size - WORD):
                return True
        return False
