"""Screening for buildings whose period is the ground's."""

from dataclasses import dataclass, field

import numpy as np
import shapely
from geopandas import GeoDataFrame

from geohv.arrays import Floats
from geohv.io.buildings import Buildings
from geohv.io.record import Contents, ResonanceEntry, SurfaceEntry
from geohv.publish.products import Products
from geohv.settings.zoning import BuildingSettings
from geohv.site.buildings import (
    CT,
    EXPONENT,
    SD_LN,
    TALLEST_M,
    VERDICTS,
    building_period_s,
    resonance_chance,
    resonant_height_m,
)
from geohv.spatial.interpolation.frame import Frame
from geohv.spatial.rasters.bands import Z_90, Bands
from geohv.spatial.rasters.raster import Raster
from geohv.survey.stations.tabulation import free_name
from geohv.survey.surfaces.interpolation import Interpolated, band_rasters

_FILE = "rasters/storeys.tif"


@dataclass(frozen=True)
class Resonance:
    """With no f0 map, there are no rasters, and buildings have only their own periods."""

    #: The user's layer with our columns.
    buildings: GeoDataFrame | None = None
    #: The map of the storeys that resonate, with its interval.
    rasters: dict[str, Raster] = field(default_factory=dict)
    record: Contents = field(default_factory=Contents)

    def products(self) -> Products:
        """The layer `buildings` and the surface `storeys`."""
        layers = {} if self.buildings is None else {"buildings": self.buildings}
        return Products(layers, self.rasters, record=self.record)


def screen_buildings(
    buildings: Buildings | None,
    f0: Interpolated | None,
    frame: Frame | None,
    settings: BuildingSettings,
) -> Resonance:
    """Map the storeys that resonate, and hold each building's period against the ground's."""
    layer, rasters, record = None, {}, Contents()
    if f0 is not None:
        storeys = _storeys(f0.bands, settings)
        rasters = band_rasters(_FILE, storeys, f0.grid)
        record = Contents(surfaces={"storeys": _entry(storeys, f0.entry, settings)})
    if buildings is not None and len(buildings.layer):
        columns = _own_periods(buildings, settings)
        rock = frame.rock.area if frame and frame.rock else None
        columns |= _ground(buildings.layer, columns, f0, rock, settings.tolerance)
        ours = {name.lower() for name in columns}
        taken = {str(name).lower() for name in buildings.layer} | ours
        renamed = {
            name: free_name(name, taken) for name in buildings.layer if str(name).lower() in ours
        }
        layer = buildings.layer.rename(columns=renamed).assign(**columns)
        record += _summary(layer, buildings.fields, has_map=f0 is not None)
    return Resonance(layer, rasters, record)


def _storeys(f0: Bands, settings: BuildingSettings) -> Bands:
    estimate = resonant_height_m(1 / f0.estimate, CT[settings.structure]) / settings.storey_height
    # A high f0 is a low building.
    up, down = (np.hypot(half, Z_90 * SD_LN["storeys"]) / EXPONENT for half in _halves(f0))
    return Bands(estimate, estimate * np.exp(-down), estimate * np.exp(up))


def _halves(f0: Bands) -> tuple[Floats, Floats]:
    """In ln f0, from the estimate down to the 5th percentile and up to the 95th."""
    least = np.maximum(f0.low, f0.estimate / 100)
    return np.log(f0.estimate / least), np.log(f0.high / f0.estimate)


def _entry(storeys: Bands, f0: SurfaceEntry, settings: BuildingSettings) -> SurfaceEntry:
    note = (
        f"T = {CT[settings.structure]:g} H^{EXPONENT:g} ({settings.structure}), with storeys of "
        f"{settings.storey_height:g} m. Over {TALLEST_M / settings.storey_height:.0f} storeys the "
        "formula is extrapolated. Under 1, no building is that stiff."
    )
    return SurfaceEntry(
        file=_FILE,
        scale="storeys",
        stations=f0.stations,
        method="from the f0 map",
        range=list(storeys.usual_range()),
        interval_note="The interval holds the errors of the f0 map and of the formula.",
        note=note,
    )


