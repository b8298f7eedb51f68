"""A result folder, read once and ready to be drawn."""

from functools import cached_property

import rasterio
import shapely
from pyproj import CRS

from geohv.io.results import ResultFolder
from geohv.publish.cartography.catalogue import read_overlays
from geohv.publish.cartography.caveats import laws_in_use
from geohv.publish.cartography.sheets import StationSheet, read_sheets
from geohv.publish.cartography.surfaces import read_dem, read_hillshade, read_surfaces
from geohv.publish.cartography.zoning import ZoneSheet, read_zone_sheets

Bounds = tuple[float, float, float, float]

#: Room around the first view, as a share of its longer side.
_SURFACE_MARGIN, _STATION_MARGIN = 0.02, 0.1
_LEAST_MARGIN_M = 20.0
#: A lone station is shown with this much ground on each side.
_LONE_MARGIN_M = 250.0


class Atlas:
    """What the QGIS project, the web map and the report are all made from."""

    def __init__(self, folder: ResultFolder) -> None:
        self.folder = folder
        self.record = folder.run
        self.title = self.record.title or "Seismic microzonation"
        self.synthetic = self.record.synthetic
        self.crs = CRS.from_wkt(self.record.crs.wkt)
        self.overlays = read_overlays(folder)
        self.laws = laws_in_use(folder)
        self.surfaces = read_surfaces(folder, self.laws)
        self.dem = read_dem(folder)
        self.hillshade = read_hillshade(folder)

    @property
    def crs_text(self) -> str:
        """The map CRS by name, with its code if it has one."""
        crs = self.record.crs
        return f"{crs.name} ({crs.code})" if crs.code and not crs.local else crs.name

    @cached_property
    def sheets(self) -> list[StationSheet]:
        """Each station's values and curves."""
        return read_sheets(self.folder)

    @cached_property
    def zone_sheets(self) -> list[ZoneSheet]:
        """Each microzone's values and type curve."""
        return read_zone_sheets(self.folder, self.overlays.get("microzones"))

    @property
    def has_curves(self) -> bool:
        """Whether any station has a curve to show."""
        return any(item.svg for sheet in self.sheets for item in sheet.measurements)

    @cached_property
    def bounds(self) -> Bounds | None:
        """The first view, or None if nothing has a position.

        It holds the surfaces, which leave out stations far astray; or else all the stations.
        """
        if self.surfaces:
            with rasterio.open(self.surfaces[0].path) as raster:
                west, south, east, north = raster.bounds
            margin_m = _SURFACE_MARGIN * max(east - west, north - south)
        elif "stations" in self.overlays:
            shown = [
                self.overlays[n].features for n in ("stations", "arrows") if n in self.overlays
            ]
            boxes = [shapely.box(*features.total_bounds) for features in shown]
            west, south, east, north = shapely.total_bounds(boxes).tolist()
            side_m = max(east - west, north - south)
            margin_m = max(_STATION_MARGIN * side_m, _LEAST_MARGIN_M) if side_m else _LONE_MARGIN_M
        else:
            return None
        return west - margin_m, south - margin_m, east + margin_m, north + margin_m

    def is_shown_first(self, name: str) -> bool:
        """Whether an overlay is on in the first view. Geology would muddy a surface's colours."""
        return self.overlays[name].visible and not (name == "geology" and self.surfaces)
