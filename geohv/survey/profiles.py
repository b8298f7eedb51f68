"""Sections along the user's lines, or along the stations where they form one."""

from functools import cache, partial
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import concat
from shapely import LineString

from geohv.io.dem import Dem
from geohv.io.names import unique_names
from geohv.io.results import read_result_curve
from geohv.publish.spreadsheet import write_csv
from geohv.seismic.curve import Curve
from geohv.site.estimates import INTERPOLATION_ONLY
from geohv.site.machines import SAME_LINE_LN
from geohv.spatial.relief.slopes import simple_parts
from geohv.spatial.sections.cutting import Sources, cut_section
from geohv.spatial.sections.lines import line_of_stations, own_corridor_m, usual_corridor_m
from geohv.spatial.sections.section import ALONG_STATIONS, Section
from geohv.survey.site_values import mapped_stations
from geohv.survey.state import Run

_ENDINGS = ("png", "pdf", "csv")
_RASTERS = ("f0", "a0", "thickness", "thickness_p05", "thickness_p95")
_SHORTEST_M = 1.0
#: Each costs a second or two, so a road network given by mistake would take hours.
_MOST_SECTIONS = 100


def add_profiles(run: Run, lines: GeoDataFrame | None = None) -> None:
    """Draw the run's own lines, or add `lines` to them. A section of the same name is replaced."""
    sources = _sources(run)
    points = shapely.get_coordinates(sources.stations.geometry.to_numpy())
    given = run.features.get("profiles") if lines is None else lines
    if given is not None:
        named = _named_lines(run, given)
    else:
        line = line_of_stations(points) if run.settings.profile.along_stations else None
        named = {} if line is None else {ALONG_STATIONS: line}
    if not named:
        return

    settings, kept = run.settings.profile, _keep_others(run, named)
    stems = unique_names([*(PurePosixPath(entry["png"]).stem for entry in kept), *named])
    for done, (name, stem) in enumerate(zip(named, stems[len(kept) :], strict=True)):
        run.reporter.progress("Sections", done, len(named))
        corridor = own_corridor_m if given is None else usual_corridor_m
        corridor_m = settings.corridor or corridor(named[name], points)
        section = cut_section(name, named[name], corridor_m, settings.step, sources)
        if section.stations.empty and not section.from_map:
            run.warn(
                f'The line "{name}" has no section: no station lies within {corridor_m:g} m of it, '
                "and it crosses no map. Check its CRS, or widen `profile.corridor`."
            )
        else:
            run.record["profiles"].append(_write(run, section, stem))
    run.reporter.progress("Sections", len(named), len(named))


def _named_lines(run: Run, layer: GeoDataFrame) -> dict[str, LineString]:
    """Single lines with names of their own. Pieces that touch are joined."""
    named: dict[str, LineString] = {}
    for name, geometry in zip(layer["name"], layer.geometry, strict=True):
        parts, _ = simple_parts(np.array([geometry], dtype=object))
        lines = parts[shapely.get_dimensions(parts) == 1]
        if len(lines) > 1:
            lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))
        lines = lines[shapely.length(lines) >= _SHORTEST_M]
        if not len(lines):
            run.warn(f'The line "{name}" has no length, so it has no section.')
        for line in lines:
            free, number = str(name), 1
            while free in named:
                free = f"{name} ({(number := number + 1)})"
            named[free] = shapely.force_2d(line)
        if len(named) > _MOST_SECTIONS:
            run.warn(f"Only the first {_MOST_SECTIONS} lines have sections. Give fewer at a time.")
            return dict(list(named.items())[:_MOST_SECTIONS])
    return named


def _keep_others(run: Run, named: dict[str, LineString]) -> list[dict[str, Any]]:
    """Put the new lines in the layer and remove their namesakes. Returns the sections that stay."""
    kept = []
    for entry in run.record.get("profiles") or []:
        if entry["name"] not in named:
            kept.append(entry)
            continue
        for ending in _ENDINGS:
            (run.folder / "profiles" / PurePosixPath(entry[ending]).name).unlink(missing_ok=True)
    run.record["profiles"] = list(kept)
    layer = GeoDataFrame({"name": list(named)}, geometry=list(named.values()), crs=run.crs)
    if kept and (before := run.features.get("profiles")) is not None:
        others = before.loc[~before["name"].isin(named), ["name", before.geometry.name]]
        layer = concat([others.set_crs(run.crs, allow_override=True), layer], ignore_index=True)
    run.features["profiles"] = layer
    return kept


