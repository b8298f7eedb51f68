"""The rasters of a survey, and the classes, zones and contours that follow from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any

from geopandas import GeoDataFrame

from geohv.errors import InputError, Progress
from geohv.io.record import Contents
from geohv.io.recordings.selection import listed
from geohv.publish.products import Keep, Products, figure, filled
from geohv.publish.scales import SCALES
from geohv.settings.site import USUAL_CODES
from geohv.site.estimates import SiteLaw
from geohv.spatial.fields.suggestions import suggested_layer
from geohv.spatial.interpolation.domain import THIN_COVER_HZ
from geohv.spatial.positions.point_arrays import coordinates
from geohv.spatial.rasters.class_rasters import Classes, classify
from geohv.spatial.rasters.contours import contour_layer, contour_levels
from geohv.spatial.rasters.hatching import uncertain_layer
from geohv.spatial.rasters.raster import Raster
from geohv.spatial.rasters.zones import zone_layer
from geohv.survey.stations.table import Findings, Remark, flat_on_sediment, on_the_maps
from geohv.survey.surfaces.bedrock import map_bedrock
from geohv.survey.surfaces.by_law import derive, follows_f0, peak_ratios, with_law_error
from geohv.survey.surfaces.interpolation import (
    Interpolated,
    Points,
    band_rasters,
    class_products,
    interpolate,
    peaks_on_rock,
    rock_products,
)
from geohv.survey.surfaces.points import COLUMNS, gather_points
from geohv.survey.surfaces.terrain import Terrain

_STAGE = "Surfaces"
#: The fields whose values on rock contradict it. Rock has a Vs30 too.
_OF_SEDIMENT = ("f0", "thickness")
#: Sediment that resonates under this is deep enough to make a lone flat curve suspect.
_DEEP_HZ = 2.0
_NO_LAWS: Mapping[str, SiteLaw] = MappingProxyType({})


@dataclass(frozen=True)
class Surfaces:
    """Fields by the names of their rasters."""

    fields: Mapping[str, Interpolated]
    #: Why the others were not made.
    skipped: Mapping[str, str]
    classes: Mapping[str, Classes] = field(default_factory=dict)
    #: The stations that disagree with their neighbours.
    findings: Findings = field(default_factory=Findings)
    #: The layer `rock`.
    rock: Products = field(default_factory=Products)
    #: Where the zones end; see `Frame.unclassed`.
    unclassed: Any = None

    @property
    def rasters(self) -> dict[str, Raster]:
        """Each field's three bands, by their files."""
        return {
            file: raster
            for name, found in self.fields.items()
            for file, raster in band_rasters(_file(name), found.bands, found.grid).items()
        }

    def products(self) -> Products:
        """With `contours`, `zones`, `suggested` and a figure of each validation."""
        notes = [doubt for name, found in self.fields.items() for doubt in found.doubts(name)]
        sediment = [found for name, found in self.fields.items() if name in _OF_SEDIMENT]
        notes += peaks_on_rock(point for found in sediment for point in found.entry.on_rock)
        notes += _thin_spots(self.fields["f0"]) if "f0" in self.fields else []
        for reason in dict.fromkeys(self.skipped.values()):
            names = ", ".join(name for name, why in self.skipped.items() if why == reason)
            notes.append(f"No map of {names}. {reason}")
        record = Contents(
            surfaces={}, skipped_surfaces={**self.skipped}, classes={}, warnings=notes
        )
        products = Products(rasters=self.rasters, record=record) + self.rock
        for name, found in self.fields.items():
            products += _field_products(name, found)
        if self.classes:
            grid = next(iter(self.fields.values())).grid
            for name, classes in self.classes.items():
                products += class_products(name, _file(name), classes, grid)
            products += filled(uncertain=uncertain_layer(self.classes, grid))
            products += filled(zones=zone_layer(self.classes, grid, self.unclassed))
        return products


