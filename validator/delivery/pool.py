"""Shares batches between this process and worker processes, each fed by a thread of its own.

Workers are fresh interpreters on every system. `multiprocessing` would import the main script
again in each, search the working directory (which may be the media) for modules, and give up
the whole pool when one worker dies.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from .work import Batch, Collect, Job, Outcomes, lost

_COMMAND = ("-P", "-m", f"{__package__}.worker")
_SECONDS_BETWEEN_STARTS = 0.02  # so that a short run on many cores does not start them all
_PIPE_FAILURES = (OSError, EOFError, pickle.UnpicklingError)


def share(
    job: Job, batches: Iterable[Batch], collect: Collect, worker_count: int, delay: float
) -> None:
    """Workers start only if work is left after `delay` seconds. None outlives the call."""
    waiting = deque(batches)
    workers = [
        _Worker(job, waiting, collect, delay + number * _SECONDS_BETWEEN_STARTS)
        for number in range(worker_count)
    ]
    try:
        for worker in workers:
            worker.start()
        while batch := _next_of(waiting):
            collect(batch, job.check(batch))
        for worker in workers:
            worker.wait_for_batch()
    finally:
        for worker in workers:
            worker.dismiss()


def _next_of(waiting: deque[Batch]) -> Batch | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


class _Worker(threading.Thread):
    """Takes a batch only when its process is ready, so a slow start never holds up the run."""

    def __init__(self, job: Job, waiting: deque[Batch], collect: Collect, delay: float) -> None:
        super().__init__(daemon=True)
        self._job = job
        self._waiting = waiting
        self._collect = collect
        self._delay = delay
        self._process: subprocess.Popen[bytes] | None = None
        self._launching = threading.Lock()
        self._busy = threading.Lock()
        self._dismissed = threading.Event()

    def run(self) -> None:
        if self._dismissed.wait(self._delay) or not self._waiting:
            return
        try:
            with suppress(*_PIPE_FAILURES):  # the others do the work of one that cannot start
                while self._work():
                    pass
        finally:
            self._close()

    def wait_for_batch(self) -> None:
        while not self._busy.acquire(timeout=0.2):  # Windows sees Ctrl-C only between waits
            pass
        self._busy.release()

    def dismiss(self) -> None:
        with self._launching:
            self._dismissed.set()
            if process := self._process:
                process.kill()
        if self.is_alive():
            self.join()

    def _work(self) -> bool:
        self._launch()
        with self._busy:
            if batch := _next_of(self._waiting):
                self._collect(batch, self._check(batch))
        return batch is not None

    def _check(self, batch: Batch) -> Outcomes:
        try:
            self._launch()
            outcomes: Outcomes = self._ask(batch)
        except _PIPE_FAILURES:
            self._close()
            if len(batch) == 1:
                return lost(batch, "the worker that checked it died, perhaps for lack of memory")
            return [self._check([stored])[0] for stored in batch]
        return outcomes

    def _launch(self) -> None:
        with self._launching:
            if self._dismissed.is_set():
                raise EOFError
            if self._process:
                return
            self._process = subprocess.Popen(
                [sys.executable, *_COMMAND],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            )
        self._ask(self._job)

    def _ask(self, request: Job | Batch) -> Any:
        if not (self._process and self._process.stdin and self._process.stdout):
            raise EOFError
        pickle.dump(request, self._process.stdin)
        self._process.stdin.flush()
        return pickle.load(self._process.stdout)

    def _close(self) -> None:
        if process := self._process:
            process.kill()
            process.wait()
            with suppress(OSError), process:  # leaving the block closes the pipes
                self._process = None
