"""JUnit XML: a test for each file. A file that could not be checked is an error."""

from leadline.validator.results import Result, Run, Verdict
from leadline.validator.version import VERSION

from .wording import finding_in_words, outcome_in_words, policy_in_words, remarks, unused_in_words
from .xml_text import Suite, Test, junit_document


def render(run: Run) -> str:
    tests = [_test(result) for result in run.results]
    tests += [Test(skipped.path, "skipped", skipped.reason) for skipped in run.skipped]
    if not run.results:
        tests.append(Test("delivery", "error", "nothing to check"))
    properties = {"version": VERSION, "policy": policy_in_words(run.policy)}
    for number, waiver in enumerate(run.unused_waivers, 1):
        properties[f"unused-waiver-{number}"] = unused_in_words(waiver)
    return junit_document("leadline", [Suite("leadline", tests, properties)])


def _test(result: Result) -> Test:
    details = [*map(finding_in_words, result.findings), *remarks(result)]
    if result.verdict == Verdict.PASS:
        return Test(result.path, details=details)
    if result.verdict == Verdict.FAIL:
        return Test(result.path, "failure", outcome_in_words(result), details)
    return Test(result.path, "error", outcome_in_words(result), details)
