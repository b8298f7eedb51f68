import json

import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.figure import Figure

from geohv.survey.profiles import add_profiles
from geohv.survey.site_values import add_site_values
from tests.site.layer_curves import FREQUENCY_HZ, layer_hv, tone
from tests.survey.site_runs import layer, new_run, plane, stations_at, write_raster

EAST_M = 100.0 * np.arange(11)
LAW = {"law": {"a": 100, "b": -1, "sd_ln": 0.1}}


@pytest.fixture(autouse=True)
def without_pictures(request, monkeypatch):
    """Sheets are always composed, but only one test pays for rendering them."""
    if "sheet" not in request.node.name:
        monkeypatch.setattr(Figure, "savefig", lambda _, path: path.write_bytes(b""))


def line(name, *corners):
    return layer(shapely.LineString(corners or [(0, 0), (1000, 0)]), name=[name])


def survey(folder, f0_hz=2.0, *, curves=None, dem=None, layers=None, profile=None, **columns):
    stations = stations_at(EAST_M, f0_hz=f0_hz, **{"a0": 4.0} | columns)
    run = new_run(folder, stations, dem=dem, layers=layers, thickness=LAW, profile=profile or {})
    add_site_values(run)
    if curves is not None:
        run.features["measurements"] = stations.assign(measurement=stations["id"])
        (folder / "curves").mkdir()
        for name, hv in zip(stations["id"], curves, strict=True):
            columns = {"frequency_hz": FREQUENCY_HZ, "hv": hv, "hv_low": hv, "hv_high": hv}
            pd.DataFrame(columns).to_csv(folder / "curves" / f"{name}.csv", index=False)
    return run


def rows_of(run, kind, index=0):
    table = pd.read_csv(run.folder / run.record["profiles"][index]["csv"])
    return table[table["kind"] == kind].set_index("distance_m")


def test_a_full_sheet_along_the_stations(tmp_path):
    f0_hz = np.where(EAST_M < 450, 4.0, 2.0)
    geology = layer(shapely.box(-9, -9, 300, 9), shapely.box(300, -9, 1009, 9), unit=["$a_$", "b"])
    layers = {
        "faults": layer(shapely.LineString([(440, -90), (440, 90)]), NAME=[r"$\bad$ fault"]),
        "geology": geology,
        "boreholes": layer(
            *shapely.points([(700, 30), (700, 300)]),
            id=["near", "far"],
            thickness_m=48.0,
            thickness_station=None,
        ),
    }
    curves = [layer_hv(f, 0.25) + tone(0.9, 3) for f in f0_hz]
    dem = write_raster(tmp_path / "dem.tif", plane(0, 0))
    run = survey(tmp_path, f0_hz, curves=curves, dem=dem, layers=layers)
    add_profiles(run)

    (entry,) = json.loads(json.dumps(run.record["profiles"], allow_nan=False))
    assert run.features["profiles"]["name"].tolist() == [entry["name"]] == ["stations"]
    assert (tmp_path / entry["png"]).read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / entry["pdf"]).read_bytes().startswith(b"%PDF")
    assert entry["steps"] == [{"distance_m": 450, "drop_m": 25}]
    assert entry["machines_hz"] == pytest.approx([0.9], rel=0.01)
    assert "A mapped fault crosses there" in entry["notes"][0]
    at_800 = rows_of(run, "line").loc[800]
    band = 1000 - 50 * np.exp([0.1645, 0, -0.1645])
    assert at_800[["bedrock_p05_m", "bedrock_m", "bedrock_p95_m"]].tolist() == pytest.approx(
        band, abs=0.01
    )
    assert at_800["unit"] == "b"
    assert rows_of(run, "fault").index.tolist() == [440]
    assert rows_of(run, "borehole")[["id", "offset_m"]].to_numpy().tolist() == [["near", 30]]


def test_a_flat_layer_raises_no_alarm(tmp_path):
    run = survey(tmp_path, curves=[layer_hv(2.0, 0.1)] * 11)
    add_profiles(run)
    assert run.record["profiles"][0]["notes"] == []


def test_picks_on_a_machine_s_line_are_questioned(tmp_path):
    run = survey(tmp_path, curves=[1 + tone(2.0, 5)] * 11)
    add_profiles(run)
    assert "f0 lies on a machine's line" in run.record["warnings"][0]


