"""`leadline roundtrip`."""

import sys

import click

from leadline.generators.codec import round_trip
from leadline.reports.wording import inert
from leadline.validator.delivery.walk import with_wildcards_expanded
from leadline.validator.errors import DecodeError, EncodeError, LeadlineError

from .inputs import read_input
from .options import format_option


@click.command("roundtrip")
@click.argument("paths", nargs=-1, required=True, metavar="FILE...")
@format_option("Read as this format instead of detecting it.")
def command(paths: tuple[str, ...], format_name: str | None) -> None:
    """Decode files to JSON, encode them again and compare.

    Exit status is 0 if every file comes back byte for byte, 1 if one differs or cannot be
    decoded, and otherwise 2 if one cannot be opened or recognised.
    """
    outcomes = set()
    for path in with_wildcards_expanded(paths):
        outcome, detail = _try(path, format_name)
        outcomes.add(outcome)
        click.echo(inert(f"{outcome:<10} {detail}"))
    sys.exit(1 if outcomes & {"differs", "broken"} else 2 if "unchecked" in outcomes else 0)


def _try(path: str, format_name: str | None) -> tuple[str, str]:
    try:
        difference = round_trip(*read_input(path, format_name))
    except (DecodeError, EncodeError) as error:
        return "broken", f"{path}: {error}"
    except LeadlineError as error:
        return "unchecked", str(error)
    if difference is None:
        return "identical", path
    offset, field, *both = difference
    original, written = (content.hex(" ") or "nothing" for content in both)
    return "differs", f"{path}: byte {offset}, {field}: was {original}, written {written}"
