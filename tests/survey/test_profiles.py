import json

import numpy as np
import pandas as pd
import pytest
import shapely

from geohv.publish.late import figure_files
from geohv.seismic.curve import Curve
from geohv.settings.overlays import ProfileSettings
from geohv.spatial.sections.cutting import Sources
from geohv.survey.overlays.sections import cut_sections, stored_rasters
from geohv.survey.stations.table import on_the_maps
from tests.site.layer_curves import FREQUENCY_HZ, layer_hv, tone
from tests.survey.site_runs import UTM, layer, plane, quiet, stations_at, with_ground, write_raster

EAST_M = 100.0 * np.arange(11)
LAW = {"law": {"a": 100, "b": -1, "sd_ln": 0.1}}


def line(name, *corners):
    return layer(shapely.LineString(corners or [(0, 0), (1000, 0)]), name=[name])


def survey(f0_hz=2.0, *, curves=(), dem=None, layers=None, **options):
    """The sections of eleven stations on a line. Each sheet is composed, but not rendered."""
    own = {name: options.pop(name) for name in ("status", "mapped") if name in options}
    stations = options.pop("stations", stations_at(EAST_M, f0_hz=f0_hz, a0=4.0, **own))
    layers = dict(layers or {})
    stations, ground = with_ground(stations, dem=dem, thickness=LAW)
    by_id = {
        name: Curve(FREQUENCY_HZ, hv) for name, hv in zip(stations["id"], curves, strict=False)
    }
    lines, rasters = layers.pop("profiles", None), options.pop("rasters", {})
    sources = Sources(on_the_maps(stations), by_id.get, rasters, dem, **layers)
    earlier = options.pop("earlier", ())
    sections = cut_sections(lines, sources, ProfileSettings(**options), quiet)
    made = sections.products(None, ground.record.laws["thickness"], earlier)
    assert all(drawing.draw().axes for drawing in made.drawings)
    return made


def rows_of(made, kind):
    table = made.tables[made.record.profiles[0].csv]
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
    made = survey(f0_hz, curves=curves, dem=dem, layers=layers)

    (entry,) = json.loads(json.dumps(made.record.as_dict()["profiles"], allow_nan=False))
    assert made.layers["profiles"]["name"].tolist() == [entry["name"]] == ["stations"]
    png, pdf = figure_files(made.drawings[0].draw, [".png", ".pdf"], False)
    assert png.startswith(b"\x89PNG") and pdf.startswith(b"%PDF")
    assert entry["steps"] == [{"distance_m": 450, "drop_m": 25}]
    assert entry["machines_hz"] == pytest.approx([0.9], rel=0.01)
    assert "A mapped fault crosses there" in entry["notes"][0]
    at_800 = rows_of(made, "line").loc[800]
    band = 1000 - 50 * np.exp([0.1645, 0, -0.1645])
    assert at_800[["bedrock_p05_m", "bedrock_m", "bedrock_p95_m"]].tolist() == pytest.approx(
        band, abs=0.01
    )
    assert at_800["unit"] == "b"
    assert rows_of(made, "fault").index.tolist() == [440]
    assert rows_of(made, "borehole")[["id", "offset_m"]].to_numpy().tolist() == [["near", 30]]


def test_a_steps_label_sits_where_the_bedrock_steps():
    figure = survey(np.where(EAST_M < 450, 4.0, 2.0)).drawings[0].draw()
    (label,) = [text for axes in figure.axes for text in axes.texts if "step" in text.get_text()]
    # Halfway between 25 and 50 m of sediment.
    assert (label.get_text(), label.xy) == ("step, 25 m", pytest.approx((450, -37.5), abs=2.5))


def test_a_flat_layer_raises_no_alarm():
    made = survey(curves=[layer_hv(2.0, 0.1)] * 11)
    assert made.record.profiles[0].notes == []


