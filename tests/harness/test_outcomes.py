import signal

import pytest

from leadline.generators import ExpectedFinding
from leadline.generators.harness.outcomes import classify, expectation, gravest
from leadline.validator.formats import rule_named

STRUCTURE_ERROR, VALUE_ERROR, WARNING, NOTE = (
    ExpectedFinding(rule, rule_named(rule).severity(), 0, 0)
    for rule in (
        "df047.header.section-truncated",
        "df047.system.position-range",
        "df047.section.count-missing",
        "df047.file.name",
    )
)


@pytest.mark.parametrize(
    ("findings", "in_full", "structure_only", "filed_under"),
    [
        ([], "accept", "accept", None),
        ([NOTE], "accept", "accept", None),
        ([NOTE, WARNING], "either", "either", WARNING),
        ([WARNING, VALUE_ERROR], "reject", "either", VALUE_ERROR),
        ([VALUE_ERROR, STRUCTURE_ERROR], "reject", "reject", VALUE_ERROR),
    ],
)
def test_the_gravest_finding_decides(findings, in_full, structure_only, filed_under):
    assert expectation(findings, structure_only=False) == in_full
    assert expectation(findings, structure_only=True) == structure_only
    assert gravest(findings) == filed_under


@pytest.mark.parametrize(
    ("status", "outcome", "words"),
    [
        (0, "accept", "exit status 0"),
        (1, "reject", "exit status 1"),
        (255, "reject", "exit status 255"),
        (-signal.SIGSEGV, "crash", "signal SIGSEGV"),
        (-99, "crash", "signal 99"),
    ],
)
def test_a_posix_signal_is_a_crash(status, outcome, words):
    assert classify(status, windows=False) == (outcome, words)


@pytest.mark.parametrize(
    "code",
    [
        0xC0000005,
        0xC00000FD,
        0xC0000409,
        0x80000001,
        0x80000004,
        0x40000015,
        0xE06D7363,
        0xE0434352,
    ],
)
def test_a_windows_exception_is_a_crash_signed_or_not(code):
    for status in (code, code - (1 << 32)):
        assert classify(status, windows=True) == ("crash", f"exception 0x{code:08X}")


@pytest.mark.parametrize("status", [1, 3, 0xFFFFFFFF, -1, -11, 0x80000005, 0x80004005, 0xBFFFFFFF])
def test_other_windows_codes_reject(status):
    assert classify(status, windows=True)[0] == "reject"
