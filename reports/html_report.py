"""The conformance report: one HTML page with no script and nothing to fetch."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import jinja2
from markupsafe import Markup

from leadline.validator.findings import Finding
from leadline.validator.formats import FORMATS, all_rules
from leadline.validator.results import Result, Run, Verdict
from leadline.validator.rules import Rule, Severity
from leadline.validator.version import VERSION

from . import excerpts, pictures, wording

_FINDINGS_ON_A_PAGE = 3000
_MAP_WIDTH = 1000
_VERDICT_ORDER = (Verdict.FAIL, Verdict.UNCHECKED, Verdict.PASS)
_REGION_COLOURS = 6


class _Bar(NamedTuple):
    """A stretch of a file's map."""

    style: str
    x: float
    width: float
    title: str


class _File(NamedTuple):
    result: Result
    picture: pictures.Picture | None
    legend: dict[str, str]
    parts: list[_Bar]
    faults: list[_Bar]


class _CheckedRule(NamedTuple):
    rule: Rule
    severity: Severity | None
    findings: int


def render(run: Run) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_made_inert,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    results = sorted(run.results, key=lambda result: _VERDICT_ORDER.index(result.verdict))
    limit = _findings_per_rule(run)
    return environment.get_template("report.html").render(
        run=run,
        version=VERSION,
        formats=FORMATS,
        files=[_file(result, limit) for result in results],
        rules=_checked_rules(run),
        wording=wording,
        rows=excerpts.rows,
        canvas=(pictures.WIDTH, pictures.HEIGHT),
    )


def _made_inert(value: object) -> object:
    is_plain_text = isinstance(value, str) and not isinstance(value, Markup)
    return wording.inert(str(value)) if is_plain_text else value


def _findings_per_rule(run: Run) -> int | None:
    """Fewer as the delivery grows, so that the page stays usable, unless all were asked for."""
    if not run.policy.max_findings:
        return None
    folds = sum(len(result.rule_counts) for result in run.results)
    return max(1, _FINDINGS_ON_A_PAGE // max(1, folds))


def _file(result: Result, findings_per_rule: int | None) -> _File:
    sketch = result._sketch
    regions = sketch.regions if sketch else []
    labels = dict.fromkeys(region.label for region in regions)
    legend = {label: f"part{index % _REGION_COLOURS}" for index, label in enumerate(labels)}
    parts = [
        _bar(result, legend[label], offset, length, label) for label, offset, length in regions
    ]
    parts += [_bar(result, "gap", gap.offset, gap.length, "not checked") for gap in result.gaps]
    # Errors are drawn last, on top, and one mark stands for all that share its place.
    by_weight = sorted(result.findings, key=lambda f: -list(Severity).index(f.severity))
    marks = [_bar(result, f.severity, f.offset, f.length, f.rule) for f in by_weight]
    faults = list({(round(mark.x / 3), mark.style): mark for mark in marks}.values())
    shown = replace(result, findings=list(_first_of_each_rule(result, findings_per_rule)))
    return _File(shown, pictures.picture(sketch) if sketch else None, legend, parts, faults)


def _first_of_each_rule(result: Result, limit: int | None) -> Iterator[Finding]:
    seen: Counter[str] = Counter()
    for finding in result.findings:
        seen[finding.rule] += 1
        if limit is None or seen[finding.rule] <= limit:
            yield finding


def _bar(result: Result, style: str, offset: int, length: int, title: str) -> _Bar:
    scale = _MAP_WIDTH / max(1, result.size)
    width = min(max(3.0, length * scale), _MAP_WIDTH)
    x = min(offset * scale, _MAP_WIDTH - width)
    return _Bar(style, round(x, 1), round(width, 1), f"{title}, from byte {offset}")


def _checked_rules(run: Run) -> dict[str, list[_CheckedRule]]:
    counts: Counter[str] = Counter()
    for result in run.results:
        counts.update(result.rule_counts)
    present = {result.format for result in run.results}
    return {
        entry.title: [
            _CheckedRule(rule, run.policy.severity_of(rule), counts[rule.id])
            for rule in all_rules(name)
        ]
        for name, entry in FORMATS.items()
        if name in present
    }
