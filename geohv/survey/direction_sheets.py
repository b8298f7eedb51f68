"""Which stations get a figure of their directivity or spectral ratio."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from geohv.io.names import unique_names
from geohv.publish.figures.canvas import save_figure
from geohv.publish.figures.directivity import directivity_sheet, ratio_sheet
from geohv.seismic.directivity import Directivity
from geohv.seismic.directivity.verdict import VERDICTS, Resonance
from geohv.survey.ssr_maps import read_ratios
from geohv.survey.ssr_sites import Site
from geohv.survey.state import Run


def draw_sheets(
    run: Run, found: Mapping[str, Directivity], resonances: Mapping[str, Sequence[Resonance]]
) -> None:
    """A sheet for each station that the settings name, and for the strongest directional ones."""
    settings, table = run.settings.directivity, run.features["measurements"]
    drawable = {name: result for name, result in found.items() if _has_picture(result)}
    leading = {
        station: lead
        for station, peaks in resonances.items()
        if (lead := next((peak for peak in peaks if peak.measurement in drawable), None))
    }
    ranked = sorted(
        leading, key=lambda s: (VERDICTS.index(leading[s].verdict), -leading[s].direction.amplitude)
    )
    chosen = {station: leading[station].measurement for station in ranked[: settings.figures]}
    for station in settings.figure_stations:
        own = [name for name in table["measurement"][table["id"] == station] if name in drawable]
        if own:
            chosen[station] = leading[station].measurement if station in leading else own[0]
        else:
            run.warn(f'`directivity.figure_stations`: "{station}" has no directional analysis.')
    stored = run.settings.ssr.results
    ratios = read_ratios(stored, run.warn).ratios if stored else {}
    for station, measurement in chosen.items():
        verdict = leading[station].verdict if station in leading else "no directional peak"
        title = f"Directivity of {measurement}: {verdict}"
        figure = directivity_sheet(drawable[measurement], ratios.get(station), title=title)
        _keep(run, figure, "directivity", measurement, station, title)


def draw_ratio_sheets(run: Run, sites: Sequence[Site]) -> None:
    """The reference's earthquake H/V, then the most amplified stations."""
    names = dict(zip((s.id for s in sites), unique_names(s.id for s in sites), strict=True))
    measured = [(site, site.ratio) for site in sites if site.ratio]
    measured.sort(key=lambda pair: (not pair[0].reference, -np.nanmax(pair[1].ssr)))
    for site, ratio in measured[: run.settings.ssr.figures]:
        title = f"Earthquake H/V of the reference {site.id}"
        title = title if site.reference else f"Spectral ratio of {site.id}"
        figure = ratio_sheet(ratio, site.directions, title=title, reference=site.reference)
        _keep(run, figure, "ssr", names[site.id], site.id, title)


def _has_picture(found: Directivity) -> bool:
    return any(part is not None for part in (found.azimuthal, found.rayleigh, found.polarization))


def _keep(run: Run, figure: Figure, kind: str, name: str, station: str, title: str) -> None:
    file = f"figures/{kind}_{name}.png"
    save_figure(figure, run.folder / file, synthetic=run.settings.synthetic)
    entry = {"file": file, "kind": kind, "title": title, "id": station}
    run.record.setdefault("figures", []).append(entry)