def interpolate_ground(
    stations: GeoDataFrame,
    boreholes: GeoDataFrame | None,
    terrain: Terrain,
    keep: Keep,
    progress: Progress,
    laws: Mapping[str, SiteLaw] = _NO_LAWS,
    codes: Sequence[str] = USUAL_CODES,
) -> Surfaces:
    """Map f0, A0, Kg, Vs30, thickness and bedrock, as far as the stations allow.

    A quantity with one of the `laws` follows from the map of f0.
    """
    if (frame := terrain.frame) is None:
        return Surfaces({}, dict.fromkeys([*COLUMNS, "bedrock"], terrain.no_frame))
    stations = on_the_maps(stations)
    fields: dict[str, Interpolated] = {}
    skipped, remarks, with_f0 = {}, _belied_flats(stations), {}
    for done, name in enumerate(COLUMNS):
        progress(_STAGE, done, len(COLUMNS) + 1)
        points, rows = gather_points(stations, boreholes, frame, name)
        occupied_xy = None if fields else coordinates(stations)  # The first map leads.
        try:
            if name in laws and "f0" in fields and follows_f0(frame, stations, points):
                found = derive(frame, fields["f0"], laws[name], points, peak_ratios(stations), keep)
                fields[name], with_f0[name] = found.field, found.with_f0
                continue
            own = keep(interpolate, frame, points, name, name, occupied_xy=occupied_xy)
            fields[name] = with_law_error(frame, own, points, laws.get(name))
            remarks += _outliers(name, points, rows, fields[name])
            remarks += _on_rock(name, rows, fields[name]) + _lone_flats(
                name, stations, fields[name]
            )
        except InputError as error:
            skipped[name] = str(error)
    bands = {name: own.bands for name, own in fields.items() if name not in ("a0", "kg")}
    classes = keep(classify, bands, codes, with_f0)
    try:
        if "thickness" in skipped:
            raise InputError(skipped["thickness"])
        fields["bedrock"] = map_bedrock(stations, frame, fields["thickness"], keep)
    except InputError as error:
        skipped["bedrock"] = str(error)
    progress(_STAGE, len(COLUMNS) + 1, len(COLUMNS) + 1)
    fields = {name: replace(f, entry=f.entry.changed(scale=name)) for name, f in fields.items()}
    rock = rock_products(frame, next(iter(fields.values()))) if fields else Products()
    return Surfaces(
        fields, skipped, classes, Findings(remarks=tuple(remarks)), rock, frame.unclassed
    )


def _on_rock(name: str, rows: list[int], found: Interpolated) -> list[Remark]:
    sentence = (
        "It lies on mapped rock, so the maps show rock here and not its value. "
        "If there is sediment, correct the outline of the rock."
    )
    points = found.assessment.on_rock if found.assessment and name in _OF_SEDIMENT else ()
    return [Remark(rows[point], "peak-on-rock", sentence) for point in points if point < len(rows)]


def _belied_flats(stations: GeoDataFrame) -> list[Remark]:
    sentence = "Its curve is flat, but sediment was measured here, so it is not taken for rock."
    return [Remark(row, "", sentence) for row in stations.index[flat_on_sediment(stations)]]


def _thin_spots(f0: Interpolated) -> list[str]:
    """They turn the softest ground into the stiffest, so a flag is not enough."""
    ids = [
        entry["id"]
        for entry in f0.entry.outliers
        if entry["value"] >= THIN_COVER_HZ and entry["expected"] < _DEEP_HZ
    ]
    if not ids:
        return []
    return [
        f"The maps show thin cover amid deep sediment at {listed(ids)}. A weak contrast also gives "
        "a flat curve: exclude each such station unless you know that it stands on rock."
    ]


def _lone_flats(name: str, stations: GeoDataFrame, found: Interpolated) -> list[Remark]:
    """A flat curve amid deep sediment may only lack a contrast, or a low enough band."""
    expected = {entry["id"]: entry["expected"] for entry in found.entry.outliers if name == "f0"}
    flat = stations[(stations["status"] == "no-peak") & stations["id"].isin(expected)]
    return [
        Remark(
            row,
            "neighbour-outlier",
            f"Its curve is flat, where its neighbours suggest f0 = {expected[station]:.3g} Hz. "
            "It counts as thin cover unless you exclude it.",
        )
        for row, station in flat["id"].items()
    ]


def _outliers(name: str, points: Points, rows: list[int], found: Interpolated) -> list[Remark]:
    """Only f0 and measured values: the others would say the same thing again."""
    return [
        Remark(
            rows[point],
            "neighbour-outlier",
            f"Its {name} is {points.samples.values[point]:.3g} {SCALES[name].unit}, where its "
            f"neighbours suggest {expected:.3g}. It stays on the maps unless you exclude it.",
        )
        for point, expected in (found.assessment.outliers.items() if found.assessment else ())
        if point < len(rows)
        and (name == "f0" or (name in ("thickness", "vs30") and points.measured[point]))
    ]


def _field_products(name: str, found: Interpolated) -> Products:
    grid = found.grid
    entry, scale = found.entry.changed(file=_file(name)), SCALES[found.entry.scale or name]
    levels = contour_levels(*entry.range, log=scale.log)
    products = Products(record=Contents(surfaces={name: entry}, units=found.units))
    products += filled(contours=contour_layer(name, found.bands.estimate, levels, grid))
    if found.suggested_xy is not None:
        products += filled(suggested=suggested_layer(found.suggested_xy, grid.crs))
    if found.assessment is None:
        return products
    title = f"Validation of the {name} map"
    return products + figure(f"validation_{name}", "validation", title, found.check(scale))


def _file(name: str) -> str:
    return f"rasters/{name}.tif"
