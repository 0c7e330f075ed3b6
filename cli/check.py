"""`leadline check`."""

import sys
from pathlib import Path

import click

from leadline import reports
from leadline.validator.engine import check
from leadline.validator.links import resolve_links
from leadline.validator.policy import Policy
from leadline.validator.results import Run
from leadline.validator.rules import Profile

from .options import OUTPUT_FILE, deliver, format_option


@click.command("check")
@click.argument("paths", nargs=-1, required=True)
@format_option("Check as this format instead of detecting it.")
@click.option("--profile", type=click.Choice(["default", "strict"]), default="default")
@click.option("--max-findings", type=click.IntRange(min=0), default=100)
@click.option("--report", type=click.Choice(reports.REPORT_KINDS), default="text")
@click.option("--output", type=OUTPUT_FILE)
def command(
    paths: tuple[str, ...],
    format_name: str | None,
    profile: str,
    max_findings: int,
    report: str,
    output: Path | None,
) -> None:
    """Check files against their specifications."""
    policy = Policy(Profile(profile), max_findings=max_findings)
    results = [check(path, format=format_name, policy=policy) for path in paths]
    run = Run(resolve_links(results, policy), policy)
    deliver(reports.render(report, run), output, paths)
    sys.exit(run.exit_status)
