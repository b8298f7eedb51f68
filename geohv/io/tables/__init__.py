"""Station tables in the formats, languages and spellings that surveyors use."""

from geohv.io.tables.cells import Cells
from geohv.io.tables.fields import read_point_field
from geohv.io.tables.formats import TableSource, read_cells
from geohv.io.tables.stations import read_station_table

__all__ = ["Cells", "TableSource", "read_cells", "read_point_field", "read_station_table"]
