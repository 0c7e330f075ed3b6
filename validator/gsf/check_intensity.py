"""Checks intensity series (4.3.4.27). Each beam's sample count leads to the next beam."""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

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
_PREAMBLES = np.array([SENSORS[i].family.imagery.size if i in SENSORS else 0 for i in range(256)])


class Series(NamedTuple):
    """A series ends at its `stops`, or up to 3 bytes of padding earlier."""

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


def series_end(window: Window, body: int, stop: int, sensor: int, beams: int) -> int | None:
    """Where one series ends, if its beams lie before `stop`."""
    first = body + INTENSITY_HEAD.size + int(_PREAMBLES[sensor])
    if first > stop or window.data[body] not in SAMPLE_BITS or beams < 0:
        return None
    return _end(window, first, stop, window.data[body], beams)


def check_series(report: Reporter, series: Series, is_certain: Mask) -> Ints:
    """Gives each one's end, or -1. `is_certain` is false where the sensor's id may be unknown."""
    window, first_beams = report.window, series.first_beams
    ends = np.full(len(series.bodies), -1)
    has_room = first_beams + INTENSITY_BEAM.size * series.beams <= series.stops
    bits = np.zeros_like(ends)
    bits[has_room] = window.numbers("B", series.bodies[has_room])
    magnitudes = np.frexp(series.beams)[1]  # a group is as slow as its ping with the most beams
    for width in set(distinct(bits)) & set(SAMPLE_BITS):
        for magnitude in distinct(magnitudes[bits == width]):
            group = np.flatnonzero((bits == width) & (magnitudes == magnitude))
            ends[group] = _walk(report, series.only(group), width)
    for i in np.flatnonzero(ends < 0).tolist():
        _explain(report, series.only(np.array([i])), bool(is_certain[i]))

    whole = series.only(ends >= 0)
    lengths = ends[ends >= 0] - whole.bodies
    report.add_where(
        rules.SUBRECORD_SIZE,
        (whole.sizes != lengths) & (whole.sizes != lengths + WORD),
        whole.bodies - WORD,
        lambda i: size_detail("intensity", whole.sizes[i], f"{lengths[i]} or {lengths[i] + WORD}"),
    )
    _check_heads(report, whole)
    return ends


@cache
def _beam_sizes(bits: int) -> Ints:
    """By sample count."""
    pairs, odd = np.divmod(np.arange(1 << 16), 2)
    sizes: Ints = INTENSITY_BEAM.size + pairs * sample_bytes(2, bits) + odd * sample_bytes(1, bits)
    return sizes


def _walk(report: Reporter, series: Series, bits: int) -> Ints:
    """Takes the first beam of every ping, then the second, and so on."""
    window, sizes, most = report.window, _beam_sizes(bits), int(series.beams.max())
    counts, last = window.everywhere(">u2"), np.full(len(series.bodies), window.size - _COUNT.size)
    starts = np.empty((most + 1, len(series.bodies)), np.int64)
    starts[0] = series.first_beams
    for at, following in pairwise(starts):
        np.add(at, sizes.take(counts[np.minimum(at, last)]), following)
    ends: Ints = starts[series.beams, np.arange(len(series.bodies))]
    fits = (ends <= series.stops) & (series.stops - ends < WORD)

    real = fits & (np.arange(most)[:, None] < series.beams)
    beams = starts[:most].ravel() if real.all() else starts[:most][real]
    count, detect = window.everywhere("V4")[beams].view(">u2").astype(np.uint16).reshape(-1, 2).T
    faulty = np.flatnonzero((detect >= count) & (count > 0))

    def describe(i: int) -> Detail:
        beam = np.flatnonzero(real)[faulty[i]] // len(fits)
        name, expected = f"intensity.beams[{beam}].detect_sample", f"0 to {count[faulty[i]] - 1}"
        return Detail(name, _DETECT.size, detect[faulty[i]], expected)

    report.add_many(rules.DETECT_SAMPLE, beams[faulty] + _DETECT.offset, describe)
    return np.where(fits, ends, -1)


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


def _beam_starts(window: Window, at: int, stop: int, bits: int) -> Iterator[int]:
    """The start of each beam, and last the first offset at which no beam fits."""
    while at + INTENSITY_BEAM.size <= stop:
        yield at
        at += INTENSITY_BEAM.size + sample_bytes(window.number(at, _COUNT.size), bits)
    yield at


def _end(window: Window, first: int, stop: int, bits: int, beams: int) -> int | None:
    for beam, at in enumerate(_beam_starts(window, first, stop, bits)):
        if beam == beams:
            return at if at <= stop else None
    return None


def _explain(report: Reporter, series: Series, is_certain: bool) -> None:
    """Names the field that keeps one series from filling its subrecord."""
    window, first = report.window, int(series.first_beams[0])
    body, size, stop, _, beams = (int(column[0]) for column in series)
    if not is_certain:
        report.gap(body, stop, "the intensity series depends on a sensor that is not known")
        return
    report.gap(body, stop, "the beams of the intensity series cannot be told apart")
    if (least := first + INTENSITY_BEAM.size * beams) > stop:
        expected = f"at least {least - body} for {beams} beams"
        report.add(rules.SUBRECORD_SIZE, body - WORD, size_detail("intensity", size, expected))
        return
    bits = window.data[body]
    ends = {width: _end(window, first, stop, width, beams) for width in SAMPLE_BITS}
    fitting = [str(width) for width, end in ends.items() if end and stop - end < WORD]
    if fitting or bits not in SAMPLE_BITS:
        expected = " or ".join(fitting or map(str, SAMPLE_BITS))
        report.add(
            rules.INTENSITY_BITS, body, Detail("intensity.bits_per_sample", 1, bits, expected)
        )
    elif not beams:
        report.add(rules.SUBRECORD_SIZE, body - WORD, size_detail("intensity", size, "no beams"))
    else:
        beam, at = _last_believable_beam(window, first, stop, bits, beams)
        name = f"intensity.beams[{beam}].sample_count"
        expected = "one that leads to the next beam, or for the last beam to the end"
        detail = Detail(name, _COUNT.size, window.number(at, _COUNT.size), expected)
        report.add(rules.INTENSITY_COUNT, at, detail)


def _last_believable_beam(
    window: Window, first: int, stop: int, bits: int, beams: int
) -> tuple[int, int]:
    """Samples that are taken for a beam's head seldom have its spare zeros."""
    last = (0, first)
    for beam, at in zip(range(beams), _beam_starts(window, first, stop, bits), strict=False):
        if at + INTENSITY_BEAM.size > stop or window.number(at + _SPARE.offset, _SPARE.size):
            break
        count, detect = (window.number(at + slot.offset, slot.size) for slot in (_COUNT, _DETECT))
        if count or not detect:
            last = (beam, at)
    return last
