"""What a command should do with a case, and what its exit status says that it did."""

import signal
from collections.abc import Sequence
from enum import StrEnum

from leadline.validator.formats import rule_named
from leadline.validator.rules import Kind, Severity

from ..cases import ExpectedFinding

_WINDOWS_EXCEPTIONS = (
    range(0x4000_0015, 0x4000_0016),  # abort
    range(0x8000_0001, 0x8000_0005),  # guard page, misalignment, breakpoint, single step
    range(0xC000_0000, 0xF000_0000),  # errors of the system and of runtimes, but not exit(-1)
)


class Expected(StrEnum):
    ACCEPT = "accept"
    REJECT = "reject"
    EITHER = "either"


class Outcome(StrEnum):
    ACCEPT = "accept"
    REJECT = "reject"
    CRASH = "crash"
    TIMEOUT = "timeout"


class Failure(StrEnum):
    CRASH = "crash"
    TIMEOUT = "timeout"
    WRONG_ACCEPT = "wrong-accept"
    WRONG_REJECT = "wrong-reject"
    WRONG_VALUES = "wrong-values"
    BAD_OUTPUT = "bad-output"  # a reader's is not JSON, or a writer's does not pass


def expectation(findings: Sequence[ExpectedFinding], structure_only: bool) -> Expected:
    errors = [finding.rule for finding in findings if finding.severity == Severity.ERROR]
    if any(not structure_only or rule_named(rule).kind == Kind.STRUCTURE for rule in errors):
        return Expected.REJECT
    return Expected.EITHER if gravest(findings) else Expected.ACCEPT


def gravest(findings: Sequence[ExpectedFinding]) -> ExpectedFinding | None:
    """The first error, or else the first warning: what a scorecard files the case under."""
    ranked = (
        f for rank in (Severity.ERROR, Severity.WARNING) for f in findings if f.severity == rank
    )
    return next(ranked, None)


def classify(status: int, *, windows: bool) -> tuple[Outcome, str]:
    """The outcome for a return code of `subprocess`, and that code in words."""
    if windows:
        code = status & 0xFFFF_FFFF
        if any(code in codes for codes in _WINDOWS_EXCEPTIONS):
            return Outcome.CRASH, f"exception 0x{code:08X}"
    elif status < 0:
        names = {known.value: known.name for known in signal.Signals}
        return Outcome.CRASH, f"signal {names.get(-status, -status)}"
    return Outcome.REJECT if status else Outcome.ACCEPT, f"exit status {status}"
