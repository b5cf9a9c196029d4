"""On Windows, a job object. The system kills its processes when the process that holds it is gone."""

from __future__ import annotations

import ctypes
import subprocess
import sys
from collections.abc import Sequence
from ctypes import wintypes
from typing import Any

import psutil

assert sys.platform == "win32"

_EXTENDED_LIMITS = 9
_KILL_ON_CLOSE = 0x2000
_SUSPENDED = 0x4
_SET_QUOTA_AND_TERMINATE = 0x101

_kernel = ctypes.WinDLL("kernel32", use_last_error=True)
_kernel.CreateJobObjectW.restype = _kernel.OpenProcess.restype = wintypes.HANDLE


class _BasicLimits(ctypes.Structure):
    _fields_ = (
        ("times", ctypes.c_int64 * 2),
        ("flags", wintypes.DWORD),
        ("working_set", ctypes.c_size_t * 2),
        ("processes", wintypes.DWORD),
        ("affinity", ctypes.c_size_t),
        ("scheduling", wintypes.DWORD * 2),
    )


class _ExtendedLimits(ctypes.Structure):
    _fields_ = (("basic", _BasicLimits), ("io", ctypes.c_uint64 * 6), ("memory", ctypes.c_size_t * 4))


def _checked(result: int | None) -> int:
    if not result:
        raise ctypes.WinError(ctypes.get_last_error())
    return result


class Job:
    def __init__(self) -> None:
        self._job = wintypes.HANDLE(_checked(_kernel.CreateJobObjectW(None, None)))
        self._set_flags(_KILL_ON_CLOSE)

    def _set_flags(self, flags: int) -> None:
        limits = _ExtendedLimits(_BasicLimits(flags=flags))
        _checked(
            _kernel.SetInformationJobObject(self._job, _EXTENDED_LIMITS, ctypes.byref(limits), ctypes.sizeof(limits))
        )

    def start(self, words: Sequence[str], **settings: Any) -> subprocess.Popen[bytes]:
        """It is suspended until it is in the job: a venv's python.exe starts the real one at once."""
        process = subprocess.Popen(words, creationflags=_SUSPENDED, **settings)
        try:
            handle = wintypes.HANDLE(_checked(_kernel.OpenProcess(_SET_QUOTA_AND_TERMINATE, False, process.pid)))
            try:
                _checked(_kernel.AssignProcessToJobObject(self._job, handle))
            finally:
                _kernel.CloseHandle(handle)
            psutil.Process(process.pid).resume()
        except BaseException:
            process.kill()
            raise
        return process

    def kill_all(self) -> None:
        _checked(_kernel.TerminateJobObject(self._job, 1))

    def release(self) -> None:
        self._set_flags(0)
        _kernel.CloseHandle(self._job)
