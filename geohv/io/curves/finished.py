"""An H/V curve that another program computed, cleaned of what cannot be a value."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geohv.errors import RecordingError
from geohv.seismic.curve import AzimuthalCurves, Curve

#: Fewer points than this cannot show a peak and its two sides.
MIN_POINTS = 8

#: H/V outside these limits, at its median, is no H/V.
RATIO_LIMITS = (0.02, 50.0)

#: Frequencies and ratios outside these limits stand for "no value", or are damage.
_VALUE_LIMITS = (1e-6, 1e6)

Values = NDArray[np.float64]


@dataclass(frozen=True)
class FinishedCurve:
    """The curve, and what else its files say."""

    curve: Curve
    azimuthal: AzimuthalCurves | None = None
    #: The other program's own f0, and the standard deviation of its windows' peaks.
    f0_hz: float | None = None
    f0_sd_hz: float | None = None
    notes: tuple[str, ...] = ()


def usable(values: Values) -> NDArray[np.bool_]:
    """Which values can be frequencies or ratios. Programs write 0 or NaN where they have none."""
    return (values > _VALUE_LIMITS[0]) & (values < _VALUE_LIMITS[1])


def cleaned(name: str, frequency_hz: Values, hv: Values, sd_ln: Values | None = None) -> Curve:
    """The usable points, at rising frequencies."""
    kept = np.flatnonzero(usable(frequency_hz) & usable(hv))
    steps = np.sign(np.diff(frequency_hz[kept]))
    distinct = np.unique(frequency_hz[kept], return_index=True)[1]
    # A row or two out of place can be sorted. More are other curves, or no frequencies at all.
    turns = min((steps < 0).sum(), (steps > 0).sum())
    if turns > len(steps) / 10 or (turns and len(distinct) < len(kept) * 0.75):
        raise RecordingError(
            f'"{name}" has frequencies that rise and fall, as in several curves one after another. '
            "Give each curve a file, with frequency first."
        )
    kept = kept[distinct]
    if len(kept) < MIN_POINTS:
        raise RecordingError(
            f'"{name}" has {len(kept)} usable points; an H/V curve needs {MIN_POINTS}. '
            "Export it again."
        )
    frequency_hz, hv = frequency_hz[kept], hv[kept]
    if not RATIO_LIMITS[0] < np.median(hv) < RATIO_LIMITS[1]:
        raise RecordingError(
            f'"{name}" has values around {np.median(hv):.3g}, which no H/V curve has. '
            "Give the ratio itself, not a spectrum or a dispersion curve."
        )
    if sd_ln is None:
        return Curve(frequency_hz, hv)
    sd_ln = sd_ln[kept]
    known = (sd_ln > 0) & (sd_ln < np.log(_VALUE_LIMITS[1]))
    if known.mean() <= 0.5:  # one window, or a column left empty
        return Curve(frequency_hz, hv)
    return Curve(frequency_hz, hv, np.interp(frequency_hz, frequency_hz[known], sd_ln[known]))


def sd_between(low: Values, high: Values) -> Values:
    """The standard deviation in log of curves that lie one such deviation either side."""
    with np.errstate(all="ignore"):
        return np.asarray(np.log(high / low) / 2)


def sd_of_linear(mean: Values, sd: Values) -> Values:
    """The standard deviation in log of a lognormal value with this mean and deviation."""
    with np.errstate(all="ignore"):
        return np.asarray(np.sqrt(np.log1p((sd / mean) ** 2)))


def with_own_f0(curve: Curve, f0_hz: float | None, sd_hz: float | None, name: str) -> FinishedCurve:
    """The curve with its file's f0, which must lie on it."""
    if not f0_hz or f0_hz < 0:
        return FinishedCurve(curve)
    # The header and the rows are rounded separately.
    if not curve.frequency_hz[0] * 0.999 <= f0_hz <= curve.frequency_hz[-1] * 1.001:
        raise RecordingError(
            f'"{name}" gives f0 as {f0_hz:g} Hz, but its curve runs from '
            f"{curve.frequency_hz[0]:g} to {curve.frequency_hz[-1]:g} Hz. "
            "It was cut short or edited: export it again."
        )
    return FinishedCurve(curve, f0_hz=f0_hz, f0_sd_hz=sd_hz if sd_hz and sd_hz > 0 else None)


def window_count(number: float | None) -> int | None:
    """A header's number of windows, if it can be one."""
    return int(number) if number is not None and 1 <= number < _VALUE_LIMITS[1] else None


def by_azimuth(frequency_hz: Values, azimuth_deg: Values, hv: Values) -> AzimuthalCurves | None:
    """Curves of the shape (azimuths, frequencies), with each axis once and no empty frequency."""
    axes_deg, rows = np.unique(np.round(azimuth_deg % 180, 6) % 180, return_index=True)
    whole = np.flatnonzero(usable(frequency_hz) & usable(hv[rows]).all(axis=0))
    whole = whole[np.unique(frequency_hz[whole], return_index=True)[1]]
    if len(rows) < 2 or len(whole) < MIN_POINTS:
        return None
    return AzimuthalCurves(frequency_hz[whole], axes_deg, hv[rows][:, whole])
