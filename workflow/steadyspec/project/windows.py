"""Two services of Windows that Python's own library does not offer."""

import ctypes
import sys
from ctypes import c_int64, c_size_t, c_uint32, c_uint64, c_void_p
from pathlib import Path

# The names and numbers are those of the Windows API.
_FILE_BASIC_INFO = 0
_JOB_OBJECT_EXTENDED_LIMIT_INFORMATION = 9
_JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE = 0x2000
_CURRENT_PROCESS = c_void_p(-1)
# Windows counts time in steps of 100 ns, from the year 1601.
_STEP_NS = 100
_STEPS_BEFORE_1970 = 116_444_736_000_000_000


class _FileBasicInfo(ctypes.Structure):
    _fields_ = (
        ("CreationTime", c_int64),
        ("LastAccessTime", c_int64),
        ("LastWriteTime", c_int64),
        ("ChangeTime", c_int64),
        ("FileAttributes", c_uint32),
    )


class _BasicLimits(ctypes.Structure):
    _fields_ = (
        ("UserTimeLimits", c_int64 * 2),
        ("LimitFlags", c_uint32),
        ("WorkingSetSizes", c_size_t * 2),
        ("ActiveProcessLimit", c_uint32),
        ("Affinity", c_size_t),
        ("Classes", c_uint32 * 2),
    )


class _ExtendedLimits(ctypes.Structure):
    _fields_ = (
        ("BasicLimitInformation", _BasicLimits),
        ("IoInfo", c_uint64 * 6),
        ("Memory", c_size_t * 4),
    )


if sys.platform == "win32":
    import msvcrt

    _kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    _kernel.CreateJobObjectW.restype = c_void_p

    def end_children_with_this_process() -> None:
        """Windows then ends every process that this one starts, however this one ends.

        They all belong to one "job object", which closes when this process is gone.
        """
        job = c_void_p(_kernel.CreateJobObjectW(None, None))
        limits = _ExtendedLimits()
        limits.BasicLimitInformation.LimitFlags = _JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
        kind = _JOB_OBJECT_EXTENDED_LIMIT_INFORMATION
        _check(
            _kernel.SetInformationJobObject(job, kind, ctypes.byref(limits), ctypes.sizeof(limits))
        )
        _check(_kernel.AssignProcessToJobObject(job, _CURRENT_PROCESS))

    def change_time_ns(path: Path) -> int:
        """When the file or its dates last changed. Here, ``st_ctime`` is when it was created."""
        info = _FileBasicInfo()
        with path.open("rb") as file:
            handle = c_void_p(msvcrt.get_osfhandle(file.fileno()))
            _check(
                _kernel.GetFileInformationByHandleEx(
                    handle, _FILE_BASIC_INFO, ctypes.byref(info), ctypes.sizeof(info)
                )
            )
        return (info.ChangeTime - _STEPS_BEFORE_1970) * _STEP_NS

    def _check(succeeded: int) -> None:
        if not succeeded:
            raise ctypes.WinError(ctypes.get_last_error())
