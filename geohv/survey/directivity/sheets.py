"""Which stations get a figure of their directivity."""

from collections.abc import Mapping, Sequence
from functools import partial

from geohv.io.record import Contents
from geohv.publish import late
from geohv.publish.products import Products, figure
from geohv.seismic.directivity import Directivity
from geohv.seismic.directivity.verdict import VERDICTS
from geohv.seismic.ssr import SpectralRatio
from geohv.settings.directivity import DirectivitySettings
from geohv.survey.directivity.verdicts import Axes
from geohv.survey.stations.measurement import Measurement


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
    ranked = sorted(
        leading, key=lambda s: (VERDICTS.index(leading[s].verdict), -leading[s].direction.amplitude)
    )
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
        verdict = leading[station].verdict if station in leading else "no directional peak"
        title = f"Directivity of {name}: {verdict}"
        draw = partial(late.directivity_sheet, drawable[name], ratios.get(station), title=title)
        sheets += figure(f"directivity_{name}", "directivity", title, draw, station)
    return sheets


def _has_picture(found: Directivity) -> bool:
    return any(part is not None for part in (found.azimuthal, found.rayleigh, found.polarization))
