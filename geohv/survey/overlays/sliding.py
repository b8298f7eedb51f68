"""Which way each landslide moves, by the inventory or else the DEM."""

from difflib import get_close_matches
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame

from geohv.arrays import Floats
from geohv.errors import Progress, SettingsError, Warn
from geohv.io.dem import Dem
from geohv.spatial.landslides import movement
from geohv.spatial.relief.slopes import slopes

#: Landslides move downhill, so a field that mostly points this far from it means something else.
_ASTRAY_DEG = 60.0


def sliding_directions(
    inventory: GeoDataFrame, dem: Dem | None, field: str | None, warn: Warn, progress: Progress
) -> dict[str, Any]:
    """Columns of slope and downslope direction. The inventory's own `field` wins over the DEM."""
    geometries = inventory.geometry.to_numpy()
    slope_deg = dem_deg = np.full(len(inventory), np.nan)
    if dem is None:
        warn("With no DEM, landslides have no slope or downslope direction. Give one: --dem.")
    else:
        slope_deg, dem_deg = slopes(
            geometries, dem, inventory.crs, lambda *parts: progress("Landslides", *parts)
        )
        placed = np.isfinite(shapely.bounds(geometries)[:, 0])
        if missed := int((placed & np.isnan(slope_deg)).sum()):
            warn(
                f"{dem.path.name} does not cover {missed:,} of the {len(inventory):,} "
                "landslides, so they have no slope."
            )
    given_deg = _given_directions(inventory, field, dem_deg, warn)
    given = np.isfinite(given_deg)
    sources = np.array([None, "dem", "inventory", "inventory"], dtype=object)
    return {
        "slope_deg": slope_deg,
        "downslope_deg": np.where(given, given_deg, dem_deg),
        "downslope_source": sources[np.isfinite(dem_deg) + 2 * given],
    }


def _given_directions(
    inventory: GeoDataFrame, named: str | None, dem_deg: Floats, warn: Warn
) -> Floats:
    none = np.full(len(inventory), np.nan)
    field = named or movement.direction_field_in(map(str, inventory.columns))
    if field is None:
        return none
    cells = inventory_field(inventory, field, "direction_field")
    if not named and movement.look_like_codes(cells):
        warn(
            f'The landslide field "{field}" seems to hold class numbers, so it was not taken as '
            "the direction of movement. If they are degrees, set `landslides.direction_field`."
        )
        return none
    given_deg = movement.directions_deg(cells)
    filled = cells.notna().to_numpy() & (cells.astype(str).str.strip() != "").to_numpy()
    if (unread := filled & np.isnan(given_deg)).any():
        warn(
            f'{unread.sum():,} landslides have no usable direction in "{field}" (such as '
            f'"{str(cells[unread].iloc[0])[:30]}"), and take the DEM\'s. Write degrees '
            "from 0 to 360, or N, NNE and so on."
        )
    apart_deg = np.abs((given_deg - dem_deg + 180) % 360 - 180)
    apart_deg = apart_deg[np.isfinite(apart_deg)]
    if apart_deg.size and np.median(apart_deg) > _ASTRAY_DEG:
        warn(
            f'The landslide directions in "{field}" were used, but mostly lie '
            f"{np.median(apart_deg):.0f}° from the DEM's descent. Check that they mean movement."
        )
    return given_deg


def inventory_field(inventory: GeoDataFrame, name: str, key: str) -> Any:
    """The column that the setting `landslides.<key>` names, in any case."""
    fields = [str(column) for column in inventory.columns if column != inventory.geometry.name]
    folded = {field.lower(): field for field in fields}
    found = (
        name if name in fields else folded.get(name.lower(), folded.get(f"{name}_input".lower()))
    )
    if found is None:
        nearest = get_close_matches(name, fields, n=8, cutoff=0)
        raise SettingsError(
            f'landslides.{key} = "{name}" is not a field of the inventory. '
            + (f"Choose one such as {', '.join(nearest)}." if nearest else "It has no fields.")
        )
    return inventory[found]