def test_picks_on_a_machine_s_line_are_questioned():
    made = survey(curves=[1 + tone(2.0, 5)] * 11)
    assert "f0 lies on a machine's line" in made.record.warnings[0]


def test_the_maps_give_the_bedrock_along_a_bent_line(tmp_path):
    for name, shift_m in (("thickness", 0), ("thickness_p05", -5), ("thickness_p95", 9)):
        path = tmp_path / "rasters" / f"{name}.tif"
        write_raster(path, lambda x, y, shift_m=shift_m: 50 + 0.01 * x + 0.02 * y + shift_m)
    dem = write_raster(tmp_path / "dem.tif", lambda x, y: 200 + 0.1 * y)
    bent = line("L", (0, 0), (600, 0), (600, 400))
    made = survey(dem=dem, layers={"profiles": bent}, rasters=stored_rasters(tmp_path, UTM))
    row = rows_of(made, "line").loc[800]
    assert row[["ground_m", "bedrock_p05_m", "bedrock_m", "bedrock_p95_m"]].tolist() == [
        220,
        151,
        160,
        165,
    ]
    assert rows_of(made, "station")["id"].tolist() == [f"S{n}" for n in range(1, 8)]


def test_no_sediment_is_drawn_to_rock_or_from_a_station_off_the_maps():
    status, mapped = np.where(EAST_M == 300, "no-peak", "ok"), EAST_M != 800
    made = survey(np.where(mapped, 2.0, 9.0), status=status, mapped=mapped)
    rows = rows_of(made, "line")
    assert rows.loc[210:390, "thickness_m"].isna().all()
    assert (rows.loc[410:, "thickness_m"] == 50).all()
    assert rows["bedrock_m"].isna().all(), "with no elevations there are only depths"


def test_new_lines_are_added_and_a_namesake_is_replaced():
    entries = []
    for given in (line("a/b"), line("a_b"), line("a/b", (0, 0), (500, 0))):
        entries = survey(layers={"profiles": given}, earlier=entries).record.profiles
    assert [(e.name, e.length_m) for e in entries] == [("a_b", 1000), ("a/b", 500)]
    assert len({file for e in entries for file in (e.png, e.pdf, e.csv)}) == 6


def test_pieces_and_namesakes_each_get_a_section():
    joined = shapely.MultiLineString([[(0, 0), (300, 0)], [(300, 0), (700, 0)]])
    lines = layer(joined, shapely.LineString([(0, 0), (200, 0)]), name=["A", "A"])
    made = survey(layers={"profiles": lines})
    assert [(e.name, e.length_m) for e in made.record.profiles] == [
        ("A", 700),
        ("A (2)", 200),
    ]


def test_a_line_far_from_everything_is_reported():
    made = survey(layers={"profiles": line("far", (0, 9000), (1000, 9000))})
    assert made.record.profiles == []
    assert '"far" has no section' in made.record.warnings[0]


@pytest.mark.parametrize("columns", [{"mapped": False}, {"along_stations": False}])
def test_with_no_line_there_is_no_section(columns):
    made = survey(**columns)
    assert "profiles" not in made.layers


@pytest.mark.parametrize("columns", [{"status": "no-peak"}, {"mapped": EAST_M == 500}])
def test_rock_alone_or_one_station_still_draws(columns):
    made = survey(curves=[layer_hv(2, 0.9)] * 11, layers={"profiles": line("L")}, **columns)
    assert len(rows_of(made, "station")) == np.sum(columns.get("mapped", 11))


def test_a_ragged_line_keeps_all_its_stations_and_both_ends():
    stations = stations_at(20.0 * np.arange(51) + 0.004, 0.004, f0_hz=2.0)
    aside = stations_at([500.0], 40.0, f0_hz=2.0, id=["aside"])
    made = survey(stations=pd.concat([stations, aside], ignore_index=True))
    assert len(rows_of(made, "station")) == 52
    assert rows_of(made, "line")["thickness_m"].notna().all()
