"""The whole of survey.toml."""

from typing import Literal

from geohv.settings.base import Section, setting
from geohv.settings.directivity import DirectivitySettings, SsrSettings
from geohv.settings.grid import GridSettings
from geohv.settings.hv import HvSettings, PeakSettings
from geohv.settings.laws import ThicknessSettings, Vs30Settings
from geohv.settings.overlays import LandslideSettings, ProfileSettings
from geohv.settings.site import SiteSettings
from geohv.settings.zoning import BuildingSettings, MicrozoneSettings


class LayerSettings(Section):
    """Your own layers. Name one layer of a GeoPackage as `file.gpkg|layername=faults`."""

    dem: str | None = setting(None, "Elevation raster.", path=True)
    dem_unit: Literal["m", "dm", "cm", "mm", "ft", "us-ft"] | None = setting(
        None, "Unit of the DEM's heights. By default what the file says, or else metres."
    )
    faults: str | None = setting(None, "Fault traces, as lines.", path=True)
    geology: str | None = setting(None, "Geological units, as polygons.", path=True)
    geology_field: str | None = setting(None, "Field of `geology` that names the unit.")
    landslides: str | None = setting(None, "Landslide polygons or points.", path=True)
    boundary: str | None = setting(None, "Polygons to which the maps are clipped.", path=True)
    basin: str | None = setting(None, "Polygons of sediment. All else is rock.", path=True)
    outcrop: str | None = setting(None, "Polygons of rock.", path=True)
    buildings: str | None = setting(
        None, "Footprints or points, with a height, storeys or a measured period.", path=True
    )
    profiles: str | None = setting(None, "Lines along which sections are drawn.", path=True)


class Settings(Section):
    """The survey."""

    stations: str | None = setting(
        None, "Station table, point layer, or field folder or its archive.", path=True
    )
    files_folder: str | None = setting(
        None, "Folder to which `file` cells are relative. By default, the table's.", path=True
    )
    title: str | None = setting(None, "Shown on maps and the report.")
    synthetic: bool = setting(False, "Label every output as made from synthetic data.")
    crs: str | None = setting(None, 'CRS of `x` and `y`, such as "EPSG:31370"; or "local".')
    timezone: str | None = setting(
        None, 'Zone of logs and waypoints that state none, such as "UTC+2" or "Europe/Rome".'
    )
    declination: float = setting(
        0.0, "Added to compass bearings; east is positive.", unit="°", ge=-180, le=180
    )
    picks: str | None = setting(
        None, "Your picks. By default `<station table>.picks.csv`, if it exists.", path=True
    )
    columns: dict[str, str] = setting({}, 'Column names, as ours = "theirs".')
    layers: LayerSettings = LayerSettings()
    hv: HvSettings = HvSettings()
    peaks: PeakSettings = PeakSettings()
    directivity: DirectivitySettings = DirectivitySettings()
    thickness: ThicknessSettings = ThicknessSettings()
    vs30: Vs30Settings = Vs30Settings()
    site: SiteSettings = SiteSettings()
    grid: GridSettings = GridSettings()
    profile: ProfileSettings = ProfileSettings()
    landslides: LandslideSettings = LandslideSettings()
    microzones: MicrozoneSettings = MicrozoneSettings()
    buildings: BuildingSettings = BuildingSettings()
    ssr: SsrSettings = SsrSettings()
