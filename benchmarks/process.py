"""Running a Python program and measuring what it cost. Needs Linux or macOS."""

import os
import resource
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
    # A child starts with its parent's memory on its account, so a small process is its parent.
    words = [sys.executable, __file__, *map(str, arguments)]
    environment |= limits if one_thread else {}
    told = subprocess.run(words, env=environment, stdout=subprocess.PIPE, check=True).stdout
    return Cost(*map(float, told.split()))


def quickest(*arguments: object, runs: int = 3, one_thread: bool = True) -> Cost:
    """The run least disturbed by whatever else the computer was doing."""
    costs = (measure(*arguments, one_thread=one_thread) for _ in range(runs))
    return min(costs, key=lambda cost: cost.wall_s)


def _report(arguments: list[str]) -> None:
    began_s = time.perf_counter()
    subprocess.run([sys.executable, *arguments], stdout=subprocess.DEVNULL, check=True)
    wall_s = time.perf_counter() - began_s
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(wall_s, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / _RSS_PER_MB)


if __name__ == "__main__":
    _report(sys.argv[1:])
