"""A vendor's reader, tested with Leadline's strategies."""

import struct

import pytest
from hypothesis import given

from leadline.generators.strategies import malformed_files, valid_files


def read_speeds(data):
    """Vessel, wind and current speeds of a DF-047 image."""
    stored = struct.unpack_from("<f16xf4xf4xf", data, 50)
    speeds = [None if round(speed, 2) == -999.99 else speed for speed in stored]
    if any(speed is not None and speed < 0 for speed in speeds):
        raise ValueError("negative speed")
    return speeds


@given(valid_files("df047"))
def test_the_vessel_speed_is_read_as_written(case):
    assert read_speeds(case.data)[0] == pytest.approx(case.model.system.vessel_speed)


@given(malformed_files("df047", "df047.system.speed-range"))
def test_a_negative_speed_is_refused(case):
    with pytest.raises(ValueError, match="negative"):
        read_speeds(case.data)