def _own_periods(buildings: Buildings, settings: BuildingSettings) -> dict[str, np.ndarray]:
    """A measured period goes before a height, and a height before storeys."""
    known = np.isfinite([buildings.period_s, buildings.height_m, buildings.storeys])
    source = np.where(known.any(axis=0), known.argmax(axis=0), -1)
    height_m = np.where(known[1], buildings.height_m, settings.storey_height * buildings.storeys)
    ct = np.array([CT[kind or settings.structure] for kind in buildings.structure])
    by_formula = ~known[0] & known.any(axis=0)
    return {
        "period_s": np.where(known[0], buildings.period_s, building_period_s(height_m, ct)),
        "period_source": np.array([*SD_LN, None])[source],
        "period_sd_ln": np.array([*SD_LN.values(), np.nan])[source],
        "ct": np.where(by_formula, ct, np.nan),
        "extrapolated": by_formula & (height_m > TALLEST_M),
    }


def _ground(
    layer: GeoDataFrame,
    own: dict[str, np.ndarray],
    f0: Interpolated | None,
    rock: shapely.Geometry | None,
    tolerance: float,
) -> dict[str, np.ndarray]:
    points = shapely.point_on_surface(layer.geometry.to_numpy())
    x, y = shapely.get_x(points), shapely.get_y(points)
    on_rock = shapely.contains_xy(rock, x, y)
    under = np.full((3, len(layer)), np.nan)
    if f0 is not None:
        placed = np.isfinite(x) & ~on_rock
        for row, cells in zip(under, (f0.bands.estimate, f0.bands.low, f0.bands.high), strict=True):
            row[placed] = Raster(cells, f0.grid).sample(x[placed], y[placed])
        if f0.rock is not None:  # Rock that flat curves show has no outline of the user's.
            blank = placed & np.isnan(under[0])
            on_rock[blank] = (
                Raster(f0.rock.astype(np.float32), f0.grid).sample(x[blank], y[blank]) > 0.5
            )
    f0_hz = Bands(*under)
    longer, shorter = (half / Z_90 for half in _halves(f0_hz))
    ln_ratio = np.log(own["period_s"] * f0_hz.estimate)
    chance = resonance_chance(ln_ratio, own["period_sd_ln"], (shorter, longer), tolerance)
    verdict = np.array(list(VERDICTS), dtype=object)[np.digitize(chance, [*VERDICTS.values()][1:])]
    verdict[np.isnan(chance)] = None
    verdict[on_rock], chance[on_rock] = "rock", 0
    return {
        "ground_period_s": 1 / f0_hz.estimate,
        "ground_period_p05_s": np.exp(-Z_90 * shorter) / f0_hz.estimate,
        "ground_period_p95_s": np.exp(Z_90 * longer) / f0_hz.estimate,
        "resonance_probability": chance,
        "resonance": verdict,
    }


def _summary(layer: GeoDataFrame, fields: dict[str, list[str]], *, has_map: bool) -> Contents:
    unscreened = layer["resonance"].isna()
    no_period = int((unscreened & layer["period_s"].isna()).sum())
    entry = ResonanceEntry(
        count=len(layer),
        verdicts={name: int((layer["resonance"] == name).sum()) for name in (*VERDICTS, "rock")},
        no_period=no_period,
        off_the_map=int(unscreened.sum()) - no_period,
        extrapolated=int(layer["extrapolated"].sum()),
        fields=fields,
    )
    notes = []
    if unscreened.all() and not has_map:
        notes.append("No building was screened, as there is no f0 map.")
    elif unscreened.all() and no_period < len(layer):
        notes.append("No building was screened, as none stands on the f0 map. Check their CRS.")
    elif no_period:
        notes.append(f"{no_period} building(s) have no height, storeys or period to screen by.")
    return Contents(buildings=entry, warnings=notes)
