"""The report for people: each finding as a compiler would show it, then a summary."""

from collections.abc import Iterator

from leadline.validator.findings import Finding
from leadline.validator.formats import FORMATS
from leadline.validator.results import Result, Run

from . import excerpts
from .wording import (
    counted,
    folded,
    gap_in_words,
    inert,
    plural,
    policy_in_words,
    totals_in_words,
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
    for waiver in run.unused_waivers:
        lines.append(inert(f"unused waiver: {waiver.rule} in {waiver.path} ({waiver.reason})"))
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
        yield f"{row.gutter:>{gutter}} | {row.before}{row.marked}{row.after}".rstrip()
        if row.pointed_at:
            carets = _painted("^" * max(1, excerpts.width(row.marked)), finding.severity, colour)
            yield f"{'':>{gutter}} | {' ' * excerpts.width(row.before)}{carets}"
    extent = f"{plural(finding.length, 'byte')} at {finding.offset}"
    yield f"{'':>{gutter}} = {inert(finding.field)}, {extent}; {finding.clause}"
    yield ""


def _summary(result: Result, colour: bool) -> Iterator[str]:
    verdict = _painted(f"{result.verdict:<10}", result.verdict, colour)
    outcome = "; ".join(filter(None, (result.reason, counted(result.counts))))
    yield f"{verdict} {inert(result.path)}" + (f": {inert(outcome)}" if outcome else "")
    details = []
    if result.format:
        properties = [f"{name} {value}" for name, value in result.properties.items()]
        about = [FORMATS[result.format].title, plural(result.size, "byte"), *properties]
        details.append(", ".join(about))
    if result.records:
        counts = ", ".join(f"{count:,} {kind}" for kind, count in result.records.items())
        details.append(f"{plural(sum(result.records.values()), 'record')}: {counts}")
    if result.sha256:
        details.append(f"sha256 {result.sha256}")
    details += map(gap_in_words, result.gaps)
    for rule, count in folded(result):
        details.append(f"{count:,} more of {rule} not shown; --max-findings 0 shows all")
    for waiver, count in result.waived:
        details.append(f"waived {count:,} of {waiver.rule}: {waiver.reason}")
    yield from (f"{'':<10} {inert(detail)}" for detail in details)