def _sources(run: Run) -> Sources:
    paths = {name: run.folder / "rasters" / f"{name}.tif" for name in _RASTERS}
    return Sources(
        crs=run.crs,
        stations=mapped_stations(run),
        layers=run.features,
        dem=run.dem,
        rasters={name: Dem(path) for name, path in paths.items() if path.is_file()},
        curve=cache(partial(_station_curve, run)),
    )


def _station_curve(run: Run, station: str) -> Curve | None:
    """The curve of the repeat that comes nearest to the station's f0."""
    measurements, stations = run.features.get("measurements"), run.features["stations"]
    if measurements is None:
        return None
    rows = measurements[measurements["id"] == station].reindex(
        columns=["measurement", "f0_hz", "exclude", "flags"]
    )
    dead = rows["flags"].astype(str).str.contains("dead-channel", na=False)
    rows = rows[~dead & ~rows["exclude"].isin([True])]
    f0_hz = stations.loc[stations["id"] == station, "f0_hz"].astype(float).iloc[0]
    apart = np.abs(rows["f0_hz"].to_numpy(dtype=float, na_value=np.nan) - f0_hz)
    curves = (read_result_curve(run.folder, m) for m in rows["measurement"].iloc[np.argsort(apart)])
    return next((curve for curve in curves if curve is not None), None)


def _write(run: Run, section: Section, stem: str) -> dict[str, Any]:
    from geohv.publish.figures.canvas import save_figure
    from geohv.publish.figures.section import section_figure

    files = {ending: f"profiles/{stem}.{ending}" for ending in _ENDINGS}
    notes, geology = _findings(run, section), run.features.get("geology")
    figure = section_figure(
        section,
        survey=run.settings.title or "",
        crs=run.crs,
        units=[] if geology is None else geology["unit"].dropna().tolist(),
        method=_method(run, section),
    )
    save_figure(figure, run.folder / files["png"], synthetic=run.settings.synthetic)
    save_figure(figure, run.folder / files["pdf"])
    write_csv(run.folder / files["csv"], section.table())
    return {
        "name": section.name,
        **files,
        "notes": notes,
        "length_m": section.line.length,
        "corridor_m": section.corridor_m,
        "stations": len(section.stations),
        "steps": [{"distance_m": s.middle_m, "drop_m": s.drop_m} for s in section.steps],
        "machines_hz": [line.frequency_hz for line in section.machines],
    }


def _method(run: Run, section: Section) -> str:
    """How the bedrock was drawn, and by which law."""
    law = run.record.get("laws", {}).get("thickness", {})
    how, note = "Bedrock is the ground less the thickness map.", law.get("note", "")
    if not section.from_map:
        how = "Bedrock is drawn straight between stations, and its error is known only at them."
        note = note.replace(INTERPOLATION_ONLY, "no band includes it")
    return " ".join(filter(None, [how, law and f"{law['formula']}.", note]))


def _findings(run: Run, section: Section) -> list[str]:
    notes = []
    for step in section.steps:
        fault = section.fault_in(step)
        known = "No mapped fault lies there" if fault is None else "A mapped fault crosses there"
        notes.append(
            f"Possible fault: the bedrock {'drops' if step.drop_m > 0 else 'rises'} "
            f"{abs(step.drop_m):.0f} m between {step.start_m:,.0f} and {step.end_m:,.0f} m along "
            f"the line. {known}{f' ({fault})' if fault else ''}."
        )
    for line in section.machines:
        rows = section.stations.iloc[list(line.stations)]
        notes.append(
            f"A narrow line stays at {line.frequency_hz:.3g} Hz over {len(rows)} stations: "
            "probably a machine."
        )
        picked = rows["id"][np.abs(np.log(rows["f0_hz"] / line.frequency_hz)) <= SAME_LINE_LN]
        if len(picked):
            run.warn(
                f'On the section "{section.name}", f0 lies on a machine\'s line at '
                f"{line.frequency_hz:.3g} Hz at {', '.join(picked[:10])}. Check those picks."
            )
    return notes
