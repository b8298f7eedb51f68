"""Which column of a curve is its axis and, where there are no titles, which are the rest."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geohv.io.curves import titles as title
from geohv.io.curves.finished import RATIO_LIMITS, Values
from geohv.io.curves.table import CurveTable

#: The share of rows in which a rule must hold.
_MOST = 0.9
#: Periods that step evenly past this are the seconds of a recording.
_LONGEST_PERIOD_S = 20.0


@dataclass(frozen=True)
class Axis:
    """The columns of frequency or period. The first is the one to use."""

    columns: list[int]
    is_period: bool

    def frequency_hz(self, table: CurveTable) -> Values:
        """The first column, as frequencies."""
        values = table.values[self.columns[0]]
        return np.asarray(1 / values.clip(1e-12) if self.is_period else values)


def titled_axis(table: CurveTable) -> Axis | None:
    """The axis, if a title names it. Seconds against a ratio are a period."""
    titles = table.titles
    if not titles:
        return None
    named = [
        i for i, text in enumerate(titles) if title.is_frequency(text) or title.is_period(text)
    ]
    if not named and len(titles) > 1:
        named = [
            i for i in (0, 1) if title.is_in_hertz(titles[i]) and runs_one_way(table.values[i])
        ]
    seconds = [i for i, text in enumerate(titles) if title.may_be_period(text) and i not in named]
    if named:
        return Axis(named + seconds, title.is_period(titles[named[0]]))
    periods = [i for i in seconds if _holds_periods(table, i)]
    # A ratio may be followed over time too, but then at even steps.
    if not periods and title.is_in_seconds(titles[0]) and any(map(title.is_ratio, titles[1:2])):
        periods = [] if steps_evenly(table.values[0]) else [0]
    return Axis(periods, True) if periods else None


def _holds_periods(table: CurveTable, index: int) -> bool:
    """As opposed to the times of a recording, which step evenly beside values that cross zero."""
    others = [i for i in range(len(table.titles)) if i != index]
    if any(title.is_ratio(table.titles[i]) for i in others):
        return True
    seconds = table.values[index]
    if not others or (table.values < 0).any() or not runs_one_way(seconds):
        return False
    brief = np.nanmax(seconds) <= _LONGEST_PERIOD_S and title.is_amplitude(table.titles[others[0]])
    return is_ratio_like(table.values[others[0]]) and (
        not steps_evenly(seconds) or (brief and _is_smooth(table.values[others[0]]))
    )


@dataclass(frozen=True)
class Untitled:
    """The meaning of columns by their order and their values."""

    frequency_hz: Values
    hv: Values
    bounds: tuple[Values, Values] | None
    #: Columns that were not understood.
    spare: int
    notes: tuple[str, ...]


def untitled_roles(table: CurveTable) -> Untitled:
    """Frequency and perhaps period, then H/V and its bounds, after any column of row numbers."""
    columns = list(table.values)
    if len(columns) > 2 and (np.diff(columns[0]) == 1).all() and (np.diff(columns[1]) > 0).all():
        del columns[0]
    axis = columns.pop(0)
    notes: tuple[str, ...] = ()
    first_title = table.heading.partition(")")[0].partition("]")[0]
    if len(columns) > 1 and _mostly(np.abs(axis * columns[0] - 1) < 0.05, axis, columns[0]):
        other = columns.pop(0)
        # Curves end at 10 Hz or above, and few begin at 0.05 Hz or under.
        swap = np.nanmax(axis) <= min(10, np.nanmax(other) / 2)
        axis = other if swap else axis
        which = "second" if swap else "first"
        notes = (f"Of the curve's untitled frequency and period, the {which} was taken as Hz.",)
    elif title.is_period(first_title) or ("(" in first_title and title.may_be_period(first_title)):
        axis = 1 / axis.clip(1e-12)
    return Untitled(axis, *_with_bounds(axis, columns), notes)


def _with_bounds(
    axis: Values, columns: list[Values]
) -> tuple[Values, tuple[Values, Values] | None, int]:
    """The mean is the one of three that lies between the others."""
    if len(columns) == 3:
        if _mostly((columns[1] <= columns[0]) & (columns[0] <= columns[2]), *columns):
            return columns[0], (columns[1], columns[2]), 0
        whole = np.isfinite(columns).all(axis=0)
        low, mean, high = sorted(columns, key=lambda column: column[whole].sum())
        # The channels of a recording, each around its own offset, do not rise and fall together.
        together = not steps_evenly(axis) or _mostly(np.diff(low) * np.diff(high) >= 0, low[1:])
        if together and _mostly((low <= mean) & (mean <= high), *columns):
            return mean, (low, high), 0
    return columns[0], None, len(columns) - 1


def _mostly(holds: NDArray[np.bool_], *columns: Values) -> bool:
    known = np.isfinite(columns).all(axis=0)
    return bool(known.any() and holds[known].mean() > _MOST)


def runs_one_way(values: Values) -> bool:
    """Whether nearly all steps rise, or nearly all fall."""
    steps = np.diff(values[np.isfinite(values)])
    return bool(len(steps) and max((steps > 0).mean(), (steps < 0).mean()) > _MOST)


def steps_evenly(values: Values) -> bool:
    """Whether the last steps are about as long as the first, whatever their jitter."""
    steps = np.abs(np.diff(values[np.isfinite(values)]))
    if len(steps) < 4:
        return True
    short, long = sorted(np.median(part) for part in np.array_split(steps, 4)[::3])
    return bool(long <= 1.5 * short or short == 0)


def is_ratio_like(values: Values) -> bool:
    """Whether the values are as large as H/V is."""
    known = values[np.isfinite(values)]
    return bool(len(known) and RATIO_LIMITS[0] < np.median(known) < RATIO_LIMITS[1])


def _is_smooth(values: Values) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    return bool(len(steps) > 1 and (steps[1:] * steps[:-1] < 0).mean() < 0.1)
