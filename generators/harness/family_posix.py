"""Starts a command so that it can be ended with all its descendants, on POSIX."""

import os
import resource
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import psutil

assert sys.platform != "win32"

_MOST_SWEEPS = 100


@contextmanager
def family(arguments: Sequence[str], **streams: Any) -> Iterator["subprocess.Popen[bytes]"]:
    """A daemon leaves the process group, but still has the mark in its environment."""
    mark = f"LEADLINE_CASE_{os.urandom(8).hex()}"
    seen = set(psutil.pids())
    process = subprocess.Popen(
        arguments, env={**os.environ, mark: "1"}, start_new_session=True, **streams
    )
    try:
        yield process
    finally:
        _kill_marked(mark, seen)  # first, while children can be found through their parents
        with suppress(ProcessLookupError, PermissionError):  # macOS refuses for a group of zombies
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.wait()
        for _ in range(_MOST_SWEEPS):
            if not _kill_marked(mark, seen):
                break


def _kill_marked(mark: str, seen: set[int]) -> bool:
    """Kills the marked among the processes not yet seen, and tells whether there were any."""
    doomed: list[psutil.Process] = []
    for pid in set(psutil.pids()) - seen:
        with suppress(psutil.Error, OSError):
            process = psutil.Process(pid)
            if mark in process.environ():
                doomed += [process, *process.children(recursive=True)]
    for process in doomed:
        seen.add(process.pid)
        with suppress(psutil.Error):
            process.kill()
    return bool(doomed)


@contextmanager
def quiet_crashes() -> Iterator[None]:
    """Keeps commands from leaving a core file in the working directory."""
    limits = resource.getrlimit(resource.RLIMIT_CORE)
    resource.setrlimit(resource.RLIMIT_CORE, (0, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_CORE, limits)
