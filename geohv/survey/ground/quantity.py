"""Thickness or Vs30 at the stations: the law that the measured values leave, and what it gives."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from geopandas import GeoDataFrame
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.errors import Warn
from geohv.io.record import LawEntry
from geohv.seismic.curve import POSSIBLE_HZ
from geohv.settings.laws import Target, ThicknessSettings, Vs30Settings
from geohv.site.calibration import LocalLaw, Pairs
from geohv.site.estimates import THICKEST_M, Estimate, SiteLaw, with_ends
from geohv.site.laws import COLUMNS, LABELS, UNITS, Law
from geohv.site.next_measurements import best_places
from geohv.site.scores import Score, score
from geohv.site.updated_law import update_law
from geohv.site.updating import LawError, shared_range_m
from geohv.spatial.positions.point_arrays import coordinates, numbers
from geohv.survey.ground.boreholes import Matched
from geohv.survey.stations.table import Findings, Remark

#: Stations that are named for the next measurements.
_NEXT = 3


@dataclass(frozen=True)
class Quantity:
    """One quantity of a survey."""

    law: SiteLaw
    #: With measured values in their place.
    estimate: Estimate
    measured: NDArray[np.bool_]
    findings: Findings
    entry: LawEntry
    fit: LocalLaw | None


@dataclass(frozen=True)
class _Settled:
    """A law, once the measured values have had their say."""

    law: SiteLaw
    note: str
    #: Of the law as it came.
    misses: Score | None = None
    fit: LocalLaw | None = None
    #: Ids of the measured values that the others belie.
    doubted: tuple[str, ...] = ()


def station_frequency_hz(stations: GeoDataFrame, name: str) -> Floats:
    """`f0` or `fd`; NaN where a station has no peak to give to a law."""
    f0_hz, own_hz = numbers(stations, "f0_hz"), numbers(stations, f"{name}_hz")
    possible = (f0_hz >= POSSIBLE_HZ[0]) & (f0_hz <= POSSIBLE_HZ[1])
    resonant = (stations["status"] == "ok").to_numpy() & possible
    return np.where(resonant, np.where(own_hz > 0, own_hz, f0_hz), np.nan)


def estimate_quantity(
    stations: GeoDataFrame,
    matched: Mapping[Target, Matched],
    warn: Warn,
    prior: SiteLaw,
    settings: ThicknessSettings | Vs30Settings,
    thickness: Estimate | None = None,
) -> Quantity:
    """`thickness` is for a Vs30 that follows from it."""
    table, xy = matched.get(prior.target), coordinates(stations)
    mapped = stations["mapped"].to_numpy(dtype=bool)
    measured = numbers(stations, COLUMNS[prior.target])

    def frequency_hz(law: SiteLaw) -> Floats:
        own_hz = station_frequency_hz(stations, law.law.frequency)
        return with_ends(own_hz, numbers(stations, "f0_sd_ln"))

    if table and table.local:
        settled = _Settled(table.local.site_law(), table.local.note(), fit=table.local)
    elif settings.fit == "update":
        pairs = _all_pairs(stations, np.where(mapped, measured, np.nan), table, settings.exclude)
        settled = _updated(prior, pairs, settings.measured_sd_ln, xy[mapped], warn)
    else:
        near = np.where(np.isnan(measured), table.near_station, measured) if table else measured
        expected = prior.estimate(xy, frequency_hz(prior), thickness).value
        settled = _checked(prior, score(expected, np.where(mapped, near, np.nan)), warn)

    law, own_hz = settled.law, frequency_hz(settled.law)
    by_law = law.estimate(xy, own_hz, thickness, table.units if table else None)
    if table:
        measured = np.where(np.isnan(measured), table.at_station, measured)
    known, final = np.isfinite(measured), by_law.with_measured(measured, settings.measured_sd_ln)
    from_law = ~known & np.isfinite(final.value)
    open_rows = from_law & mapped & np.isfinite(xy).all(axis=1)
    own_sd_ln = np.hypot(final.frequency_sd_ln(), settings.measured_sd_ln)
    entry = LawEntry(
        name=law.name,
        formula=law.formula,
        borrowed=law.borrowed,
        updated=law.updated,
        sd_ln=float(np.median(final.sd_ln[from_law])) if from_law.any() and law.has_error else None,
        note=settled.note,
        validation=asdict(settled.misses) if settled.misses else None,
        calibration=settled.fit.as_dict() if settled.fit else None,
        next=_next(law, stations[open_rows], own_hz[0, open_rows], own_sd_ln[open_rows]),
    )
    findings = _columns(stations, law.target, final, known)
    findings += Findings(remarks=_remarks(stations, settled, final, known))
    return Quantity(law, final, known, findings, entry, settled.fit)


def _all_pairs(
    stations: GeoDataFrame, measured: Floats, table: Matched | None, exclude: tuple[str, ...]
) -> Pairs:
    """Those of the table, and those of the station table that it does not repeat."""
    f0_hz, fd_hz = (station_frequency_hz(stations, name) for name in ("f0", "fd"))
    ids, no_units = stations["id"].astype(str), np.full(len(stations), None, dtype=object)
    errors, xy = numbers(stations, "f0_sd_ln"), coordinates(stations)
    own = Pairs(ids.tolist(), f0_hz, fd_hz, errors, measured, no_units, xy)
    usable = (measured > 0) & (f0_hz > 0) & ~ids.isin(exclude).to_numpy()
    if table is None or table.pairs is None:
        return own[np.flatnonzero(usable)]
    usable &= np.isnan(table.at_station) & (not table.is_station_table)
    return table.pairs + own[np.flatnonzero(usable)]


def _updated(
    prior: SiteLaw, pairs: Pairs, measured_sd_ln: float, xy: Floats, warn: Warn
) -> _Settled:
    update = update_law(prior, pairs, measured_sd_ln, shared_range_m(xy)) if pairs.id else None
    if update is None:
        return _checked(prior, None, warn)
    for concern in update.concerns():
        warn(concern)
    return _Settled(
        update.law, update.note(), update.prior_misses, update.calibration(), (*update.doubted,)
    )


def _checked(law: SiteLaw, misses: Score | None, warn: Warn) -> _Settled:
    if misses is None:
        return _Settled(law, f"{law.origin}, not validated here. {_assumed(law)}")
    count = f"{misses.n} measured value{'s' * (misses.n > 1)}"
    missed = f"misses {count} by {misses.describe(UNITS[law.target])}"
    if misses.poor:
        warn(
            f"The {LABELS[law.target]} law ({law.name}) suits this survey poorly: it {missed}. "
            f'Let them correct it with {law.target}.fit = "update".'
        )
    checked = law.checked(misses)
    unknown = "" if checked.has_error else f" {_assumed(law)}"
    return _Settled(checked, f"{law.origin}. It {missed}.{unknown}", misses)


def _assumed(law: SiteLaw) -> str:
    """What the intervals hold of a law that too few values have tested."""
    if not law.has_error:
        return "Its scatter is unknown, so intervals leave it out. Measured values would show it."
    if law.borrowed:
        return "Intervals hold the error that laws usually have away from home."
    stated = isinstance(law.law, Law) and law.law.sd_ln
    return f"Intervals hold the error that {'you gave' if stated else 'a local law usually has'}."


def _next(
    law: SiteLaw, stations: GeoDataFrame, frequency_hz: Floats, own_sd_ln: Floats
) -> list[dict[str, Any]]:
    """Only a law that the values will update learns from them in a way that can be foreseen."""
    if not isinstance(law.error, LawError) or not law.has_error or not len(stations):
        return []
    xy = coordinates(stations)
    error = law.error if law.updated else law.error.over(shared_range_m(xy))
    return [
        {"id": str(stations["id"].iloc[choice.row]), "gain": round(choice.gain, 3)}
        for choice in best_places(error, xy, np.log(frequency_hz), own_sd_ln, _NEXT)
    ]


def _columns(
    stations: GeoDataFrame, target: Target, final: Estimate, measured: NDArray[np.bool_]
) -> Findings:
    from_law = ~measured & np.isfinite(final.value)
    own_sd_ln = np.abs(final.sensitivity) * numbers(stations, "f0_sd_ln")
    unit, (low, high) = COLUMNS[target].rpartition("_")[2], final.interval()
    # An interval of no width would claim what nobody knows.
    low, high = np.where((high > low) | measured, [low, high], np.nan)
    columns = {
        COLUMNS[target]: final.value,
        f"{target}_p05_{unit}": low,
        f"{target}_p95_{unit}": high,
        f"{target}_source": np.array([None, "law", "measured"])[from_law + 2 * measured],
        f"{target}_sd_ln": np.select([measured, from_law], [final.sd_ln, own_sd_ln], np.nan),
        f"{target}_law_sd_ln": np.where(from_law & (final.sd_ln > 0), final.sd_ln, np.nan),
    }
    return Findings(columns)


def _remarks(
    stations: GeoDataFrame, settled: _Settled, final: Estimate, measured: NDArray[np.bool_]
) -> tuple[Remark, ...]:
    label = LABELS[settled.law.target]
    refused = final.outside & np.isnan(final.value)
    limit = f" between 0 and {THICKEST_M / 1000:g} km" if label == "thickness" else ""
    doubted = measured & stations["id"].isin(settled.doubted).to_numpy()
    cases = (
        (
            final.outside & ~refused,
            "extrapolated",
            f"Its {label} lies outside the range of the law.",
        ),
        (refused, "extrapolated", f"The law gives no {label}{limit} for it. Check its f0."),
        (
            doubted,
            "neighbour-outlier",
            f"Its measured {label} is far from what the others suggest.",
        ),
    )
    return tuple(
        Remark(row, flag, sentence)
        for rows, flag, sentence in cases
        for row in stations.index[rows]
    )
