from pathlib import Path

import pytest

from geohv.io.picks import default_picks_path, read_picks
from geohv.io.tables import read_station_table


@pytest.mark.parametrize("source", ["city.xlsx", "city.gpkg|layername=a/b", "city.xlsx:v1.2"])
def test_picks_are_named_after_the_file_and_not_its_layer(source):
    assert default_picks_path(Path("data", source)) == Path("data", "city.picks.csv")


@pytest.mark.parametrize(
    ("typed", "name"),
    [("'=A", "=A"), ('="007"', "007"), ("Citta\u0300", "Citt\xe0"), ("\u200bS1", "S1")],
)
def test_an_id_is_read_alike_in_picks_and_in_the_table(tmp_path, typed, name):
    path = tmp_path / "both.csv"
    path.write_text(f"id,lon,lat,f0\n{typed},13,42,2.5\n", encoding="utf-8")
    assert read_picks(path)[0].id == read_station_table(path, warn=pytest.fail).rows[0].id == name
