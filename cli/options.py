"""Options and output that several commands share."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import click

from leadline.validator.atomic import refuse_to_overwrite, write_atomically
from leadline.validator.formats import FORMATS

_Command = TypeVar("_Command", bound=Callable[..., Any])

OUTPUT_FILE = click.Path(dir_okay=False, readable=False, path_type=Path)


def format_option(purpose: str, *, required: bool = False) -> Callable[[_Command], _Command]:
    choice = click.Choice(list(FORMATS), case_sensitive=False)
    return click.option("--format", "format_name", type=choice, required=required, help=purpose)


def deliver(content: str | bytes, output: Path | None, inputs: Iterable[str | Path] = ()) -> None:
    """Writes UTF-8 or bytes to a file, atomically, or to standard output if it is None or `-`."""
    data = content.encode("utf-8") if isinstance(content, str) else content
    if output is None or str(output) == "-":
        click.echo(data, nl=False)
    else:
        refuse_to_overwrite(output, inputs)
        write_atomically(output, data)
