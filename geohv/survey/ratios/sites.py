"""From the rows of an events table to each station's spectral ratio."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

import numpy as np

from geohv.errors import GeohvError, InputError, Progress, RecordingError, Warn
from geohv.io.rows import Row, StationTable
from geohv.io.sources import files_of, read_source, reading_hints
from geohv.seismic.alignment import buried_bearing_deg
from geohv.seismic.directivity import Direction
from geohv.seismic.events import Moment, Shaking, cut_event, shared_span
from geohv.seismic.record_section import RecordSection, record_section
from geohv.seismic.recording import Recording
from geohv.seismic.ssr import (
    EventSpectra,
    SpectralRatio,
    event_spectra,
    mean_ratio,
    ratio_directions,
)
from geohv.settings import Settings
from geohv.spatial.positions.placement import Placed

_STAGE = "Recordings"
# Records whose lengths differ by more than this factor may hold different parts of the event.
_UNEQUAL_LENGTH = 1.5
# No ground moves all three components this many times more, or less, at every frequency.
_OTHER_UNITS = 10.0


@dataclass
class Site:
    """One station of an events table."""

    id: str
    places: list[Placed] = field(default_factory=list)
    reference: bool = False
    #: For each usable event: its own spectra, and their ratio to the reference's.
    own: list[EventSpectra] = field(default_factory=list)
    ratios: list[EventSpectra] = field(default_factory=list)
    #: The ratio of each alone, by its name.
    singles: dict[str, SpectralRatio] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    ratio: SpectralRatio | None = None
    directions: list[Direction] = field(default_factory=list)
    #: The files that were read.
    paths: list[Path] = field(default_factory=list)


def measure_sites(
    table: StationTable,
    places: Sequence[Placed],
    reference: str,
    settings: Settings,
    warn: Warn,
    progress: Progress,
) -> tuple[list[Site], RecordSection | None]:
    """Every station's ratio, or in its notes the reason why it has none; and one event to show."""
    sites = {p.station: Site(p.station, reference=p.station == reference) for p in places}
    events: dict[str, dict[str, Row]] = {}
    for place in places:
        sites[place.station].places.append(place)
        rows = events.setdefault(place.row.event or "", {})
        if place.row.exclude:
            sites[place.station].notes.append(f"{place.row.place} is excluded.")
        elif place.station in rows:
            warn(f"{place.row.place} repeats a station and event, and is left out.")
        else:
            rows[place.station] = place.row
    _orient_borehole(table, list(events.values()), sites[reference], settings.declination)
    unscreened: list[str] = []
    section, best = None, (False, 0, 0.0)
    for done, (event, rows) in enumerate(events.items()):
        progress(_STAGE, done, len(events))
        shakings = _read_event(table, rows, sites, settings.declination)
        unscreened += [rows[name].place for name, one in shakings.items() if one.noise is None]
        for name, shaking in shakings.items():
            _add_event(sites[name], rows[name], shaking, shakings.get(reference), settings, warn)
        if reference in shakings:
            strength = float(shakings[reference].samples.std(axis=1).max())
            if (rank := (event == settings.ssr.section_event, len(shakings), strength)) > best:
                best = rank
                section = record_section(event, shakings, reference, settings.ssr.section_band)
    progress(_STAGE, len(events), len(events))
    if section and settings.ssr.section_event and not best[0]:
        warn(
            "`ssr.section_event`: the reference has no usable record of "
            f'"{settings.ssr.section_event}", so the record section shows "{section.event}". '
            "Give a name from the column `event`."
        )
    if not sites[reference].own:
        reasons = " ".join(sites[reference].notes[:3])
        raise InputError(f"The reference {reference} has no usable record. {reasons}")
    if unscreened and settings.ssr.min_snr:
        warn(
            f"{len(unscreened)} record(s) show no noise before the event, so the signal-to-noise "
            f"screen was skipped for them; the first is {unscreened[0]}. If a record does begin "
            "earlier, or noise hides the event's onset, give `event_start`."
        )
    for site in sites.values():
        _average(site, settings, warn)
    return list(sites.values()), section


