"""Findings that need several files: a name that one file uses and no file of the run defines."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from .findings import in_file_order, make_finding
from .policy import Policy
from .results import Result, Verdict, Waived


def resolve_links(results: Sequence[Result], policy: Policy) -> list[Result]:
    defined: dict[str | None, set[str]] = defaultdict(set)
    defining_files: Counter[str | None] = Counter()
    for result in results:
        if result._links and result._links.defined:
            defined[result.format] |= result._links.defined
            defining_files[result.format] += 1

    def has_companion(result: Result) -> bool:
        own = bool(result._links and result._links.defined)
        return defining_files[result.format] > own

    return [
        _with_missing_names(result, defined[result.format], policy)
        if result._links and result._links.wanted and has_companion(result)
        else result
        for result in results
    ]


def _with_missing_names(result: Result, defined: set[str], policy: Policy) -> Result:
    assert result._links is not None
    findings = list(result.findings)
    counts = dict(result.counts)
    rule_counts = Counter(result.rule_counts)
    waived = Counter(dict(result.waived))
    for name, (rule, problem) in result._links.wanted.items():
        severity = policy.severity_of(rule)
        if name in defined or severity is None:
            continue
        if waiver := policy.waiver_for(rule.id, result.path):
            waived[waiver] += 1
            continue
        counts[severity] += 1
        rule_counts[rule.id] += 1
        if not policy.max_findings or rule_counts[rule.id] <= policy.max_findings:
            findings.append(make_finding(rule, severity, problem))
    now_fails = result.verdict == Verdict.PASS and policy.fails(counts)
    return replace(
        result,
        verdict=Verdict.FAIL if now_fails else result.verdict,
        findings=sorted(findings, key=in_file_order),
        counts=counts,
        rule_counts=dict(sorted(rule_counts.items())),
        waived=sorted(Waived(*item) for item in waived.items()),
    )
