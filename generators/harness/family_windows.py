"""Starts a command so that it can be ended with all its descendants, on Windows."""

import ctypes
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from ctypes.wintypes import HANDLE
from typing import Any

import psutil

assert sys.platform == "win32"

_CREATE_SUSPENDED = 0x4
_PROCESS_TERMINATE_AND_SET_QUOTA = 0x101
_EXTENDED_LIMIT_INFORMATION = 9
_KILL_ON_JOB_CLOSE = 0x2000
_NO_ERROR_BOXES = 0x8003

_kernel = ctypes.WinDLL("kernel32", use_last_error=True)
_kernel.CreateJobObjectW.restype = _kernel.OpenProcess.restype = HANDLE


@contextmanager
def family(arguments: Sequence[str], **streams: Any) -> Iterator["subprocess.Popen[bytes]"]:
    """The command joins a job before it runs. The job ends with its handle, or with Leadline."""
    with ExitStack() as stack:
        job = stack.enter_context(_handle(_kernel.CreateJobObjectW(None, None)))
        limits = _job_limits()
        _require(
            _kernel.SetInformationJobObject(job, _EXTENDED_LIMIT_INFORMATION, limits, len(limits))
        )
        flags = _CREATE_SUSPENDED | subprocess.CREATE_NEW_PROCESS_GROUP
        process = subprocess.Popen(arguments, creationflags=flags, **streams)
        stack.callback(process.wait)
        stack.callback(process.kill)
        stack.callback(_kernel.TerminateJobObject, job, 1)
        with _handle(
            _kernel.OpenProcess(_PROCESS_TERMINATE_AND_SET_QUOTA, False, process.pid)
        ) as member:
            _require(_kernel.AssignProcessToJobObject(job, member))
        psutil.Process(process.pid).resume()
        yield process


@contextmanager
def quiet_crashes() -> Iterator[None]:
    """Keeps a command that crashes from waiting on a message box."""
    earlier = _kernel.SetErrorMode(_NO_ERROR_BOXES)
    try:
        yield
    finally:
        _kernel.SetErrorMode(earlier)


def _job_limits() -> bytes:
    """A JOBOBJECT_EXTENDED_LIMIT_INFORMATION. Its flags follow two 64-bit time limits."""
    size = 144 if ctypes.sizeof(HANDLE) == 8 else 112
    return (bytes(16) + _KILL_ON_JOB_CLOSE.to_bytes(4, "little")).ljust(size, b"\0")


@contextmanager
def _handle(value: int | None) -> Iterator[HANDLE]:
    _require(value)
    try:
        yield HANDLE(value)
    finally:
        _kernel.CloseHandle(HANDLE(value))


def _require(result: int | None) -> None:
    if not result:
        raise ctypes.WinError(ctypes.get_last_error())
