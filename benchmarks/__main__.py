"""Prints the tables of `docs/performance.md`, and exits with 1 if a target is missed."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from .timing import Command, measure, side_by_side

_ROOT = Path(__file__).resolve().parent.parent
_LEADLINE = Path(sys.executable).with_name("leadline")
_MOST_MEGABYTES = 250
_MOST_GROWTH = 5.0  # for four times the input

Row = tuple[bool, list[str]]


class Race(NamedTuple):
    input: str
    title: str
    baseline: str
    least_speed: float  # as a multiple of the baseline's


_RACES = (
    Race("gsf_pings", "GSF, 600 MB of pings and attitude", "libgsf", 2),
    Race("gsf_intensity", "GSF, 900 MB of pings with intensity series", "libgsf", 1),
    Race("gsf_attitude", "GSF, 120 MB of pings and tiny attitude records", "libgsf", 6),
    Race("rep_positions", "REP, 2 million positions", "pandas_rep", 1),
    Race("sam", "SAM, 1 million records", "pandas_sam", 1),
    Race("cdf", "CDF, 1 GB", "read", 0.25),
    Race("df047", "DF-047, 2,000 images of 250 KB", "read", 0.25),
)
_HARD_INPUTS = (
    ("gsf_all_faulty", "GSF, 30 MB, every record faulty", 1),
    ("gsf_noise", "GSF, 30 MB, mostly noise", 1),
    ("rep_all_faulty", "REP, 100,000 lines, every one faulty", 1),
    ("rep_no_two_alike", "REP, 100,000 lines, no two of one shape", 0),
)
_SMALL_FILES = (
    ("GSF", "gsf/GSF3_08_test_file.gsf", 2),
    ("CDF", "cdf/valid/minimal.cdf", 2),
    ("DF-047", "df047/valid/all-sections/LDL_POL001_NOW.DF047", 2),
    ("REP", "rep/boat1.rep", 3),
    ("SAM", "sam/valid/minimal.txt", 3),
)


def _check(*arguments: str | Path, jobs: int = 1) -> Command:
    return [_LEADLINE, "check", "--no-config", "--jobs", str(jobs), *arguments]


@contextmanager
def _built(name: str, factor: float, options: argparse.Namespace) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="leadline-", dir=options.scratch) as folder:
        path, scale = Path(folder, name), str(factor * options.scale)
        command = [sys.executable, "-m", "benchmarks.inputs", name, path, scale, options.samples]
        subprocess.run(command, cwd=_ROOT, check=True)
        os.sync()  # or writing the input back would compete with the runs
        yield path


def speed(options: argparse.Namespace) -> Iterator[Row]:
    """Input | Baseline | Its time | Leadline | Speed | Target | Memory | At 10 times the size"""
    for race in _RACES:
        with _built(race.input, 1, options) as path:
            baseline = [sys.executable, _ROOT / "benchmarks/baselines.py", race.baseline, path]
            theirs, ours = side_by_side([baseline, _check(path)], options.rounds)
        with _built(race.input, 10, options) as path:
            large = measure(_check(path))
        ratio = theirs.seconds / ours.seconds
        met = ratio >= race.least_speed and max(ours.megabytes, large.megabytes) < _MOST_MEGABYTES
        times = [f"{timing.seconds:.2f} s" for timing in (theirs, ours)]
        ratios = [f"{ratio:.2f}x", f"{race.least_speed}x"]
        memory = [f"{ours.megabytes:.0f} MB", f"{large.seconds:.1f} s, {large.megabytes:.0f} MB"]
        yield met, [race.title, race.baseline.partition("_")[0], *times, *ratios, *memory]


def growth(options: argparse.Namespace) -> Iterator[Row]:
    """Input | Time | At 4 times the size | Growth | Peak memory"""
    for name, title, status in _HARD_INPUTS:
        with _built(name, 1, options) as small, _built(name, 4, options) as large:
            first, second = side_by_side([_check(small), _check(large)], options.rounds, status)
        ratio = second.seconds / first.seconds
        times = [f"{first.seconds:.2f} s", f"{second.seconds:.2f} s"]
        met = ratio <= _MOST_GROWTH and second.megabytes < _MOST_MEGABYTES
        yield met, [title, *times, f"{ratio:.1f}x", f"{second.megabytes:.0f} MB"]


def start(options: argparse.Namespace) -> Iterator[Row]:
    """One small file | `import numpy` | Leadline | Time | Limit"""
    for title, name, limit in _SMALL_FILES:
        path = (_ROOT / "corpus" if "/valid/" in name else options.samples) / name
        commands = [[sys.executable, "-c", "import numpy"], _check(path)]
        theirs, ours = side_by_side(commands, 5 * options.rounds)
        ratio = ours.seconds / theirs.seconds
        times = [f"{1000 * timing.seconds:.0f} ms" for timing in (theirs, ours)]
        yield ratio <= limit, [title, *times, f"{ratio:.2f}x", f"{limit}x"]


def jobs(options: argparse.Namespace) -> Iterator[Row]:
    """Input | One job | Two jobs | Speed | Target"""
    for name, factor, copies, title in (
        ("gsf_pings", 1 / 20, 100, "100 GSF files of 30 MB"),
        ("rep_positions", 1 / 40, 200, "200 REP files of 50,000 positions"),
    ):
        with _built(name, factor, options) as path:
            for number in range(1, copies):
                shutil.copyfile(path, path.with_name(f"copy-{number}"))
            os.sync()
            commands = [_check(path.parent, jobs=count) for count in (1, 2)]
            one, two = side_by_side(commands, options.rounds)
        ratio = one.seconds / two.seconds
        yield (
            ratio >= 1.6,
            [title, f"{one.seconds:.2f} s", f"{two.seconds:.2f} s", f"{ratio:.2f}x", "1.6x"],
        )


def main() -> int:
    tables = {table.__name__: table for table in (speed, growth, start, jobs)}
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", choices=tables, action="append", help="print this table only")
    parser.add_argument("--rounds", type=int, default=5, help="runs of each process")
    parser.add_argument("--scale", type=float, default=1, help="multiplies every input's size")
    parser.add_argument("--scratch", type=Path, help="a folder with 11 GB free")
    parser.add_argument("--samples", type=Path, default=_ROOT.parent / "shared/samples")
    options = parser.parse_args()
    options.samples = options.samples.resolve()
    if not options.samples.is_dir():
        parser.error(f"{options.samples} is absent; docs/performance.md lists the files it needs")
    missed = 0
    for name in options.only or tables:
        heading = tables[name].__doc__ or ""
        print(f"\n| {heading} |\n|{'---|' * (heading.count('|') + 1)}")
        for met, cells in tables[name](options):
            missed += not met
            print(f"| {' | '.join(cells)} |{'' if met else ' MISSED'}", flush=True)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
