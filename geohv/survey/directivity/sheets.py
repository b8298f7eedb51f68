"""Which stations get a figure of their directivity."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from geohv.io.names import unique_names
from geohv.io.record import Contents
from geohv.publish import late
from geohv.publish.products import Products, figure
from geohv.seismic.directivity import Directivity
from geohv.seismic.directivity.results import Campaign
from geohv.seismic.directivity.verdict import VERDICTS, Resonance
from geohv.seismic.ssr import SpectralRatio
from geohv.settings.directivity import DirectivitySettings
from geohv.survey.directivity.verdicts import Axes
from geohv.survey.stations.measurement import Measurement

# More columns than this would not be legible on a page.
_MOST_CAMPAIGNS = 4


def directivity_sheets(
    axes: Axes,
    rows: Sequence[Measurement],
    ratios: Mapping[str, SpectralRatio],
    settings: DirectivitySettings,
) -> Products:
    """A sheet for each station that the settings name, and for the strongest directional ones."""
    drawable = {
        row.name: found
        for row in rows
        if row.result and (found := row.result.directivity) and _has_picture(found)
    }
    leading = {
        station: lead
        for station, peaks in axes.resonances.items()
        if (lead := next((peak for peak in peaks if peak.measurement in drawable), None))
    }
    ranked = sorted(leading, key=lambda station: _rank(leading[station]))
    chosen = {station: leading[station].measurement for station in ranked[: settings.figures]}
    notes = []
    for station in settings.figure_stations:
        own = [row.name for row in rows if row.placed.station == station and row.name in drawable]
        if own:
            chosen[station] = leading[station].measurement if station in leading else own[0]
        else:
            notes.append(f'`directivity.figure_stations`: "{station}" has no directional analysis.')
    sheets = Products(record=Contents(warnings=notes))
    for station, name in chosen.items():
        verdict = leading[station].verdict if station in leading else "no arrow"
        title = f"Directivity of {name}: {verdict}"
        draw = partial(late.directivity_sheet, drawable[name], ratios.get(station), title=title)
        sheets += figure(f"directivity_{name}", "directivity", title, draw, station)
    return sheets


def campaign_sheets(
    axes: Axes, rows: Sequence[Measurement], settings: DirectivitySettings
) -> Products:
    """For stations that were measured again: the directional ones first, and any that is named."""
    repeats: dict[str, list[Campaign]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: str(row.span[0] or "")):
        if row.result and not row.exclude and "duplicate" not in row.flags:
            label = f"{row.name}, {row.span[0]:%Y-%m-%d}" if row.span[0] else row.name
            # The wavelet's panels are large, and the sheet does not show them.
            found = replace(row.result.directivity or Directivity(), polarization=None)
            repeats[row.placed.station].append(Campaign(label, row.result.curve, found))
    leading = {station: peaks[0] for station, peaks in axes.resonances.items() if peaks}
    repeated = [station for station, own in repeats.items() if len(own) > 1]
    ranked = sorted(repeated, key=lambda s: _rank(leading[s]) if s in leading else (np.inf, 0))
    named = [station for station in settings.figure_stations if station in repeated]
    names = dict(zip(repeated, unique_names(repeated), strict=True))
    sheets = Products()
    for station in dict.fromkeys([*ranked[: settings.figures], *named]):
        own, lead = repeats[station], leading.get(station)
        places = np.linspace(0, len(own) - 1, min(len(own), _MOST_CAMPAIGNS)).round().astype(int)
        title = f"Campaigns at {station}" + (f": {lead.verdict}" if lead else "")
        title += f" ({len(places)} of {len(own)})" * (len(places) < len(own))
        axis_deg = lead.direction.azimuth_deg if lead else None
        draw = partial(late.campaigns_sheet, [own[i] for i in places], axis_deg, title)
        sheets += figure(f"campaigns_{names[station]}", "campaigns", title, draw, station)
    return sheets


def _rank(peak: Resonance) -> tuple[float, float]:
    return VERDICTS.index(peak.verdict), -peak.direction.amplitude


def _has_picture(found: Directivity) -> bool:
    return any(part is not None for part in (found.azimuthal, found.rayleigh, found.polarization))
