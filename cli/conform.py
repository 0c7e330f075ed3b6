"""`leadline conform`, and the options that it shares with `hunt`."""

import math
import sys
from collections.abc import Callable
from dataclasses import asdict
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from leadline.validator.atomic import refuse_to_overwrite, require_writable
from leadline.validator.delivery.gate import usable_cores

from .options import OUTPUT_FILE, deliver, format_option
from .progress import progress_bar

if TYPE_CHECKING:
    from leadline.generators.harness.trial import Mode, Terms

DEFAULT_TOLERANCE = 2e-7  # forgives a value that passed through single precision
DEFAULT_TIMEOUT = 10.0
TAKES_A_COMMAND = {"allow_interspersed_args": False}


class _Amount(click.FloatRange):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        amount = super().convert(value, param, ctx)
        return (
            amount if math.isfinite(amount) else self.fail("expected a finite number", param, ctx)
        )


SECONDS = _Amount(min=0, min_open=True)

_SHARED = (
    click.argument("words", metavar="-- COMMAND...", nargs=-1, required=True),
    click.option(
        "--structure-only", is_flag=True, help="Demand rejection for structure rules only."
    ),
    click.option("--compare", is_flag=True, help="Compare the JSON that the reader prints."),
    click.option("--partial", is_flag=True, help="Like --compare, but members may be left out."),
    click.option("--writer", is_flag=True, help="Hand over decoded JSON; check what is written."),
    click.option(
        "--tolerance",
        type=_Amount(min=0),
        metavar="RATIO",
        default=DEFAULT_TOLERANCE,
        show_default=True,
        help="Relative, for real numbers that are compared.",
    ),
    click.option(
        "--timeout",
        type=SECONDS,
        metavar="SECONDS",
        default=DEFAULT_TIMEOUT,
        show_default=True,
        help="For each case.",
    ),
    click.option(
        "--jobs",
        type=click.IntRange(min=1),
        metavar="N",
        default=usable_cores,
        help="Cases at a time.  [default: one per core]",
    ),
)


def with_terms(function: Callable[..., None]) -> Callable[..., None]:
    """Adds the shared options. The function gets `words`, `jobs`, and the rest as `terms`."""

    @wraps(function)
    def gathered(compare: bool, partial: bool, writer: bool, **options: Any) -> None:
        from leadline.generators.harness.trial import Terms

        rest = {name: options.pop(name) for name in ("structure_only", "tolerance", "timeout")}
        if writer and (compare or partial or rest["structure_only"]):
            raise click.UsageError("--compare, --partial and --structure-only are not for a writer")
        mode: Mode = (
            "write" if writer else "partial" if partial else "compare" if compare else "read"
        )
        function(terms=Terms(mode, **rest), **options)

    decorated: Callable[..., None] = gathered
    for option in reversed(_SHARED):
        decorated = option(decorated)
    return decorated


@click.command("conform", context_settings=TAKES_A_COMMAND)
@click.option(
    "--corpus",
    "folder",
    metavar="DIR",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Written by `generate` or `hunt`.  [default: the shipped corpus]",
)
@format_option("Run the cases of this format only.")
@click.option("--case", "patterns", metavar="GLOB", multiple=True, help="Run matching paths only.")
@with_terms
@click.option("--known-failures", "known_file", type=OUTPUT_FILE, help="Cases that may fail.")
@click.option("--update-known-failures", "update", is_flag=True, help="Write that file anew.")
@click.option(
    "--report",
    type=click.Choice(["text", "json", "junit"]),
    default="text",
    help="The scorecard's form.",
)
@click.option("--output", type=OUTPUT_FILE, help="Write the scorecard to this file.")
def command(
    folder: Path | None,
    format_name: str | None,
    patterns: tuple[str, ...],
    words: tuple[str, ...],
    terms: "Terms",
    jobs: int,
    known_file: Path | None,
    update: bool,
    report: str,
    output: Path | None,
) -> None:
    """Score another reader or writer on the corpus.

    COMMAND runs once for each case, without a shell. {} stands for the case's path; without it,
    the case is standard input. Exit 0 accepts the case and another status rejects it. Output is
    taken from standard output, or from the path that {output} stands for.

    Exit status is 0 if every case passes or is a known failure, 1 if one fails or the known
    failures are out of date, and 2 if the cases cannot be run.
    """
    from leadline.generators.harness import known as known_failures
    from leadline.generators.harness.conform import Corpus, judge_all, score
    from leadline.generators.harness.process import Command
    from leadline.generators.manifest import shipped_corpus
    from leadline.reports import scorecard

    if update and known_file is None:
        raise click.UsageError("--update-known-failures needs --known-failures FILE")
    corpus = Corpus(folder or shipped_corpus())
    entries = corpus.select(format_name, patterns, terms)
    subjects = [corpus.subject(entry, terms) for entry in entries]
    report_file = None if str(output) == "-" else output
    if report_file:
        refuse_to_overwrite(report_file, [*corpus.files(), *words, *filter(None, [known_file])])
    require_writable(filter(None, (report_file, known_file if update else None)))
    known: known_failures.Known = {}
    if known_file and (known_file.exists() or not update):
        known = known_failures.read_known(known_file)

    with progress_bar() as show:
        judgements = judge_all(Command(words), subjects, terms, jobs, show)
    judged = list(zip(entries, judgements, strict=True))
    if known_file and update:
        failures = {entry.path: judgement.failure for entry, judgement in judged}
        known = known_failures.updated(known, failures, corpus.cases)
        known_failures.write_known(known_file, known)
    card = scorecard.scorecard(
        {"command": words, **asdict(terms)},
        [score(entry, judgement, known) for entry, judgement in judged],
        [path for path in known if path not in corpus.cases],
    )
    deliver(scorecard.render(report, card), report_file)
    if report_file:
        click.echo(scorecard.totals_in_words(card), err=True)
    sys.exit(1 if card["verdict"] == "fail" else 0)
