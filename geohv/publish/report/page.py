"""report.html: what needs attention, then the maps, the evidence and the settings."""

from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from pathlib import PureWindowsPath
from typing import Any

from pandas import DataFrame

from geohv.io.record import RunRecord
from geohv.io.review import to_review
from geohv.publish.cartography import wording
from geohv.publish.cartography.atlas import Atlas
from geohv.publish.cartography.relief import SURFACE_OPACITY
from geohv.publish.cartography.svg import key_svg
from geohv.publish.pages import render
from geohv.publish.report.buildings import likeliest
from geohv.publish.report.fitness import fitness
from geohv.publish.report.pictures import figure_uri
from geohv.publish.report.plates import Plates
from geohv.publish.report.references import references
from geohv.publish.scales import SCALES
from geohv.settings.reference import entries, toml_value
from geohv.settings.resolve import flatten
from geohv.settings.site import USUAL_CODES
from geohv.site.codes import class_column

#: Stations' own figures go in until they take this much; the rest are named, in `figures/`.
_STATION_FIGURE_BYTES = 8_000_000


@dataclass(frozen=True)
class Setting:
    """One line of the table of settings."""

    key: str
    text: str
    changed: bool


def write_report(atlas: Atlas) -> None:
    """Write report.html into the result folder."""
    page = render(
        "report/templates/report.html",
        atlas=atlas,
        record=atlas.record,
        plates=Plates(atlas, atlas.bounds) if atlas.bounds else None,
        opacity=SURFACE_OPACITY,
        warnings=_warnings(atlas.record),
        review=_review(atlas),
        fitness=fitness(atlas),
        flagged=_flagged(atlas),
        doubtful=_doubtful(atlas),
        figures=_figures(atlas),
        picture=partial(figure_uri, atlas.folder.path),
        sesame=lambda name: (atlas.folder.review(name) or {}).get("sesame"),
        columns=[c for c in _overview(atlas) if any(sheet.text(c) for sheet in atlas.sheets)],
        likeliest=likeliest(atlas),
        scales=SCALES,
        settings=_settings(atlas.record.settings),
        references=references(atlas),
        wording=wording,
        key_svg=key_svg,
    )
    (atlas.folder.path / "report.html").write_text(page, encoding="utf-8")


def _overview(atlas: Atlas) -> list[str]:
    """The columns of the table of stations, with the first two of the user's codes."""
    codes = atlas.record.settings.get("site", {}).get("codes", USUAL_CODES)
    classes = map(class_column, codes[:2])
    return ["f0_hz", "a0", "thickness_m", "vs30_ms", *classes, "ssr_peak", "azimuth_deg"]


def _warnings(record: RunRecord) -> list[str]:
    """Less those about missing maps, which have a table of their own."""
    reasons = tuple(record.skipped_surfaces.values())
    return [warning for warning in record.warnings if not warning.endswith(reasons)]


def _review(atlas: Atlas) -> list[int]:
    """The places of the stations to review, the least sure first."""
    return list(to_review(DataFrame([sheet.row for sheet in atlas.sheets])).index)


def _flagged(atlas: Atlas) -> dict[str, list[int]]:
    """The places of the stations that have each flag, the gravest flag first."""
    places: dict[str, list[int]] = {flag: [] for flag in wording.FLAGS}
    for place, sheet in enumerate(atlas.sheets):
        for flag in sheet.flags:
            places.setdefault(flag, []).append(place)
    return {flag: found for flag, found in places.items() if found}


def _doubtful(atlas: Atlas) -> dict[str, list[int]]:
    """The places of the stations whose f0 fails each SESAME verdict."""
    verdicts = {"Curve not reliable": "sesame_reliable", "Peak not clear": "sesame_clear"}
    sheets = [(place, sheet) for place, sheet in enumerate(atlas.sheets) if sheet.text("f0_hz")]
    places = {
        label: [place for place, sheet in sheets if sheet.text(column) == "no"]
        for label, column in verdicts.items()
    }
    return {label: found for label, found in places.items() if found}


def _figures(atlas: Atlas) -> dict[str | None, list[dict[str, Any]]]:
    """Figures by station; the survey's own are under None. `uri` is None for one left out."""
    figures = defaultdict(list)
    room_bytes = _STATION_FIGURE_BYTES
    for entry in atlas.record.figures:
        station = entry.id
        fits = station is None or room_bytes > 0
        uri = figure_uri(atlas.folder.path, entry.file) if fits else None
        room_bytes -= len(uri) if uri and station is not None else 0
        figures[station].append(entry.as_dict() | {"uri": uri})
    return figures


def _settings(values: dict[str, Any]) -> list[Setting]:
    """Every setting in force. Files go by name: their folders mean nothing to a client."""
    declared = {entry.key: entry for entry in entries()}
    lines = []
    replaced = tuple(
        f"{law}.law"
        for law in ("thickness", "vs30")
        if values[law]["calibrate"] and values[law]["fit"] != "update"
    )
    for key, value in flatten(values).items():
        if value is None or value == {} or key.startswith(replaced):
            continue
        entry = declared.get(key)
        is_path = entry is not None and entry.type == "path"
        text = PureWindowsPath(value).name if is_path else toml_value(value).strip('"')
        changed = entry is None or toml_value(value) != toml_value(entry.default)
        text = f"{text} {entry.unit if entry else ''}".replace(" °", "°").strip()
        lines.append(Setting(key, "none" if value == [] else text, changed))
    return lines