def test_the_maps_give_the_bedrock_along_a_bent_line(tmp_path):
    for name, shift_m in (("thickness", 0), ("thickness_p05", -5), ("thickness_p95", 9)):
        path = tmp_path / "rasters" / f"{name}.tif"
        write_raster(path, lambda x, y, shift_m=shift_m: 50 + 0.01 * x + 0.02 * y + shift_m)
    dem = write_raster(tmp_path / "dem.tif", lambda x, y: 200 + 0.1 * y)
    run = survey(tmp_path, dem=dem, layers={"profiles": line("L", (0, 0), (600, 0), (600, 400))})
    add_profiles(run)
    row = rows_of(run, "line").loc[800]
    assert row[["ground_m", "bedrock_p05_m", "bedrock_m", "bedrock_p95_m"]].tolist() == [
        220,
        151,
        160,
        165,
    ]
    assert rows_of(run, "station")["id"].tolist() == [f"S{n}" for n in range(1, 8)]


def test_no_sediment_is_drawn_to_rock_or_from_a_station_off_the_maps(tmp_path):
    status, mapped = np.where(EAST_M == 300, "no-peak", "ok"), EAST_M != 800
    run = survey(tmp_path, np.where(mapped, 2.0, 9.0), status=status, mapped=mapped)
    add_profiles(run)
    rows = rows_of(run, "line")
    assert rows.loc[210:390, "thickness_m"].isna().all()
    assert (rows.loc[410:, "thickness_m"] == 50).all()
    assert rows["bedrock_m"].isna().all(), "with no elevations there are only depths"


def test_new_lines_are_added_and_a_namesake_is_replaced(tmp_path):
    run = survey(tmp_path, layers={"profiles": line("a/b")})
    add_profiles(run)
    add_profiles(run, line("a_b"))
    add_profiles(run, line("a/b", (0, 0), (500, 0)))
    assert [(e["name"], e["length_m"]) for e in run.record["profiles"]] == [
        ("a_b", 1000),
        ("a/b", 500),
    ]
    assert run.features["profiles"].length.tolist() == [1000, 500]
    files = {entry[ending] for entry in run.record["profiles"] for ending in ("png", "pdf", "csv")}
    assert {f"profiles/{path.name}" for path in (tmp_path / "profiles").iterdir()} == files
    assert len(files) == 6


def test_pieces_and_namesakes_each_get_a_section(tmp_path):
    joined = shapely.MultiLineString([[(0, 0), (300, 0)], [(300, 0), (700, 0)]])
    lines = layer(joined, shapely.LineString([(0, 0), (200, 0)]), name=["A", "A"])
    run = survey(tmp_path, layers={"profiles": lines})
    add_profiles(run)
    assert [(e["name"], e["length_m"]) for e in run.record["profiles"]] == [
        ("A", 700),
        ("A (2)", 200),
    ]


def test_a_line_far_from_everything_is_reported(tmp_path):
    run = survey(tmp_path, layers={"profiles": line("far", (0, 9000), (1000, 9000))})
    add_profiles(run)
    assert run.record["profiles"] == []
    assert '"far" has no section' in run.record["warnings"][0]


@pytest.mark.parametrize("columns", [{"mapped": False}, {"profile": {"along_stations": False}}])
def test_with_no_line_there_is_no_section(tmp_path, columns):
    run = survey(tmp_path, **columns)
    add_profiles(run)
    assert "profiles" not in run.features


@pytest.mark.parametrize("columns", [{"status": "no-peak"}, {"mapped": EAST_M == 500}])
def test_rock_alone_or_one_station_still_draws(tmp_path, columns):
    run = survey(
        tmp_path, curves=[layer_hv(2, 0.9)] * 11, layers={"profiles": line("L")}, **columns
    )
    add_profiles(run)
    assert len(rows_of(run, "station")) == np.sum(columns.get("mapped", 11))


def test_a_ragged_line_keeps_all_its_stations_and_both_ends(tmp_path):
    stations = stations_at(20.0 * np.arange(51) + 0.004, 0.004, f0_hz=2.0)
    aside = stations_at([500.0], 40.0, f0_hz=2.0, id=["aside"])
    run = new_run(tmp_path, pd.concat([stations, aside], ignore_index=True))
    add_site_values(run)
    add_profiles(run)
    assert len(rows_of(run, "station")) == 52
    assert rows_of(run, "line")["thickness_m"].notna().all()
