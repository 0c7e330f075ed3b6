"""`leadline explain`."""

import click

from leadline.reports.rule_reference import explained
from leadline.validator.formats import rule_named


@click.command("explain")
@click.argument("rule")
def command(rule: str) -> None:
    """Say what a rule requires, why, and how to repair a file.

    RULE is an id from a report, such as gsf.ping.latitude-range.
    """
    click.echo(explained(rule_named(rule)), nl=False)
