"""The maps of thickness and Vs30: the law on the f0 map, bent through what was measured."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from geohv.arrays import Floats
from geohv.deferred import gpd
from geohv.errors import InputError
from geohv.io.record import SurfaceEntry
from geohv.publish.products import Keep
from geohv.site.estimates import THICKEST_M, Estimate, SiteLaw
from geohv.spatial.fields.honouring import Measured, honoured
from geohv.spatial.fields.side_fields import kriged_factor, spread_out
from geohv.spatial.fields.unit_statistics import unit_statistics
from geohv.spatial.fields.validation import Validation
from geohv.spatial.interpolation.domain import HIGHEST_HZ
from geohv.spatial.interpolation.frame import Frame
from geohv.spatial.positions.point_arrays import coordinates, numbers
from geohv.spatial.rasters.bands import Bands, Values
from geohv.survey.surfaces.interpolation import Interpolated, Points

#: A measured value bends the map over this share of a station's reach: about one spacing of the
#: stations. An updated law has already carried it that far, and to count it again there made
#: intervals too narrow at hidden real sites. Our choices.
_BEND_REACH, _UPDATED_BEND_REACH = 0.5, 0.15
#: The share of a map from which its note says that the law is extrapolated there.
_WORTH_TELLING = 0.01

_INTERVAL = "The 90 % interval is for the true value: it holds the errors of both {} and the law."
_WITHOUT_LAW = "The interval covers interpolation only: the law's own error is unknown."


@dataclass(frozen=True)
class Derived:
    """A map that follows from that of f0."""

    field: Interpolated
    #: Each cell's correlation between its error and that of f0.
    with_f0: Values


def follows_f0(frame: Frame, mapped: gpd.GeoDataFrame, points: Points) -> bool:
    """Whether a quantity is taken from the f0 map, and not interpolated from its own values.

    A method, transform or variogram that the user set is meant for each quantity's own values.
    """
    settings = frame.settings
    if not settings.chooses_model or settings.transform != "auto" or points.measured.all():
        return False
    # Where boreholes far outnumber the peaks, it is they that show the shape.
    return bool(len(points.ids) <= 3 * (numbers(mapped, "f0_hz") > 0).sum())


@dataclass(frozen=True)
class PeakRatios:
    """Where the stations with a peak are, and fd/f0 at each."""

    xy: Floats
    ratio: Floats
    #: No map of fd goes past this, as none of f0 does: thin cover has no layer above it.
    highest_hz: float


def peak_ratios(mapped: gpd.GeoDataFrame) -> PeakRatios:
    """Of the stations on the maps."""
    peaked = mapped[numbers(mapped, "f0_hz") > 0]
    f0_hz = numbers(peaked, "f0_hz")
    fd_hz = np.fmax(numbers(peaked, "fd_hz"), f0_hz)
    return PeakRatios(coordinates(peaked), fd_hz / f0_hz, float(fd_hz.max(initial=HIGHEST_HZ)))


def derive(
    frame: Frame,
    f0: Interpolated,
    law: SiteLaw,
    points: Points,
    ratios: PeakRatios,
    keep: Keep,
) -> Derived:
    """`points` are the quantity's own values."""
    filled = np.isfinite(f0.bands.estimate)
    xy, frequency, notes = frame.lattice(filled).sites().xy, f0.bands[filled], []
    several_peaks = law.law.frequency == "fd" and (ratios.ratio > 1).any()
    if several_peaks and (ratio := keep(kriged_factor, ratios.xy, ratios.ratio, xy)):
        frequency = Bands(*np.minimum(_rows(_times(frequency, ratio)), ratios.highest_hz))
        notes.append(
            "Its law takes the highest peak: the f0 map times the stations' interpolated fd/f0, "
            "whose error is in the interval but not in the validation."
        )
    names = np.array([None, *frame.unit_numbers], dtype=object)
    found = law.estimate(xy, _rows(frequency), unit=names[frame.units[filled]])
    if np.isnan(found.value).all():
        raise InputError(f"The law ({law.formula}) gives no value on the f0 map. Check it, and f0.")
    if np.isnan(found.value).any():
        limit = f", or over {THICKEST_M / 1000:g} km" * (law.target == "thickness")
        notes.append(f"Cells are blank where the law gives nothing{limit}.")
    if (beyond := float(found.outside.mean())) >= _WORTH_TELLING:
        notes.append(f"Over {beyond:.0%} of it, the law is used beyond the range of its data.")
    bands = Bands(*np.full((3, *filled.shape), np.nan, np.float32))
    bands[filled] = Bands(found.value, *found.interval())
    with_f0 = np.zeros(filled.shape, np.float32)
    with_f0[filled] = found.with_frequency()
    if points.measured.any():
        bands = _bent(frame, bands, points, law)
        notes.append("It is bent through each measured value.")
    entry = _entry(f0, law, bands, len(points.ids), notes)
    if law.target == "thickness" and f0.rock is not None:
        bands[f0.rock] = Bands(*np.zeros((3, 1)))
        drilled = points.measured & (points.samples.values > 0)
        overruled = np.flatnonzero(drilled & frame.on_rock(points.samples.sites.xy))
        entry = entry.changed(on_rock=[points.ids[point] for point in overruled])
    units = unit_statistics(frame, law.target, bands.estimate, points.samples)
    return Derived(Interpolated(bands, frame.grid, entry, units, rock=f0.rock), with_f0)


