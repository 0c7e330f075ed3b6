"""SARIF for GitHub code scanning, which shows only results that have a line.

A finding in a binary file is put on line 1; its message has the offset.
"""

import hashlib

from leadline.validator.results import Run

from .sarif import Json, location, message, sarif_run, serialised

_UNCHECKED = {
    "id": "leadline.unchecked",
    "shortDescription": {"text": "Every file can be checked to its end."},
    "defaultConfiguration": {"level": "error"},
}


def render(run: Run) -> str:
    report = sarif_run(run)
    for result in report["results"]:
        _put_on_a_line(result)
    # Code scanning does not show notifications, and an unchecked file must not look clean.
    unchecked = [
        {
            "ruleId": _UNCHECKED["id"],
            "level": "error",
            "message": message(result.reason),
            "locations": [location(result.path, {"startLine": 1})],
        }
        for result in run.results
        if result.reason
    ]
    if unchecked:
        report["tool"]["driver"]["rules"].append(_UNCHECKED)
        report["results"] += unchecked
    return serialised(report)


def _put_on_a_line(result: Json) -> None:
    physical = result["locations"][0]["physicalLocation"]
    offset = physical["region"].pop("byteOffset")
    del physical["region"]["byteLength"]
    if "startLine" not in physical["region"]:
        physical["region"]["startLine"] = 1
        # Alerts are told apart by a hash of their line, which would merge all of a file's.
        identity = f"{physical['artifactLocation']['uri']} {result['ruleId']} {offset}"
        digest = hashlib.sha256(identity.encode("ascii")).hexdigest()[:16]
        result["partialFingerprints"] = {"primaryLocationLineHash": f"{digest}:1"}
