"""The file of known failures, with which a project adopts the corpus before it passes all of it."""

import json
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from leadline.validator.atomic import write_atomically
from leadline.validator.errors import LeadlineError
from leadline.validator.stored import load_schema, read_file, read_stored, require_schema

from .outcomes import Failure

SCHEMA_VERSION = 1

Known = Mapping[str, Mapping[str, Any]]  # the file's entries, by the path of their case


def read_known(path: Path) -> Known:
    values = read_stored(read_file(path), str(path), SCHEMA_VERSION)
    require_schema(values, load_schema("leadline.generators", "known-failures"), str(path))
    known = {}
    for entry in values["known_failures"]:
        if entry["path"] in known:
            raise LeadlineError(f"{path} lists {entry['path']} twice")
        known[entry["path"]] = entry
    return known


def updated(known: Known, failures: Mapping[str, Failure | None], cases: Collection[str]) -> Known:
    """`failures` has the cases that ran. Entries for the other `cases`, and all reasons, stay."""
    kept = {path: entry for path, entry in known.items() if path in cases and path not in failures}
    return kept | {
        path: {**known.get(path, {}), "path": path, "failure": failure}
        for path, failure in failures.items()
        if failure
    }


def write_known(path: Path, known: Known) -> None:
    values = {
        "schema_version": SCHEMA_VERSION,
        "known_failures": [known[case] for case in sorted(known)],
    }
    write_atomically(path, (json.dumps(values, indent=1) + "\n").encode("ascii"))
