"""The microzones: their outlines, their stations, and what those have in common."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame, concat

from geohv.io.record import Contents, MicrozoneEntry
from geohv.io.results import TYPE_CURVES
from geohv.publish.products import Products
from geohv.seismic.curve import Curve
from geohv.settings.zoning import MicrozoneSettings
from geohv.spatial.interpolation.frame import Frame
from geohv.spatial.microzones.signatures import FREQUENCY_HZ, Responses, resampled
from geohv.spatial.microzones.zoning import Limits, Zoning, draw_zones
from geohv.spatial.positions.point_arrays import coordinates, numbers
from geohv.spatial.rasters.raster import Raster
from geohv.survey.stations.table import Findings, flat_on_sediment, on_the_maps
from geohv.survey.surfaces.interpolation import Interpolated
from geohv.survey.zoning.descriptions import TOLD, describe_zone

#: A station this many cells from the map is on its edge.
_EDGE_CELLS = 2
#: For the wind in it, a flat curve is cut as if this were its f0.
_WINDY_FLAT_HZ = 3.0


@dataclass(frozen=True)
class Microzones:
    """There are none where there is no f0 map."""

    #: The column `microzone`.
    findings: Findings
    layer: GeoDataFrame | None = None
    #: The type curve of each zone that has one.
    curves: list[DataFrame] = field(default_factory=list)
    record: Contents = field(default_factory=Contents)

    def products(self) -> Products:
        """The layer `microzones` and the table of type curves."""
        layers = {} if self.layer is None else {"microzones": self.layer}
        tables = {TYPE_CURVES: concat(self.curves, ignore_index=True)} if self.curves else {}
        return Products(layers, tables=tables, record=self.record)


def find_microzones(
    stations: GeoDataFrame,
    curve_of: Callable[[str], Curve | None],
    f0: Interpolated | None,
    frame: Frame | None,
    settings: MicrozoneSettings,
) -> Microzones:
    """Group the stations, share the f0 map among the groups, and describe each."""
    names = np.full(len(stations), None, dtype=object)
    if f0 is None or frame is None:
        return Microzones(Findings({"microzone": names}))
    cells = Raster(
        np.where(False if f0.rock is None else f0.rock, np.inf, f0.bands.estimate), f0.grid
    )
    used = _speaking(stations, cells)
    xy, responses = coordinates(used), _responses(used, curve_of)
    limits = Limits(frame.rock and frame.rock.area, _faults(frame), frame.outside)
    soil = ~frame.on_rock(xy)
    zoning = draw_zones(xy[soil], responses[soil], cells, limits, settings.count)
    if not len(zoning.areas):
        return Microzones(Findings({"microzone": names}))

    # By the outlines, so that the column and the map can never disagree.
    reach_m = _EDGE_CELLS * f0.grid.cell_m
    station, zone = shapely.STRtree(zoning.areas).query_nearest(
        stations.geometry.to_numpy(), max_distance=reach_m, all_matches=False
    )
    labels = [f"Z{number}" for number in range(1, len(zoning.areas) + 1)]
    names[station] = np.array(labels)[zone]
    own = names[stations.index.get_indexer(used.index)]
    told, rows, curves = used.filter(TOLD), [], []
    for name, area in zip(labels, zoning.areas, strict=True):
        is_rock = zoning.has_rock and name == labels[0]
        rows.append(describe_zone(name, area, told[own == name], is_rock=is_rock))
        curves += _type_curve(name, responses[own == name])
    layer = GeoDataFrame(rows, geometry=zoning.areas, crs=stations.crs)
    record = _record(zoning, responses[soil], bool(curves), settings.count)
    return Microzones(Findings({"microzone": names}), layer, curves, record)


def _speaking(stations: GeoDataFrame, map_hz: Raster) -> GeoDataFrame:
    """Those on the map that have an f0, or a flat curve that can be trusted."""
    mapped = on_the_maps(stations)
    flat = (mapped["status"] == "no-peak") & (numbers(mapped, "review") != 1)
    flat &= ~flat_on_sediment(mapped)
    x, y = coordinates(mapped).T
    filled = Raster((~np.isnan(map_hz.cells)).astype(np.float32), map_hz.grid)
    around = np.array([(0, 0), (1, 1), (1, -1), (-1, 1), (-1, -1)]) * map_hz.grid.cell_m
    on_map = np.any([filled.sample(x + east, y + north) > 0 for east, north in around], axis=0)
    return mapped[(flat | np.isfinite(numbers(mapped, "f0_hz"))) & on_map]


def _responses(stations: GeoDataFrame, curve_of: Callable[[str], Curve | None]) -> Responses:
    f0_hz = numbers(stations, "f0_hz")
    windy = stations["flags"].astype(str).str.contains("low-frequency-noise", na=False).to_numpy()
    windy_f0_hz = np.where(windy, np.nan_to_num(f0_hz, nan=_WINDY_FLAT_HZ), np.nan)
    ln_hv = resampled([curve_of(name) for name in stations["id"]], windy_f0_hz)
    return Responses(f0_hz, numbers(stations, "a0"), ln_hv)


def _faults(frame: Frame) -> shapely.Geometry | None:
    if "faults" not in frame.layers:
        return None
    lines = shapely.get_parts(frame.layers["faults"].clip_by_rect(*frame.grid.bounds).to_numpy())
    return shapely.multilinestrings(lines) if len(lines) else None


def _type_curve(name: str, responses: Responses) -> list[DataFrame]:
    """The geometric mean and one standard deviation, where half of the zone's curves reach."""
    count = np.isfinite(responses.ln_hv).sum(axis=0)
    if not count.any():
        return []
    shown = 2 * count >= count.max()
    ln_hv, count = responses.ln_hv[:, shown], count[shown]
    mean = np.nanmean(ln_hv, axis=0)
    sd = np.sqrt(np.nansum((ln_hv - mean) ** 2, axis=0) / np.where(count > 1, count - 1, np.nan))
    curves = {"hv": np.exp(mean), "hv_low": np.exp(mean - sd), "hv_high": np.exp(mean + sd)}
    columns = {"frequency_hz": FREQUENCY_HZ[shown], **curves}
    rounded = {key: values.round(4) for key, values in columns.items()}
    return [DataFrame({"microzone": name, **rounded, "stations": count})]


def _record(zoning: Zoning, soil: Responses, has_curves: bool, count: int | None) -> Contents:
    made, chosen = len(zoning.areas), zoning.chosen
    entry = MicrozoneEntry(
        count=made,
        chosen_by="user" if count else "stability",
        grouped_by=soil.basis if chosen else "",
        stability=chosen and chosen.stability,
        explained=chosen and chosen.explained,
        trials=[asdict(t) | {"zones": t.zones + zoning.has_rock} for t in zoning.trials],
        curves_file=TYPE_CURVES if has_curves else None,
    )
    notes = []
    if count and made != count:
        notes.append(f"microzones.count is {count}, but the stations and the rock allow {made}.")
    elif chosen and not chosen.distinct:
        notes.append(
            f"Some of the {made} microzones barely differ, or rest on very few stations. Lower "
            "microzones.count, or remove it."
        )
    return Contents(microzones=entry, warnings=notes)
