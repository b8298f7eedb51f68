"""The landslide overlay, and the angles between resonance axes and the ground."""

from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np
from geopandas import GeoDataFrame

from geohv.arrays import Floats
from geohv.axial import axial_difference
from geohv.errors import Progress, Warn
from geohv.io.dem import Dem
from geohv.io.record import Contents, LandslideEntry
from geohv.publish import late
from geohv.publish.products import Keep, Products, figure
from geohv.settings.overlays import LandslideSettings
from geohv.site.alignment import ALIGNMENTS, Uniformity, alignment_scheme, uniformity
from geohv.spatial.landslides.resonance import (
    independent_angles_deg,
    landslide_axes,
    nearby,
    site_axes_deg,
)
from geohv.spatial.landslides.station_angles import station_angles
from geohv.survey.overlays.screening import NEWMARK_COLUMNS, screen_landslides
from geohv.survey.overlays.sliding import sliding_directions
from geohv.survey.stations.table import on_the_maps
from geohv.survey.user_layers import UserLayers

_COLUMNS = (
    *("slope_deg", "downslope_deg", "downslope_source", "n_stations", "station_ids"),
    *("azimuth_deg", "azimuth_sd_deg", "directivity", "angle_deg", "alignment"),
)
_TITLES = {
    "landslides": "Landslide movement",
    "slope": "Slope at the station",
    "ridge": "Ridge axis",
    "fault": "Nearest fault",
}


@dataclass(frozen=True)
class Overlay:
    """How the stations' axes lie to landslides, slopes, ridges and faults."""

    #: The inventory with our columns, if there is one.
    landslides: GeoDataFrame | None
    #: None unless some station has an axis, and there is something to hold it against.
    station_angles: GeoDataFrame | None
    #: Independent angles and their test against chance, by the keys of `_TITLES`.
    angles: dict[str, tuple[Floats, Uniformity]]
    counts: LandslideEntry
    notes: list[str]

    def products(self) -> Products:
        """The two layers, their record, and a rose of each set of angles."""
        layers = {"landslides": self.landslides, "station_angles": self.station_angles}
        record = Contents(warnings=self.notes)
        if self.landslides is not None or self.angles:
            tests = {
                name: asdict(test) | {"title": _TITLES[name], "verdict": test.verdict}
                for name, (_, test) in self.angles.items()
            }
            record = record.changed(landslides=self.counts.changed(tests=tests))
        products = Products(
            {n: rows for n, rows in layers.items() if rows is not None}, record=record
        )
        if not self.angles:
            return products
        roses = {_TITLES[name]: rose for name, rose in self.angles.items()}
        title = "Angles between the resonance axes and the ground"
        return products + figure("angles", "landslides", title, partial(late.angles_figure, roses))


def overlay_landslides(
    stations: GeoDataFrame,
    directions: GeoDataFrame | None,
    layers: UserLayers,
    settings: LandslideSettings,
    keep: Keep,
    progress: Progress,
) -> Overlay:
    """Hold the axes against the ground, and test the angles against chance."""
    stations = on_the_maps(stations)
    # A row that holds only a borehole's depth is on the maps, but is no station here.
    stations = stations[(stations["status"] != "failed") | np.isfinite(site_axes_deg(stations))]
    notes: list[str] = []
    inventory, counts, angles_deg = layers.landslides, LandslideEntry(), {}
    if inventory is not None:
        inventory, counts, angles_deg["landslides"] = _overlay(
            inventory, stations, directions, layers.dem, settings, notes.append, progress
        )
    own = station_angles(stations, layers.dem, layers.vectors, settings.ridge_radius)
    for name in ("slope", "ridge", "fault"):
        angles_deg[name] = own[f"{name}_angle_deg"].dropna().to_numpy()
    angles = {name: (deg, keep(uniformity, deg)) for name, deg in angles_deg.items() if deg.size}
    shown = len(own) and (layers.dem is not None or layers.faults is not None)
    return Overlay(inventory, own if shown else None, angles, counts, notes)


def _overlay(
    inventory: GeoDataFrame,
    stations: GeoDataFrame,
    directions: GeoDataFrame | None,
    dem: Dem | None,
    settings: LandslideSettings,
    warn: Warn,
    progress: Progress,
) -> tuple[GeoDataFrame, LandslideEntry, Floats]:
    """The inventory with our columns, their counts, and the independent angles."""
    if set(_COLUMNS) <= set(inventory.columns):  # It is the result of an earlier overlay.
        inventory = inventory.drop(columns=[*_COLUMNS, *NEWMARK_COLUMNS], errors="ignore")
    columns = sliding_directions(inventory, dem, settings.direction_field, warn, progress)
    downslope_deg = columns["downslope_deg"]
    near = nearby(inventory.geometry.to_numpy(), stations.geometry.to_numpy(), settings.distance)
    columns |= landslide_axes(near, stations, len(inventory))
    columns["angle_deg"] = axial_difference(columns["azimuth_deg"], downslope_deg).round(6)
    scheme = alignment_scheme(settings.parallel, settings.transverse)
    columns["alignment"] = scheme.classify(columns["angle_deg"])
    counts = LandslideEntry(
        count=len(inventory),
        with_direction=int(np.isfinite(downslope_deg).sum()),
        with_stations=int((columns["n_stations"] > 0).sum()),
        with_axis=int(np.isfinite(columns["azimuth_deg"]).sum()),
    ).changed(**{name: int((columns["alignment"] == name).sum()) for name in ALIGNMENTS})
    if settings.pga is not None:
        screened, newmark = screen_landslides(
            inventory, downslope_deg, stations, directions, settings.pga, settings, warn
        )
        columns, counts = columns | screened, counts.changed(newmark=newmark)
    angles_deg = independent_angles_deg(near, site_axes_deg(stations), downslope_deg)
    return _with_columns(inventory, columns), counts, angles_deg


def _with_columns(inventory: GeoDataFrame, ours: dict[str, Any]) -> GeoDataFrame:
    """The user's namesakes gain `_input`. A GeoPackage ignores case, so `Slope_Deg` is one too."""
    for name in [name for name in inventory.columns if str(name).lower() in ours]:
        free = f"{name}_input"
        while free.lower() in (str(other).lower() for other in inventory.columns):
            free += "_input"
        inventory = inventory.rename(columns={name: free})
    return inventory.assign(**ours)
