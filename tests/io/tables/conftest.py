import pytest

from geohv.io.tables import read_station_table


@pytest.fixture
def told():
    """The warnings of the last `read`."""
    return []


@pytest.fixture
def read(tmp_path, told):
    """Reads a table from its text."""

    def read(text, **options):
        told.clear()
        path = tmp_path / "stations.csv"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_station_table(path, warn=told.append, **options)

    return read


@pytest.fixture
def column(read):
    """Reads one column's cells in a table that is otherwise plain, and returns the rows."""

    def column(heading, *cells, delimiter=";", **options):
        lines = [["id", "lon", "lat", heading]]
        lines += [[f"S{n}", "12", "42", cell] for n, cell in enumerate(cells)]
        return read("\n".join(map(delimiter.join, lines)), **options).rows

    return column
