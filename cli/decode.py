"""`leadline decode`."""

import sys
from pathlib import Path

import click

from leadline.generators import decode, to_json
from leadline.reports.wording import inert
from leadline.validator.errors import DecodeError

from .inputs import read_input
from .options import OUTPUT_FILE, deliver, format_option


@click.command("decode")
@click.argument("file")
@format_option("Read as this format instead of detecting it.")
@click.option("--output", type=OUTPUT_FILE, help="Write the JSON here, not to standard output.")
def command(file: str, format_name: str | None, output: Path | None) -> None:
    """Write a file's values as JSON.

    Values out of range are kept, so that they can be repaired and encoded again. Exit status
    is 1 if part of FILE cannot be read. `leadline schema FORMAT` describes the JSON.
    """
    data, entry = read_input(file, format_name)
    try:
        model = decode(data, format=entry.name)
    except DecodeError as error:
        click.echo(inert(f"leadline: {file}: {error}; `leadline check` says more"), err=True)
        sys.exit(1)
    deliver(to_json(model), output, [file])
