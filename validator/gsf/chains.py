"""Steps through the subrecords of many pings together, by their declared sizes."""

from typing import NamedTuple

import numpy as np

from .arrays import INTENSITY, LAST_ARRAY, SCALE_FACTORS
from .layout import ID_SHIFT, SIZE_BITS, WORD
from .ragged import Ints, Mask
from .records import Spans
from .sensors import SENSORS, UNKNOWN_SENSOR
from .window import Window

# A ping has one place for each array, one for its scale factors and one for a sensor.
PLACES = {
    **dict.fromkeys(SENSORS, 0),
    **{array_id: array_id for array_id in range(1, LAST_ARRAY + 1)},
    SCALE_FACTORS: LAST_ARRAY + 1,
}
MOST_SUBRECORDS = LAST_ARRAY + 2
PINGS_AT_ONCE = 8192  # bounds memory, as a ping may have a row for each of its subrecords
_PLACE_BITS = np.array([1 << PLACES[i] if i in PLACES else 0 for i in range(256)], np.int64)


class Subrecords(NamedTuple):
    """In file order. `pings` are indexes, and `starts` the offsets of the header words."""

    pings: Ints
    starts: Ints
    ids: Ints
    sizes: Ints

    @property
    def bodies(self) -> Ints:
        return self.starts + WORD

    def only(self, chosen: Mask | Ints | slice) -> "Subrecords":
        return Subrecords(*(column[chosen] for column in self))


class Chains(NamedTuple):
    """A chain is sound if known subrecords, none twice, fill the ping up to its padding."""

    subrecords: Subrecords  # of the sound chains
    is_sound: Mask
    ends: Ints


def follow_chains(window: Window, spans: Spans) -> Chains:
    """`spans` run from each ping's first subrecord to the end of its record."""
    words = window.everywhere(">u4")
    pings, at, stops = np.arange(len(spans.starts)), spans.starts, spans.ends
    ends, seen = at.copy(), np.zeros_like(at)
    is_sound = np.ones(len(at), np.bool_)
    steps = [(pings[:0], at[:0], at[:0])]
    going = at + WORD <= stops
    while going.any():
        if not going.all():
            pings, at, stops, seen = pings[going], at[going], stops[going], seen[going]
        word = words[at].astype(np.int64)
        steps.append((pings, at, word))
        ids, sizes = word >> ID_SHIFT, word & SIZE_BITS
        ends[pings] = at = at + WORD + sizes
        room = stops - at
        places = _PLACE_BITS[ids]
        # The size of an intensity series may count its header word, so it has to come last.
        fits = np.where(ids == INTENSITY, (room >= -WORD) & (room < WORD), room >= 0)
        fits &= (places & ~seen != 0) & ((ids != UNKNOWN_SENSOR) | (sizes == 0))
        is_sound[pings] = fits
        seen = seen | places
        going = fits & (room >= WORD)

    is_sound &= spans.starts <= spans.ends
    pings, at, word = map(np.concatenate, zip(*steps, strict=True))
    order = at.argsort(kind="stable")
    found = Subrecords(pings, at, word >> ID_SHIFT, word & SIZE_BITS)
    return Chains(found.only(order[is_sound[pings[order]]]), is_sound, ends)
