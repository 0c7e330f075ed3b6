import random

import pytest

from leadline.validator import check
from tests.gsf.literal import HEADER, PING, comment, record, u32
from tests.support import located, patched


@pytest.mark.parametrize(
    "data", [HEADER, record(1, b"GSF-v03.09", checksum=True), patched(HEADER, 0, u32(-1))]
)
def test_a_header_record_is_recognised_under_any_name(data):
    assert check(data, name="line.dat").format == "gsf"


@pytest.mark.parametrize(
    ("data", "rule"),
    [
        (PING, "header.missing"),
        (HEADER[:6], "record.truncated"),
        (patched(HEADER, 8, b"gsf"), "header.version"),
        (patched(HEADER + PING, 4, u32(0)), "header.missing"),
        (b"\xff" * 30 + comment() + comment(), "record.stray-bytes"),
    ],
)
def test_a_damaged_start_needs_the_suffix(data, rule):
    assert check(data, name="line.dat").format is None
    result = check(data, name="line.MB121")
    assert (result.format, result.verdict) == ("gsf", "fail")
    assert [name for name, _, _ in located(result)] == [rule]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"INDEX-GSF-v02.00" + bytes(40), "an index that the GSF library keeps"),
        (b"Gwyddion Simple Field 1.0\nXRes = 4\n", "Gwyddion"),
        (b"PSF\x22" + bytes(12), "Game Boy"),
        (b"GSF-v03.09 is the version that we write.\n", "the content is not GSF"),
        (b"Format: GSF-v03.09\n", "the content is not GSF"),
        (random.Random(1).randbytes(9000), "the content is not GSF"),
        (bytes(9000), "the content is not GSF"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_look_alike_is_named(data, words):
    result = check(data, name="line.gsf")
    assert result.verdict == "unchecked"
    assert words in result.reason
