"""What the forms call each setting. Most are called by the opening words of their help."""

from __future__ import annotations

import re

_SECTIONS = {
    "hv": "H/V",
    "peaks": "Picking",
    "directivity": "Directivity",
    "thickness": "Thickness",
    "vs30": "Vs30",
    "grid": "Maps",
    "profile": "Sections",
    "landslides": "Landslides",
    "microzones": "Microzones",
    "buildings": "Buildings",
    "ssr": "Earthquakes",
}
#: These stand without their section.
_WHOLE = {
    "title": "Name of the survey",
    "crs": "CRS of a table's x and y",
    "declination": "Magnetic declination, east positive",
    "timezone": "Time zone of the field log, such as UTC+2",
    "picks": "File of your picks",
    "site.codes": "Building codes",
    "thickness.law": "Law from f0 to thickness",
    "vs30.law": "Law from f0 to Vs30",
    "layers.dem_unit": "Unit of the DEM's heights",
    "layers.geology_field": "Field that names the geological unit",
}
#: Where the help opens with something else than a name. The two laws share theirs.
_OWN = {
    "hv.preset": "published way of processing",
    "hv.taper": "share of a window that is tapered",
    "hv.bandwidth": "width of the smoothing",
    "hv.look_lower": "look under the lowest frequency over a deep basin",
    "hv.sta_lta_min": "least STA/LTA of a window",
    "hv.sta_lta_max": "greatest STA/LTA of a window",
    "hv.outlier_sd": "standard deviations that make a window an outlier",
    "hv.min_windows": "fewest windows to keep",
    "peaks.fmin": "lowest f0 looked for",
    "peaks.fmax": "highest f0 looked for",
    "peaks.source": "curve from which f0 is taken",
    "directivity.min_amplitude": "least H/V of a directional peak",
    "directivity.min_ratio": "least ratio of its strongest azimuth to its weakest",
    "directivity.min_contrast": "least contrast for an arrow",
    "directivity.repeat_gap": "time between recordings that confirm an axis",
    "directivity.tolerance": "angle within which two axes agree",
    "directivity.hvip_max_linearity": "linearity at which an ellipse is a line",
    "law.measured": "table of measured values, to check the law with no fit",
    "law.law.form": "form of your own law",
    "law.frequency": "peak that your own or a fitted law takes",
    "law.fit": "how the law is fitted",
    "law.unit_column": "column that names the geological unit",
    "law.min_per_unit": "fewest values for a unit's own law",
    "grid.method": "method of interpolation",
    "grid.mask": "area that is mapped",
    "grid.reach": "distance that a station supports",
    "grid.bounds": "outer edges: xmin, ymin, xmax, ymax",
    "grid.crs": "CRS",
    "grid.variogram.model": "shape of the variogram",
    "grid.variogram.nugget": "nugget of the variogram",
    "grid.variogram.sill": "partial sill of the variogram",
    "grid.variogram.range": "range of the variogram",
    "grid.anisotropy.bearing": "bearing of the long axis of anisotropy",
    "grid.anisotropy.ratio": "ratio of anisotropy",
    "grid.no_peak": "what a station with no peak counts as",
    "grid.products": "what else an interpolated field writes",
    "profile.corridor": "farthest station or borehole from the line",
    "profile.along_stations": "draw one where the stations form a line",
    "landslides.distance": "farthest station that counts",
    "landslides.direction_field": "field with the direction of movement",
    "landslides.ridge_radius": "distance within which a ridge is looked for",
    "buildings.tolerance": "fraction within which periods resonate",
    "buildings.structure": "usual kind of structure",
    "ssr.results": "folder of spectral ratios to map",
    "ssr.min_snr": "least ratio of signal to noise",
    "ssr.azimuths": "azimuths at which amplification is mapped",
}


def title_of(key: str, help_text: str) -> str:
    """A setting's name in words, such as "H/V: window length"."""
    if key in _WHOLE:
        return _WHOLE[key]
    section, _, name = key.partition(".")
    opening = re.split(r"[.;:](?: |$)", help_text.replace("`", ""))[0]
    words = _OWN.get(f"law.{name}" if section in ("thickness", "vs30") else key, opening)
    if section not in _SECTIONS:
        return words
    return f"{_SECTIONS[section]}: {words if key in _OWN else _lowered(words)}"


def _lowered(words: str) -> str:
    return (
        words
        if words.startswith(("Vs", "CRS", "Morlet", "Konno"))
        else words[0].lower() + words[1:]
    )