def with_law_error(
    frame: Frame, found: Interpolated, points: Points, law: SiteLaw | None
) -> Interpolated:
    """For a map of a law's own values. Neighbours share its error, so averaging leaves it whole."""
    known = np.isfinite(points.law_sd_ln)
    if points.measured.all():
        return found
    if not known.any():
        return replace(found, entry=found.entry.changed(interval_note=_WITHOUT_LAW))
    bands = Bands(*np.array(_rows(found.bands), dtype=np.float32))
    filled = bands.estimate > 0
    cells, xy = frame.lattice(filled).sites().xy, points.samples.sites.xy
    bands[filled] = bands[filled].widened(spread_out(xy[known], points.law_sd_ln[known], cells))
    bands = _bent(frame, bands, points, law)
    entry = found.entry.changed(
        interval_note=_INTERVAL.format("the interpolation"), range=list(bands[filled].usual_range())
    )
    return replace(found, bands=bands, entry=entry)


def _bent(frame: Frame, bands: Bands, points: Points, law: SiteLaw | None) -> Bands:
    own = points.samples[points.measured]
    measured = Measured(own.sites.xy, own.values, own.sd_ln)
    # Bare rock stays bare, even beside a borehole.
    bare = bands.high == 0
    covered = Bands(*np.where(bare, np.float32(np.nan), _rows(bands).astype(np.float32)))
    share = _UPDATED_BEND_REACH if law and law.updated else _BEND_REACH
    bent = honoured(covered, frame.grid, measured, share * frame.reach_m)
    bent[bare] = bands[bare]
    return bent


def _entry(
    f0: Interpolated, law: SiteLaw, bands: Bands, count: int, notes: list[str]
) -> SurfaceEntry:
    """Its validation is that of the f0 map, seen through the law."""
    assert f0.assessment
    held = f0.assessment.validation

    def through(frequency_hz: Floats) -> Estimate:
        return law.estimate(np.full((frequency_hz.shape[1], 2), np.nan), frequency_hz)

    observed, by_block = (
        through(np.tile(own_hz, (3, 1))).value for own_hz in (held.observed, held.block_predicted)
    )
    ends = through(_rows(held.predicted)).values
    predicted = Bands(ends[0], np.fmin.reduce(ends), np.fmax.reduce(ends))
    seen = Validation(held.index, observed, predicted, by_block)
    seen = seen[np.isfinite(observed + predicted.estimate)]
    return f0.entry.changed(
        stations=count,
        follows="f0",
        range=list(bands.usual_range()),
        validation=seen.scores | seen.scores_ln,
        outliers=[],
        on_rock=[],
        interval_note=_INTERVAL.format("the f0 map") if law.has_error else _WITHOUT_LAW,
        shaped_by="Its shape is that of the f0 map, cell by cell.",
        note=" ".join([*notes, *f0.assessment.doubts]),
    )


def _times(frequency: Bands, ratio: Bands) -> Bands:
    ratio = Bands(*np.maximum(_rows(ratio), 1))
    down, up = np.hypot(frequency.log_half_widths(), ratio.log_half_widths())
    middle = frequency.estimate * ratio.estimate
    return Bands(middle, middle * np.exp(-down), middle * np.exp(up))


def _rows(bands: Bands) -> Floats:
    return np.array([bands.estimate, bands.low, bands.high], dtype=float)
