"""The report for people: each finding as a compiler would show it, then a summary."""

from collections.abc import Iterator

from leadline.validator.findings import Finding, plural
from leadline.validator.results import Result, Run

from . import excerpts
from .wording import (
    file_in_words,
    inert,
    outcome_in_words,
    policy_in_words,
    records_in_words,
    remarks,
    totals_in_words,
    unused_in_words,
)

_COLOURS = {"error": 31, "fail": 31, "warning": 33, "unchecked": 33, "note": 36, "pass": 32}


def render(run: Run, colour: bool = False) -> str:
    lines: list[str] = []
    for result in run.results:
        for finding in result.findings:
            lines += _finding(result.path, finding, colour)
    for result in run.results:
        lines += _summary(result, colour)
    lines += [inert(f"skipped    {skipped.path}: {skipped.reason}") for skipped in run.skipped]
    lines += [inert(unused_in_words(waiver)) for waiver in run.unused_waivers]
    lines.append(inert(f"{totals_in_words(run)} ({policy_in_words(run.policy)})"))
    return "\n".join(lines) + "\n"


def _painted(text: str, meaning: str, colour: bool) -> str:
    return f"\x1b[1;{_COLOURS[meaning]}m{text}\x1b[0m" if colour else text


def _finding(path: str, finding: Finding, colour: bool) -> Iterator[str]:
    where = f"byte {finding.offset}" if finding.line is None else f"{finding.line}:{finding.column}"
    severity = _painted(finding.severity, finding.severity, colour)
    yield f"{inert(path)}:{where}: {severity} {finding.rule}: {inert(finding.message)}"
    rows = excerpts.rows(finding)
    gutter = max((len(row.gutter) for row in rows), default=0) + 2
    for row in rows:
        yield inert(f"{row.gutter:>{gutter}} | {row.before}{row.marked}{row.after}".rstrip())
        if row.pointed_at:
            carets = _painted("^" * max(1, excerpts.width(row.marked)), finding.severity, colour)
            yield f"{'':>{gutter}} | {' ' * excerpts.width(row.before)}{carets}"
    extent = f"{plural(finding.length, 'byte')} at {finding.offset}"
    yield f"{'':>{gutter}} = {inert(finding.field)}, {extent}; {finding.clause}"
    yield ""


def _summary(result: Result, colour: bool) -> Iterator[str]:
    verdict = _painted(f"{result.verdict:<10}", result.verdict, colour)
    outcome = outcome_in_words(result)
    yield f"{verdict} {inert(result.path)}" + (f": {inert(outcome)}" if outcome else "")
    details = []
    if result.format:
        details.append(file_in_words(result))
    if result.records:
        details.append(records_in_words(result))
    if result.sha256:
        details.append(f"sha256 {result.sha256}")
    details += remarks(result)
    yield from (f"{'':<10} {inert(detail)}" for detail in details)
