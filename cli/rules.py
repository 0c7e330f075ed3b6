"""`leadline rules`."""

import click

from leadline.reports import rule_reference
from leadline.validator.formats import all_rules

from .options import deliver, format_option

_WRITERS = {
    "text": rule_reference.as_text,
    "json": rule_reference.as_json,
    "markdown": rule_reference.as_markdown,
}


@click.command("rules")
@format_option("List the rules of this format only.")
@click.option(
    "--report",
    type=click.Choice(list(_WRITERS)),
    default="text",
    show_default=True,
    help="How to write the list.",
)
def command(format_name: str | None, report: str) -> None:
    """List the rules, with their severity in each profile."""
    deliver(_WRITERS[report](all_rules(format_name)), None)
