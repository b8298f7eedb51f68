"""Data frames and point layers to cells."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np
import shapely

from geohv.deferred import gpd, pd
from geohv.errors import InputError
from geohv.io.tables.cells import Cells, Point, Raw, check_size, tidy


def read_frame(frame: pd.DataFrame, name: str, folder: Path) -> Cells:
    """One row for each record that holds anything. A named index counts as a column."""
    check_size(name, *frame.shape)
    if any(label and label not in frame.columns for label in frame.index.names):
        frame = frame.reset_index()
    points, crs = None, None
    notes: tuple[str, ...] = ()
    if isinstance(frame, gpd.GeoDataFrame) and frame.active_geometry_name is not None:
        crs = frame.crs
        points, notes = _points(frame.geometry.to_numpy(), name)
        frame = frame.drop(columns=frame.geometry.name)
    columns = [_column(frame.iloc[:, index]) for index in range(frame.shape[1])]
    rows = [[column[index] for column in columns] for index in range(len(frame))]
    kept = [
        index
        for index, row in enumerate(rows)
        if any(cell is not None for cell in row) or (points and points[index])
    ]
    return Cells(
        name,
        folder,
        [re.sub(r"\s+", " ", str(tidy(label) or "")) for label in frame.columns],
        [rows[index] for index in kept],
        [index + 1 for index in kept],
        points=points and [points[index] for index in kept],
        crs=crs,
        notes=notes,
    )


def _column(values: pd.Series) -> list[Raw]:
    if values.dtype == np.float32:  # By way of text, so that 0.1 stays 0.1.
        return [tidy(float(str(value))) for value in values.to_numpy()]
    return [
        None if missing else tidy(value.item() if isinstance(value, np.generic) else value)
        for value, missing in zip(values.tolist(), values.isna().tolist(), strict=True)
    ]


def _points(shapes: np.ndarray, name: str) -> tuple[list[Point | None] | None, tuple[str, ...]]:
    """None for a layer without any geometry, which is then a plain table."""
    counts = shapely.get_num_coordinates(shapes)
    if not counts.any():
        return None, ()
    single = counts == 1
    if not single.any():
        raise InputError(f"{name} holds lines or polygons. Stations need a layer of points.")
    points: list[Point | None] = [None] * len(shapes)
    coordinates = shapely.get_coordinates(shapes[single], include_z=True).tolist()
    for index, (x, y, z) in zip(np.flatnonzero(single), coordinates, strict=True):
        if np.isfinite([x, y]).all():
            points[index] = (x, y, None if np.isnan(z) else z)
    others = int((counts > 1).sum())
    note = f"{name}: features that are not single points have no position ({others} of them)."
    return points, (note,) if others else ()
