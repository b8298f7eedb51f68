"""The points and layers that `geohv grid` is given."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from geohv.arrays import Floats
from geohv.errors import InputError, Warn
from geohv.io.rows import Row
from geohv.io.tables import read_point_field
from geohv.settings import Settings
from geohv.spatial.frame import LEAST_PLACES, Frame, frame_around, too_few
from geohv.spatial.interpolation.sites import Samples
from geohv.spatial.placement import place_rows
from geohv.spatial.projection import choose_map_crs

#: The reader repeats a field as one of these attributes of its rows, if that is what it is.
_ROW_QUANTITIES = {"f0": "f0_hz", "vs30": "vs30_ms", "thickness": "thickness_m", "a0": "a0"}


@dataclass(frozen=True)
class GridInput:
    """The usable points of a field, in their frame."""

    frame: Frame
    samples: Samples
    ids: list[str]
    #: "f0", "t0", "vs30", "thickness" or "a0"; None for any other field.
    quantity: str | None
    #: Positions of the stations with no peak and no value.
    flat_xy: Floats


def read_grid_input(points: Any, field: str, settings: Settings, warn: Warn) -> GridInput:
    """Leaves out rows with no value or no position, and those excluded or far astray."""
    table, values = read_point_field(
        points, field, columns=settings.columns, crs=settings.crs, warn=warn
    )
    crs = choose_map_crs(table, settings.grid.crs, warn)
    placed = place_rows(table, crs, warn)
    xy = np.array([(p.x, p.y) for p in placed], dtype=float).reshape(-1, 2)
    mapped = np.array([not p.astray and not p.row.exclude for p in placed], dtype=bool)
    mapped &= np.isfinite(xy).all(axis=1)
    used = mapped & np.isfinite(values)
    if (places := len(np.unique(xy[used], axis=0))) < LEAST_PLACES:
        raise InputError(f'{table.name}, column "{field}". {too_few(places)}')
    flat = mapped & ~used & np.array([row.no_peak for row in table.rows], dtype=bool)
    rows = [row for row, use in zip(table.rows, used, strict=True) if use]
    quantity = _quantity(rows, values[used])
    if field.strip().casefold() in ("azimuth", "azimuth_deg"):
        warn(
            f'"{field}" holds axes, and this map averages them as plain numbers: 175 and 5 give '
            "90. Use the layer `direction_field` of `geohv run`, which averages them as axes."
        )
    dem, layers = _layers(settings, crs, warn)
    frame = frame_around(xy[used], settings.grid, crs, dem, layers, warn)
    sd_ln = np.array([_own_error(row, quantity) for row in rows], dtype=float)
    samples = Samples.of(frame.sites(xy[used]), values[used], sd_ln)
    ids = [p.station for p, use in zip(placed, used, strict=True) if use]
    return GridInput(frame, samples, ids, quantity, xy[flat])


def _quantity(rows: list[Row], values: Floats) -> str | None:
    for quantity, attribute in _ROW_QUANTITIES.items():
        column = np.array([getattr(row, attribute) for row in rows], dtype=float)
        if np.allclose(column, values, rtol=1e-9, atol=0):
            return quantity
        if quantity == "f0" and np.allclose(column * values, 1):
            return "t0"
    return None


def _own_error(row: Row, quantity: str | None) -> float | None:
    if quantity in ("f0", "t0") and row.f0_error_hz and row.f0_hz:
        return row.f0_error_hz / row.f0_hz
    written = row.extra.get(f"{'f0' if quantity == 't0' else quantity}_sd_ln")
    return written if isinstance(written, float) else None


def _layers(settings: Settings, crs: Any, warn: Warn) -> tuple[Any, dict[str, Any]]:
    """Each reader is imported only if it is needed: a plain table starts much sooner without."""
    named, dem, layers = settings.layers, None, {}
    if named.dem:
        from geohv.io.dem import Dem

        dem = Dem(named.dem)
        for note in dem.notes:
            warn(note)
    for kind in ("faults", "geology", "boundary"):
        if source := getattr(named, kind):
            from geohv.io.layers import read_layer

            field = named.geology_field if kind == "geology" else None
            layers[str(kind)] = read_layer(source, kind, crs, warn=warn, field=field)
    return dem, layers
