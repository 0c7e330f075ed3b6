import json
from xml.etree import ElementTree

import pytest

from leadline.generators.harness.outcomes import Failure
from leadline.validator.stored import load_schema
from tests.support import leadline

from .support import CRASH, CUT, DF047, FAR_NORTH, HEADER, column, conform, python, refusal

LAX = python(DF047, "{}")
ACCEPTS_FAR_NORTH = {"path": FAR_NORTH, "failure": "wrong-accept", "reason": "no ranges yet"}
REJECTS_HEADER = {"path": HEADER, "failure": "wrong-reject"}


@pytest.fixture
def known(tmp_path):
    return tmp_path / "known.json"


def listing(path, *entries):
    # As Windows PowerShell would save it.
    path.write_text(json.dumps({"schema_version": 1, "known_failures": entries}), "utf-16")
    return f"--known-failures={path}"


def test_a_written_list_lets_the_same_failures_pass(corpus, known):
    option = f"--known-failures={known}"
    assert "cannot read" in refusal("conform", "--corpus", corpus, option, *LAX)
    assert conform(corpus, LAX, option, "--update-known-failures")[0] == 0
    assert json.loads(known.read_bytes()) == {
        "schema_version": 1,
        "known_failures": [{"path": FAR_NORTH, "failure": "wrong-accept"}, REJECTS_HEADER],
    }
    status, card = conform(corpus, LAX, option)
    assert (status, card["totals"]) == (0, {"pass": 4, "fail": 0, "known": 2, "fixed": 0})


def test_an_unlisted_failure_or_another_kind_of_failure_is_new(corpus, known):
    option = listing(known, ACCEPTS_FAR_NORTH)
    status, card = conform(corpus, LAX, option)
    assert (status, column(card, "result")[HEADER]) == (1, "fail")
    status, card = conform(corpus, python(CRASH), option, "--case", FAR_NORTH)
    assert (status, column(card, "result")) == (1, {FAR_NORTH: "fail"})


def test_a_listed_case_that_passes_is_an_objection(corpus, known):
    option = listing(known, ACCEPTS_FAR_NORTH)
    result = leadline("conform", "--corpus", corpus, option, "--case", FAR_NORTH, *python("1 / 0"))
    assert result.exit_code == 1
    assert f"fixed      {FAR_NORTH}: passes now" in result.stdout
    assert "listed as wrong-accept: no ranges yet" in result.stdout


def test_a_case_that_is_gone_is_an_objection_but_not_one_that_is_not_selected(corpus, known):
    option = listing(known, ACCEPTS_FAR_NORTH, REJECTS_HEADER)
    assert conform(corpus, LAX, option, "--case", CUT)[0] == 0
    listing(known, ACCEPTS_FAR_NORTH, REJECTS_HEADER, {"path": "gone", "failure": "crash"})
    status, card = conform(corpus, LAX, option)
    assert (status, card["missing"]) == (1, ["gone"])
    assert "missing    gone is" in leadline("conform", "--corpus", corpus, option, *LAX).stdout
    junit = leadline("conform", "--corpus", corpus, option, "--report=junit", *LAX).stdout
    root = ElementTree.fromstring(junit)
    assert [root.get(count) for count in ("tests", "failures", "skipped")] == ["7", "1", "2"]


def test_an_update_keeps_reasons_and_cases_that_were_not_selected(corpus, known):
    stale = [{"path": path, "failure": "crash"} for path in (CUT, "gone")]
    option = listing(known, ACCEPTS_FAR_NORTH | {"failure": "crash"}, REJECTS_HEADER, *stale)
    assert conform(corpus, LAX, option, "--format=df047", "--update-known-failures")[0] == 0
    assert json.loads(known.read_bytes())["known_failures"] == [ACCEPTS_FAR_NORTH, REJECTS_HEADER]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("notes", "not valid JSON"),
        ({"schema_version": 2}, "upgrade Leadline"),
        ({"schema_version": 1, "cases": []}, "known"),
        ({"schema_version": 1, "known_failures": [{"path": CUT}]}, "'failure' is a required"),
        ({"schema_version": 1, "known_failures": [REJECTS_HEADER] * 2}, "twice"),
    ],
)
def test_another_file_is_refused_and_not_updated(corpus, known, content, message):
    text = content if isinstance(content, str) else json.dumps(content)
    known.write_text(text, "ascii")
    options = ("--corpus", corpus, f"--known-failures={known}", "--update-known-failures")
    assert message in refusal("conform", *options, *LAX)
    assert known.read_text("ascii") == text


def test_the_schema_names_every_kind_of_failure():
    entry = load_schema("leadline.generators", "known-failures")["properties"]["known_failures"]
    assert entry["items"]["properties"]["failure"]["enum"] == list(Failure)