def _orient_borehole(
    table: StationTable, events: Sequence[dict[str, Row]], reference: Site, declination_deg: float
) -> None:
    """Fill in the `orientation` of a reference down a borehole, where its rows give none."""
    name = reference.id
    lacking = [rows for rows in events if name in rows and rows[name].orientation_deg is None]
    for rows in lacking:
        with suppress(GeohvError, OSError):
            first = _recording(table, rows[name], Site(name), declination_deg)
            if not first.buried or first.bearings_deg:
                return
            break
    else:
        return

    def pairs() -> Iterator[tuple[Shaking, Shaking]]:
        for rows in lacking:
            found = _read_event(
                table, rows, {other: Site(other) for other in rows}, declination_deg
            )
            if name in found and not found[name].oriented:
                yield from ((found[name], one) for one in found.values() if one.oriented)

    bearing_deg = buried_bearing_deg(pairs())
    reference.notes.append(
        "The borehole's bearing could not be measured, so its channels were taken as named. Give "
        "`orientation` if you know it."
        if bearing_deg is None
        else f"The borehole's north points to {round(bearing_deg) % 360}°, by the long waves that "
        "it shares with the surface."
    )
    for rows in lacking:
        by_compass_deg = 0.0 if bearing_deg is None else bearing_deg - declination_deg
        rows[name] = replace(rows[name], orientation_deg=by_compass_deg)


def _read_event(
    table: StationTable, rows: dict[str, Row], sites: dict[str, Site], declination_deg: float
) -> dict[str, Shaking]:
    # Times of day hold for every station, and so need be typed only once for an event.
    start = _first_time([row.event_start for row in rows.values()])
    end = _first_time([row.event_end for row in rows.values()])
    shakings = {}
    for name, row in rows.items():
        try:
            recording = _recording(table, row, sites[name], declination_deg)
            sites[name].notes += recording.notes
            shared = (start, end) if recording.start else (None, None)
            shakings[name] = cut_event(
                recording,
                shared[0] if row.event_start is None else row.event_start,
                shared[1] if row.event_end is None else row.event_end,
            )
        except GeohvError as error:
            sites[name].notes.append(f"{row.place}: {error}")
        except OSError as error:
            sites[name].notes.append(f"{row.place}: its file cannot be read ({error.strerror}).")
    if onset := min((one.onset for one in shakings.values() if one.onset), default=None):
        return {name: one.with_noise_before(onset) for name, one in shakings.items()}
    return shakings


def _first_time(moments: Sequence[Moment]) -> datetime | None:
    return next((moment for moment in moments if isinstance(moment, datetime)), None)


def _recording(table: StationTable, row: Row, site: Site, declination_deg: float) -> Recording:
    if not row.file:
        raise RecordingError("`file` is empty. Name the event's record there.")
    paths = files_of(row, table.folder)
    source = read_source(paths, **reading_hints(row, declination_deg))
    site.paths += paths
    if not isinstance(source, Recording):
        raise RecordingError(f'"{row.file}" is an H/V curve. Give the record of the event.')
    return source


def _add_event(
    site: Site, row: Row, shaking: Shaking, base: Shaking | None, settings: Settings, warn: Warn
) -> None:
    if base is None:
        site.notes.append(f"{row.place}: the reference has no usable record of this event.")
        return
    if span := shared_span(shaking, base):
        shaking, base = shaking.between(*span), base.between(*span)
    elif shaking.start and base.start:
        site.notes.append(
            f"{row.place}: by their clocks, this record and the reference's are not of one event. "
            "Check `event` and `start`."
        )
        warn(site.notes[-1])
    elif abs(np.log(shaking.duration_s / base.duration_s)) > np.log(_UNEQUAL_LENGTH):
        site.notes.append(
            f"{row.place}: it lasts {shaking.duration_s:.0f} s and the reference's record "
            f"{base.duration_s:.0f} s. Check that both hold the whole event."
        )
    try:
        own, below = event_spectra(shaking, settings), event_spectra(base, settings)
    except GeohvError as error:
        site.notes.append(f"{row.place}: {error}")
        return
    if not (shaking.oriented and base.oriented):
        site.notes.append(
            "A sensor's bearings are unknown, so it gives no azimuth: give `components` or "
            "`orientation`."
        )
    site.own.append(own)
    site.ratios.append(own.over(below))
    site.singles[row.event or ""] = mean_ratio(site.ratios[-1:], [own], settings)


def _average(site: Site, settings: Settings, warn: Warn) -> None:
    if not site.ratios:
        return
    ratio = mean_ratio(site.ratios, site.own, settings)
    if not ratio.events.any():
        site.notes.append(
            "No event stands over the noise at both stations. Check `event_start`, or lower "
            "`ssr.min_snr`."
        )
        return
    site.ratio = ratio
    site.directions = ratio_directions(ratio, site.ratios, settings)
    levels = np.log(
        [np.median(c[np.isfinite(c)]) for c in (ratio.ssr, ratio.vertical) if (c > 0).any()]
    )
    if np.abs(levels).min() > np.log(_OTHER_UNITS):
        site.notes.append(
            f"{site.id} is {np.exp(levels[0]):.3g} times the reference throughout. Check that both "
            "records are in one unit: geohv does not correct for instruments."
        )
        warn(site.notes[-1])
