"""Which column holds the times, and the sampling rate and the gaps that it shows."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from geohv.errors import RecordingError
from geohv.io.recordings.axes import axis_named
from geohv.io.recordings.text_file import TextFile

TIME_TITLE = re.compile(r"(?i)time|temp[os]|tiempo|waktu|zeit|^(t|s|secs?|seconds?|ms)(\W|_|$)")
_COUNTER_TITLE = re.compile(r"(?i)^(sample|index|row|no\b|nr?\b|count)")
#: Rows that must rise before an unnamed column is taken for time.
_RISING_ROWS = 20

_DAY_S = 86_400

#: Rounded times step unevenly, so a gap is a step well over all but the longest few.
_USUAL_STEP_QUANTILE = 0.99
_GAP_STEPS = 1.5

#: Times that stray from an even step by this share of a run would bend its frequencies.
_STRAY_SHARE = 0.01


def time_and_counters(text: TextFile) -> tuple[int | None, set[int]]:
    """The column of times, and all the columns that only count."""
    titles, columns = text.titles, text.glimpse()
    rising = set()
    for column, title in enumerate(titles):
        values = columns[column][np.isfinite(columns[column])]
        steps = np.diff(values)
        # Slow ground motion can rise for a long while, but never at an even step.
        even = len(steps) >= _RISING_ROWS and np.median(steps) > 0 and (steps >= 0).all()
        even = even and np.quantile(np.abs(steps / np.median(steps) - 1), 0.4) < 0.01
        named = TIME_TITLE.search(title) and (steps >= 0).mean() > 0.9 if len(steps) else False
        # A first column "n" beside three others numbers the samples, and is not north.
        free = not axis_named(title) or (title == "n" and column == 0 and len(titles) > 3)
        if free and (named or (even and column < 2 and len(titles) > 1)):
            rising.add(column)
    if "c" in text.kinds:
        return text.kinds.index("c"), rising
    timed = [column for column in sorted(rising) if not _COUNTER_TITLE.match(titles[column])]
    named_time = [column for column in timed if TIME_TITLE.search(titles[column])]
    return next(iter(named_time or timed[::-1]), None), rising


def motion_columns(text: TextFile) -> list[int]:
    """For formats that name channels by their order: the columns, less a clock put before them."""
    counters = time_and_counters(text)[1] if len(text.kinds) > 3 else set()
    return [i for i, kind in enumerate(text.kinds) if kind == "n" and i not in counters]


@dataclass
class Run:
    """Rows `first` up to `last`, whose times rise without a gap from `start` to `end`."""

    first: int
    last: int
    start: float
    end: float


class TimeColumn:
    """Sees the column a block at a time, and keeps only its runs."""

    def __init__(self, name: str, *, of_day: bool) -> None:
        self.runs: list[Run] = []
        self._name, self._of_day = name, of_day
        self._rows = 0
        self._gap: float | None = None

    def add(self, times: NDArray[np.float64]) -> None:
        """Take in the next rows."""
        rows = np.flatnonzero(np.isfinite(times) & (np.abs(times) < 1e20))
        rows, times, self._rows = rows + self._rows, times[rows], self._rows + len(times)
        if self.runs:
            rows = np.append(self.runs[-1].last - 1, rows)
            times = np.append(self.runs[-1].end, times)
        if self._of_day:
            times = np.unwrap(times, period=_DAY_S)
        steps = np.diff(times)
        if self._gap is None:
            if not (steps > 0).any():
                return
            usual = np.quantile(steps[steps > 0], _USUAL_STEP_QUANTILE, method="lower")
            self._gap = _GAP_STEPS * float(usual)
        breaks = np.flatnonzero((steps > self._gap) | (steps < 0) | (np.diff(rows) > 1)) + 1
        for first, last in pairwise([0, *breaks, len(times)]):
            self._check_even(times[first:last], self._gap)
            run = Run(int(rows[first]), int(rows[last - 1]) + 1, times[first], times[last - 1])
            if first == 0 and self.runs:
                run.first, run.start = self.runs[-1].first, self.runs.pop().start
            self.runs.append(run)

    def step(self) -> float | None:
        """The mean step between rows, in the column's own unit, gaps left out."""
        span = sum(run.end - run.start for run in self.runs)
        return float(span / sum(run.last - run.first - 1 for run in self.runs)) if span else None

    def _check_even(self, times: NDArray[np.float64], gap: float) -> None:
        stray = np.abs(times - np.linspace(times[0], times[-1], len(times))).max()
        if stray > max(2 * gap, _STRAY_SHARE * (times[-1] - times[0])):
            raise RecordingError(
                f'"{self._name}" is not sampled at an even step, by its time column. '
                "Resample it to one rate."
            )
