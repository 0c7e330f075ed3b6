"""Draws from strategies outside a test, so that a seed gives the same value in any process.

Hypothesis's own generator mixes in constants from whichever modules are loaded. Its fuzzing
entry point does not: there every choice is read from the bytes that the caller supplies.
"""

import hashlib
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any, TypeVar

from hypothesis import HealthCheck, Phase, Verbosity, find, given, settings
from hypothesis.configuration import set_hypothesis_home_dir
from hypothesis.strategies import SearchStrategy

_Value = TypeVar("_Value")
_ENTROPY = 1 << 16

QUIET = settings(
    database=None,
    deadline=None,
    derandomize=False,
    suppress_health_check=list(HealthCheck),
    verbosity=Verbosity.quiet,
)


@contextmanager
def scratch_home() -> Iterator[None]:
    """Keeps Hypothesis from writing `.hypothesis`, and from advising on a test that is none."""
    with tempfile.TemporaryDirectory(prefix="leadline-") as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Generating overly large repr")
        set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            set_hypothesis_home_dir(None)


def simplest(strategy: SearchStrategy[_Value]) -> _Value:
    """The value that the strategy shrinks towards, which Hypothesis always tries first."""
    return find(strategy, lambda _: True, settings=settings(QUIET, phases=[Phase.generate]))


def sample(strategy: SearchStrategy[_Value], key: str) -> _Value:
    """A value that depends on `key` alone."""
    drawn: list[_Value] = []

    @QUIET
    @given(strategy)
    def keep(value: _Value) -> None:
        drawn.append(value)

    target: Any = keep
    for attempt in count():
        target.hypothesis.fuzz_one_input(
            hashlib.shake_128(f"{key}/{attempt}".encode()).digest(_ENTROPY)
        )
        if drawn or attempt == 100:
            break
    return drawn[0]
