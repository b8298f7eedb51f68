"""Sections along the user's lines, or along the stations where they form one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pyproj import CRS
from shapely import LineString

from geohv.errors import Progress, Warn
from geohv.io.dem import Dem
from geohv.io.names import unique_names
from geohv.io.record import Contents, LawEntry, SectionEntry
from geohv.publish import late
from geohv.publish.products import Drawing, Products
from geohv.seismic.curve import Curve
from geohv.settings.overlays import ProfileSettings
from geohv.site.machines import SAME_LINE_LN
from geohv.spatial.rasters.raster import Raster
from geohv.spatial.relief.slopes import simple_parts
from geohv.spatial.sections.cutting import RASTERS, Sampler, Sources, cut_section
from geohv.spatial.sections.lines import line_of_stations, own_corridor_m, usual_corridor_m
from geohv.spatial.sections.section import ALONG_STATIONS, Section
from geohv.survey.stations.table import on_the_maps
from geohv.survey.user_layers import UserLayers

_SHORTEST_M = 1.0
#: Each costs a second or two, so a road network given by mistake would take hours.
_MOST_SECTIONS = 100


@dataclass(frozen=True)
class Sections:
    """The lines, and the sections of those that have anything to show."""

    #: Single lines with names of their own; None if there are none.
    lines: GeoDataFrame | None
    cuts: list[Section]
    sources: Sources
    notes: list[str]

    def products(
        self, title: str | None, law: LawEntry | None, earlier: Sequence[SectionEntry] = ()
    ) -> Products:
        """A sheet and a table of each. `earlier` sections stay, but for their namesakes."""
        if self.lines is None:
            record = Contents(warnings=self.notes)
            return Products(record=record.changed(profiles=[*earlier]) if earlier else record)
        kept = [entry for entry in earlier if entry.name not in set(self.lines["name"])]
        stems = unique_names([*(PurePosixPath(e.png).stem for e in kept), *self.lines["name"]])
        stem_of = dict(zip(self.lines["name"], stems[len(kept) :], strict=True))
        geology, crs = self.sources.geology, self.lines.crs
        units = [] if geology is None else geology["unit"].dropna().tolist()
        draw = partial(late.section_figure, survey=title or "", crs=crs, units=units)
        record = Contents(warnings=self.notes, profiles=kept)
        products = Products({"profiles": self.lines}, record=record)
        for section in self.cuts:
            entry = _entry(section, f"profiles/{stem_of[section.name]}")
            sheet = partial(draw, section, method=_method(section, law))
            products += Products(
                tables={entry.csv: section.table()},
                drawings=(Drawing(sheet, (entry.png, entry.pdf)),),
                record=Contents(profiles=[entry]),
            )
        return products


def cut_sections(
    given: GeoDataFrame | None, sources: Sources, settings: ProfileSettings, progress: Progress
) -> Sections:
    """Cut along the `given` lines or, with none, along the stations where they form one."""
    notes: list[str] = []
    points = shapely.get_coordinates(sources.stations.geometry.to_numpy())
    if given is not None:
        named = _named_lines(given, notes.append)
    else:
        line = line_of_stations(points) if settings.along_stations else None
        named = {} if line is None else {ALONG_STATIONS: line}
    corridor, cuts = own_corridor_m if given is None else usual_corridor_m, []
    for done, (name, line) in enumerate(named.items()):
        progress("Sections", done, len(named))
        corridor_m = settings.corridor or corridor(line, points)
        section = cut_section(name, line, corridor_m, settings.step, sources)
        if section.stations.empty and not section.from_map:
            notes.append(
                f'The line "{name}" has no section: no station lies within {corridor_m:g} m of it, '
                "and it crosses no map. Check its CRS, or widen `profile.corridor`."
            )
        else:
            cuts.append(section)
            notes += _picks_on_machines(section)
        progress("Sections", done + 1, len(named))
    lines = GeoDataFrame({"name": [*named]}, geometry=[*named.values()], crs=sources.stations.crs)
    return Sections(lines if named else None, cuts, sources, notes)


def section_sources(
    stations: GeoDataFrame,
    curve: Callable[[str], Curve | None],
    peaks: GeoDataFrame,
    boreholes: GeoDataFrame | None,
    layers: UserLayers,
    rasters: Mapping[str, Raster],
) -> Sources:
    """What a survey in progress offers to its sections. `rasters` go by their files."""
    return Sources(
        stations=on_the_maps(stations),
        curve=curve,
        rasters={
            n: rasters[file].sample for n in RASTERS if (file := f"rasters/{n}.tif") in rasters
        },
        dem=layers.dem,
        faults=layers.faults,
        geology=layers.geology,
        boreholes=boreholes,
        peaks=peaks,
    )


def stored_rasters(folder: Path, crs: CRS) -> dict[str, Sampler]:
    """Those of a result folder that sections show."""
    paths = {name: folder / "rasters" / f"{name}.tif" for name in RASTERS}
    return {n: partial(Dem(path).sample, crs=crs) for n, path in paths.items() if path.is_file()}


def _named_lines(layer: GeoDataFrame, warn: Warn) -> dict[str, LineString]:
    """Single lines with names of their own. Pieces that touch are joined."""
    named: dict[str, LineString] = {}
    for name, geometry in zip(layer["name"], layer.geometry, strict=True):
        parts, _ = simple_parts(np.array([geometry], dtype=object))
        lines = parts[shapely.get_dimensions(parts) == 1]
        if len(lines) > 1:
            lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))
        lines = lines[shapely.length(lines) >= _SHORTEST_M]
        if not len(lines):
            warn(f'The line "{name}" has no length, so it has no section.')
        for line in lines:
            free, number = str(name), 1
            while free in named:
                free = f"{name} ({(number := number + 1)})"
            named[free] = shapely.force_2d(line)
        if len(named) > _MOST_SECTIONS:
            warn(f"Only the first {_MOST_SECTIONS} lines have sections. Give fewer at a time.")
            return dict(list(named.items())[:_MOST_SECTIONS])
    return named


def _entry(section: Section, stem: str) -> SectionEntry:
    return SectionEntry(
        name=section.name,
        png=f"{stem}.png",
        pdf=f"{stem}.pdf",
        csv=f"{stem}.csv",
        notes=_findings(section),
        length_m=section.line.length,
        corridor_m=section.corridor_m,
        stations=len(section.stations),
        steps=[{"distance_m": step.middle_m, "drop_m": step.drop_m} for step in section.steps],
        machines_hz=[line.frequency_hz for line in section.machines],
    )


def _method(section: Section, law: LawEntry | None) -> str:
    """How the bedrock was drawn, and by which law."""
    how, note = "Bedrock is the ground less the thickness map.", law.note if law else ""
    if not section.from_map:
        how = "Bedrock is drawn straight between stations, and its error is known only at them."
    return " ".join(filter(None, [how, f"{law.formula}." if law else "", note]))


def _findings(section: Section) -> list[str]:
    notes = []
    for step in section.steps:
        fault = section.fault_in(step)
        known = "No mapped fault lies there" if fault is None else "A mapped fault crosses there"
        notes.append(
            f"Possible fault: the bedrock {'drops' if step.drop_m > 0 else 'rises'} "
            f"{abs(step.drop_m):.0f} m between {step.start_m:,.0f} and {step.end_m:,.0f} m along "
            f"the line. {known}{f' ({fault})' if fault else ''}."
        )
    return notes + [
        f"A narrow line stays at {line.frequency_hz:.3g} Hz over {len(line.stations)} stations: "
        "probably a machine."
        for line in section.machines
    ]


def _picks_on_machines(section: Section) -> list[str]:
    notes = []
    for line in section.machines:
        rows = section.stations.iloc[list(line.stations)]
        picked = rows["id"][np.abs(np.log(rows["f0_hz"] / line.frequency_hz)) <= SAME_LINE_LN]
        if len(picked):
            notes.append(
                f'On the section "{section.name}", f0 lies on a machine\'s line at '
                f"{line.frequency_hz:.3g} Hz at {', '.join(picked[:10])}. Check those picks."
            )
    return notes
