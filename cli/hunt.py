"""`leadline hunt`."""

import secrets
import shlex
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from leadline.reports.wording import inert
from leadline.validator.findings import plural

from .conform import (
    DEFAULT_TIMEOUT,
    DEFAULT_TOLERANCE,
    SECONDS,
    TAKES_A_COMMAND,
    with_terms,
)
from .options import format_option
from .progress import progress_bar

if TYPE_CHECKING:
    from leadline.generators.harness.finds import Find
    from leadline.generators.harness.hunt import Hunt
    from leadline.generators.harness.trial import Terms

_MODE_FLAGS = {
    "read": [],
    "compare": ["--compare"],
    "partial": ["--partial"],
    "write": ["--writer"],
}


@click.command("hunt", context_settings=TAKES_A_COMMAND)
@format_option("The format of the cases.", required=True)
@click.option(
    "--budget",
    type=SECONDS,
    metavar="SECONDS",
    default=60,
    show_default=True,
    help="For searching and shrinking.",
)
@click.option("--seed", type=click.IntRange(min=0), metavar="S", help="[default: a new one]")
@click.option("--max-finds", type=click.IntRange(min=1), metavar="N", help="Stop after N finds.")
@click.option(
    "--output",
    "folder",
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    default="leadline-finds",
    show_default=True,
    help="Where finds are saved, beside earlier ones.",
)
@with_terms
def command(
    format_name: str,
    budget: float,
    seed: int | None,
    max_finds: int | None,
    folder: Path,
    words: tuple[str, ...],
    terms: "Terms",
    jobs: int,
) -> None:
    """Search for minimal files that break another reader or writer.

    COMMAND runs as for `conform`, on freshly drawn valid and malformed files. Each distinct crash,
    hang or wrong answer is shrunk and saved in DIR, which `conform --corpus DIR` replays.

    Exit status is 0 if nothing is found, 1 if something is, and 2 if the hunt cannot be run.
    """
    from leadline.generators.harness.finds import require_usable
    from leadline.generators.harness.hunt import Hunt, Request
    from leadline.generators.harness.process import Command

    seed = secrets.randbelow(10**9) if seed is None else seed
    require_usable(folder)
    hunt = Hunt(Command(words), terms, Request(format_name, budget, seed, max_finds))
    try:
        with progress_bar() as show:
            hunt.run(jobs, show)
    finally:  # an interrupt keeps what was found
        found = _save_and_show(hunt, folder, seed)
    click.echo(f"{plural(found, 'find')} in {plural(hunt.tried.total(), 'case')} (seed {seed})")
    if untried := hunt.rules - hunt.tried.keys():
        click.echo(f"The hunt ended with {len(untried)} of {len(hunt.rules)} rules untried.")
    if found:
        click.echo(inert(f"Replay with: {_replay(folder, terms, words)}"))
    sys.exit(1 if found else 0)


def _save_and_show(hunt: "Hunt", folder: Path, seed: int) -> int:
    from leadline.generators.harness.conform import score
    from leadline.generators.harness.finds import save
    from leadline.reports.scorecard import case_in_words

    finds = hunt.finds.distinct()
    for find, entry in zip(finds, save(folder, finds, seed), strict=True):
        case = score(entry, find.judgement, {}) | {"path": str(folder / entry.path)}
        label = "flaky" if find.is_flaky else "found"
        click.echo("\n".join(case_in_words(label, case, _remarks(find))))
    return len(finds)


def _remarks(find: "Find") -> Iterator[str]:
    size = plural(len(find.case.data), "byte")
    if find.is_flaky:
        yield f"{size}; the command did something else on the same file, so a replay may pass"
    else:
        yield size if find.is_shrunk else f"{size}; shrinking was cut short"


def _replay(folder: Path, terms: "Terms", words: tuple[str, ...]) -> str:
    line = ["leadline", "conform", "--corpus", str(folder), *_MODE_FLAGS[terms.mode]]
    if terms.structure_only:
        line.append("--structure-only")
    if terms.tolerance != DEFAULT_TOLERANCE:
        line.append(f"--tolerance={terms.tolerance}")
    if terms.timeout != DEFAULT_TIMEOUT:
        line.append(f"--timeout={terms.timeout:g}")
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return join([*line, "--", *words])
