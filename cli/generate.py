"""`leadline generate`."""

import re
from pathlib import Path

import click

from leadline.reports.wording import inert
from leadline.validator.findings import plural

from .options import format_option

_SIZE = re.compile(r"(\d{1,15}(?:\.\d{1,9})?) ?(?:([kmgt])(i?))?b?", re.ASCII | re.IGNORECASE)
_COUNT = click.IntRange(min=0)


def _size(context: click.Context, option: click.Parameter, text: str | None) -> int | None:
    if text is None:
        return None
    match = _SIZE.fullmatch(text)
    if not match:
        raise click.BadParameter("expected a size, such as 5000, 100MB or 2GiB")
    power = " kmgt".index((match[2] or " ").lower())
    return int(float(match[1]) * (1024 if match[3] else 1000) ** power)


@click.command("generate")
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@format_option("Write this format only.")
@click.option("--valid", type=_COUNT, metavar="N", help="Draw N valid files per format.")
@click.option("--malformed", type=_COUNT, metavar="N", help="Draw N faulty files per format.")
@click.option("--rule", metavar="ID", help="Break only this rule, or the rules with this prefix.")
@click.option(
    "--seed", type=_COUNT, metavar="S", default=1, show_default=True, help="Of all draws."
)
@click.option("--size", metavar="SIZE", callback=_size, help="Stream a valid file, such as 100MB.")
def command(
    folder: Path,
    format_name: str | None,
    valid: int | None,
    malformed: int | None,
    rule: str | None,
    seed: int,
    size: int | None,
) -> None:
    """Write test files and a manifest of their known answers.

    Without --valid, --malformed or --size it writes the published corpus: named valid files,
    and a minimal file for each fault. Cases of the same format that an earlier run wrote in DIR
    are replaced. Nothing else is overwritten.
    """
    from leadline.generators.corpus import Request, generate

    entries = generate(folder, Request(format_name, rule, valid, malformed, size, seed))
    click.echo(inert(f"Wrote {plural(len(entries), 'case')}, listed in {folder / 'manifest.json'}"))
