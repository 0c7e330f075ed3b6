"""`leadline encode`."""

from pathlib import Path

import click

from leadline.generators import encode
from leadline.validator.documents import from_json

from .inputs import read_whole
from .options import OUTPUT_FILE, deliver


@click.command("encode")
@click.argument("json_file", metavar="JSON")
@click.option("--output", type=OUTPUT_FILE, required=True, help="The file to write, or `-`.")
@click.option("--allow-errors", is_flag=True, help="Write values that break a rule, if they fit.")
def command(json_file: str, output: Path, allow_errors: bool) -> None:
    """Write the file that decoded JSON describes.

    Sizes, counts and checksums are computed. A value that does not fit its field, or that would
    be an error, is refused with its JSON path and exit status 2.
    """
    _, model = from_json(read_whole(json_file), json_file)
    deliver(encode(model, allow_errors=allow_errors), output, [json_file])
