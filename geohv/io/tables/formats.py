"""Any kind of table to cells. Files are recognised by content."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from geohv.errors import InputError
from geohv.io.local_files import first_bytes, local_path
from geohv.io.tables.cells import Cells
from geohv.io.tables.delimited import read_delimited
from geohv.io.tables.frames import read_frame
from geohv.io.tables.workbook import is_workbook, read_workbook
from geohv.io.vector_files import read_vector
from geohv.io.vector_formats import split_layer, vector_format

if TYPE_CHECKING:
    from pandas import DataFrame

TableSource: TypeAlias = "Path | str | DataFrame"


def read_cells(source: TableSource, *, names: Iterable[str] = (), need_rows: bool = True) -> Cells:
    """The header and rows of a table, workbook, point layer or data frame.

    `names` are column names to look for, beyond the usual ones, in finding the header row.
    """
    cells = _read(source, list(names))
    if need_rows and not cells.rows:
        raise InputError(f"{cells.name} has no rows under its header. Add one for each station.")
    return cells


def _read(source: TableSource, names: list[str]) -> Cells:
    path = None
    if isinstance(source, Path | str):
        given, layer = split_layer(source)
        path = local_path(given)
        if vector_format(path) is None:
            if is_workbook(first_bytes(path)):
                return read_workbook(path, layer, names)
            return read_delimited(path, names)
    if path is None:
        return read_frame(source, "the table", Path.cwd())
    return read_frame(read_vector(source, "Point"), path.name, path.parent)
