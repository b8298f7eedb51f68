"""Running a Python program and measuring what it cost. Needs Linux or macOS."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass

_THREAD_LIMITS = ("OMP", "OPENBLAS", "MKL", "NUMBA")
# ru_maxrss is in bytes on macOS and in kilobytes on Linux.
_RSS_PER_MB = 1e6 if sys.platform == "darwin" else 1e6 / 1024


@dataclass(frozen=True)
class Cost:
    """Processor time includes the program's own children; memory is that of the largest."""

    wall_s: float
    cpu_s: float
    peak_mb: float


def measure(*arguments: object, one_thread: bool = True) -> Cost:
    """Run `python ARGUMENTS`, which must succeed."""
    limits = {f"{library}_NUM_THREADS": "1" for library in _THREAD_LIMITS}
    environment = {name: value for name, value in os.environ.items() if name not in limits}
    words = [sys.executable, *map(str, arguments)]
    began_s = time.perf_counter()
    child = subprocess.Popen(
        words, env=environment | (limits if one_thread else {}), stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, words)
    cpu_s = usage.ru_utime + usage.ru_stime
    return Cost(time.perf_counter() - began_s, cpu_s, usage.ru_maxrss / _RSS_PER_MB)


def quickest(*arguments: object, runs: int = 3, one_thread: bool = True) -> Cost:
    """The run least disturbed by whatever else the computer was doing."""
    costs = (measure(*arguments, one_thread=one_thread) for _ in range(runs))
    return min(costs, key=lambda cost: cost.wall_s)
