"""Any kind of table to cells. Files are recognised by content."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geohv.errors import InputError
from geohv.io.local_files import first_bytes, local_path
from geohv.io.tables.cells import Cells, Point, Raw, check_size, tidy
from geohv.io.tables.delimited import read_delimited
from geohv.io.tables.workbook import is_workbook, read_workbook
from geohv.io.vector_files import read_vector, split_layer, vector_format

TableSource = Path | str | pd.DataFrame


def read_cells(source: TableSource, *, names: Iterable[str] = ()) -> Cells:
    """The header and rows of a table, workbook, point layer or data frame.

    `names` are column names to look for, beyond the usual ones, in finding the header row.
    """
    if isinstance(source, pd.DataFrame):
        named_index = any(name and name not in source.columns for name in source.index.names)
        cells = _from_frame(
            source.reset_index() if named_index else source, "the table", Path.cwd()
        )
    else:
        given, layer = split_layer(source)
        path = local_path(given)
        if vector_format(path) is not None:
            cells = _from_frame(read_vector(source, "Point"), path.name, path.parent)
        elif is_workbook(first_bytes(path)):
            cells = read_workbook(path, layer, list(names))
        else:
            cells = read_delimited(path, list(names))
    if not cells.rows:
        raise InputError(f"{cells.name} has no rows under its header. Add one for each station.")
    return cells


def _from_frame(frame: pd.DataFrame, name: str, folder: Path) -> Cells:
    check_size(name, *frame.shape)
    points, crs = None, None
    notes: tuple[str, ...] = ()
    if isinstance(frame, GeoDataFrame) and frame.active_geometry_name is not None:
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
