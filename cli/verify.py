"""`leadline verify`."""

import sys
from collections import Counter
from pathlib import Path

import click

from leadline.reports.json_report import SCHEMA_VERSION
from leadline.reports.wording import inert
from leadline.validator.delivery.verify import State, listed_files, verify
from leadline.validator.findings import plural
from leadline.validator.stored import read_file, read_stored


@click.command("verify")
@click.argument("report", metavar="REPORT.json")
@click.argument("root", required=False, type=click.Path(exists=True, path_type=Path))
def command(report: str, root: Path | None) -> None:
    """Confirm that the media still match a report's digests.

    REPORT.json comes from `leadline check --digest --report json`. Files are looked for at the
    report's own paths. If the media have moved, ROOT is the folder that holds them now, or the
    file or archive itself where the report covers only one.

    Exit status is 0 if every file matches; 1 if one has changed, is missing, cannot be read or
    has no digest; and 2 if the report cannot be read or has no digests at all.
    """
    values = read_stored(read_file(report), report, SCHEMA_VERSION)
    files = verify(listed_files(values, report), root)
    for path, state, detail in files:
        if state is not State.MATCH:
            click.echo(inert(f"{state:<10} {path}" + (f": {detail}" if detail else "")))
    counts = Counter(file.state for file in files)
    totals = ", ".join(f"{counts[state]:,} {state}" for state in State if counts[state])
    click.echo(f"{plural(len(files), 'file')}: {totals}")
    if root is None and counts[State.MISSING] == len(files):
        click.echo("leadline: if the media have moved, give their folder as ROOT", err=True)
    sys.exit(0 if counts[State.MATCH] == len(files) else 1)
