"""How cost grows with the length of recordings, their number and the cores."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from benchmarks.process import Cost, measure
from benchmarks.recordings import write_survey


def _analyse(table: Path, jobs: int = 1, *, again: bool = False) -> Cost:
    output = table.parent / "scale"
    if not again:
        shutil.rmtree(output, ignore_errors=True)
    return measure("-m", "geohv", "analyse", table, "-o", output, "--jobs", jobs, one_thread=False)


def run(folder: Path) -> Iterator[str]:
    """With the default settings, directivity included."""
    start_s = min(_analyse(write_survey(folder, 1)).wall_s for _ in range(3))
    yield f"one station, whole process: {start_s:.1f} s"

    short, long = (_analyse(write_survey(folder, 1, hours, 250)) for hours in (7, 72))
    growth = (long.wall_s - start_s) / 72 / ((short.wall_s - start_s) / 7)
    yield (
        f"72 hours at 250 Hz: {long.wall_s:.1f} s and {long.peak_mb:.0f} MB; each hour costs "
        f"{growth:.2f}× what it does in 7 hours"
    )

    few, table = _analyse(write_survey(folder, 100)), write_survey(folder, 1000)
    many = _analyse(table)
    yield (
        f"1,000 one-hour stations: {many.wall_s:.1f} s and {many.peak_mb:.0f} MB; each costs "
        f"{(many.wall_s - start_s) / 10 / (few.wall_s - start_s):.2f}× what it does among 100"
    )
    yield f"from the cache: {many.wall_s / _analyse(table, again=True).wall_s:.1f}× as fast"
    # A shared machine changes pace over minutes, so each ratio is of two runs in a row.
    low, middle, high = sorted(
        _analyse(table).wall_s / _analyse(table, jobs=2).wall_s for _ in range(3)
    )
    yield f"on two cores: {middle:.2f}× as fast; three pairs of runs gave {low:.2f} to {high:.2f}"

    demo = measure("-m", "geohv", "demo", "-o", folder / "demo", one_thread=False)
    yield f"demo: {demo.cpu_s:.0f} s of processor time, {demo.peak_mb:.0f} MB"
