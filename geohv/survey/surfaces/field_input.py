"""The points and layers that `geohv grid` is given."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.errors import InputError, Warn
from geohv.io.layers import LayerKind
from geohv.io.rows import Row, StationTable
from geohv.io.tables import read_point_field
from geohv.io.tables.marks import yes_or_no
from geohv.seismic.curve import POSSIBLE_HZ
from geohv.settings import Settings
from geohv.spatial.directions.angle_fields import names_directions, wrapping_turn_deg
from geohv.spatial.fields.no_peak import Flats
from geohv.spatial.interpolation.frame import LEAST_PLACES, Frame, frame_around, too_few
from geohv.spatial.interpolation.sites import Samples
from geohv.spatial.positions.placement import place_rows
from geohv.spatial.positions.projection import choose_map_crs
from geohv.spatial.positions.rock import check_rock_units
from geohv.survey.surfaces.interpolation import Points
from geohv.survey.user_layers import read_user_layers

#: The vector layers that shape a surface.
GRID_KINDS: tuple[LayerKind, ...] = ("faults", "geology", "boundary", "basin", "outcrop")

#: The reader repeats a field as one of these attributes of its rows, if that is what it is.
_ROW_QUANTITIES = {"f0": "f0_hz", "vs30": "vs30_ms", "thickness": "thickness_m", "a0": "a0"}


@dataclass(frozen=True)
class FieldInput:
    """The usable points of a field, in their frame."""

    frame: Frame
    points: Points
    #: "f0", "t0", "vs30", "thickness" or "a0"; None for any other field.
    quantity: str | None


def read_field_input(
    points: Any, field: str, settings: Settings, frames: Mapping[str, Any], warn: Warn
) -> FieldInput:
    """Leaves out rows with no value or no position, and those excluded or far astray.

    `frames` are layers given in memory.
    """
    table, values = read_point_field(
        points, field, columns=settings.columns, crs=settings.crs, layers=settings.layers, warn=warn
    )
    crs = choose_map_crs(table, settings.grid.crs, warn)
    placed = place_rows(table, crs, warn)
    xy = np.array([(p.x, p.y) for p in placed], dtype=float).reshape(-1, 2)
    mapped = np.array([not p.astray and not p.row.exclude for p in placed], dtype=bool)
    mapped &= np.isfinite(xy).all(axis=1)
    mapped &= _possible(table, values, warn)
    used = mapped & np.isfinite(values)
    if (places := len(np.unique(xy[used], axis=0))) < LEAST_PLACES:
        raise InputError(f'{table.name}, column "{field}". {too_few(places)}')
    flat = mapped & ~used & np.array([row.no_peak for row in table.rows], dtype=bool)
    rows = [row for row, use in zip(table.rows, used, strict=True) if use]
    quantity = _quantity(rows, values[used])
    if quantity is None:
        _check_for_directions(table.name, field, settings, xy[used], values[used], warn)
    layers = read_user_layers(settings.layers, frames, crs, warn, GRID_KINDS)
    check_rock_units(layers.geology, settings.grid.rock_units)
    frame = frame_around(xy[used | flat], settings.grid, crs, layers.dem, layers.vectors, warn)
    sd_ln = np.array([_own_error(row, quantity) for row in rows], dtype=float)
    samples = Samples.of(frame.sites(xy[used]), values[used], sd_ln)
    ids = np.array([p.station for p in placed], dtype=object)
    trusted = np.array([not _up_for_review(row) for row in table.rows], dtype=bool)
    flats = Flats(xy[flat], ids[flat].tolist(), trusted[flat])
    # A run's own stations say which of their values came from a law, and how wrong that may be.
    measured = np.array([row.extra.get(f"{quantity}_source") != "law" for row in rows], dtype=bool)
    law_sd_ln = np.array([_written(row, f"{quantity}_law_sd_ln") for row in rows], dtype=float)
    found = Points(samples, ids[used].tolist(), measured, law_sd_ln, flats)
    return FieldInput(frame, found, quantity)


def _possible(table: StationTable, values: Floats, warn: Warn) -> NDArray[np.bool_]:
    """False where the field is an f0 or a period that no ground has."""
    f0_hz = np.array([row.f0_hz for row in table.rows], dtype=float)
    is_field = np.isclose(f0_hz, values) | np.isclose(f0_hz * values, 1)
    absurd = is_field & ((f0_hz < POSSIBLE_HZ[0]) | (f0_hz > POSSIBLE_HZ[1]))
    for index in np.flatnonzero(absurd)[:1]:
        warn(
            f"{absurd.sum()} row(s) were left out, as no ground has their f0. The first is "
            f"{table.rows[index].place}, with {f0_hz[index]:.3g} Hz: check its unit."
        )
    return np.asarray(~absurd)


def _up_for_review(row: Row) -> bool:
    """As the stations.csv of a run says."""
    return bool(yes_or_no(str(row.extra.get("review") or "")))


def _check_for_directions(
    table: str, field: str, settings: Settings, xy: Floats, values: Floats, warn: Warn
) -> None:
    """A name is proof enough to refuse. The values alone can only raise a doubt."""
    cure = (
        f'For axes, give the table to `geohv run` with --set columns.azimuth="{field}": its layer '
        "`direction_field` averages them as axes."
    )
    declared = settings.columns.get("azimuth", "").strip().casefold() == field.strip().casefold()
    if declared or names_directions(field, values):
        raise InputError(
            f'{table}, column "{field}" holds directions, and a raster would average them as plain '
            f"numbers: 175 and 5 would give 90. {cure} If they are not, rename the column."
        )
    if turn_deg := wrapping_turn_deg(xy, values):
        warn(
            f'"{field}" seems to hold directions that wrap round at {turn_deg}°. If so this map '
            f"is wrong, for it averages {turn_deg - 5} and 5 to {turn_deg // 2}. {cure}"
        )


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
    return _written(row, f"{'f0' if quantity == 't0' else quantity}_sd_ln")


def _written(row: Row, column: str) -> float | None:
    cell = row.extra.get(column)
    return cell if isinstance(cell, float) else None
