import numpy as np
import pandas as pd
import pytest
import rasterio

import geohv
from geohv.axial import axial_difference
from geohv.errors import InputError
from tests.seismic.directivity.earthquakes import earthquake, with_noise
from tests.seismic.directivity.signals import as_recorded, through_site
from tests.seismic.noise import RATE
from tests.survey.surveys import by_id, command, write_recording, write_survey, write_text

#: Amplification at 5 Hz along 125°, and the sensor's bearing. Across it is a third as much.
SITES = {"S0": (1, 0), "S1": (6, 70), "S2": (4.5, 0), "S3": (9, 0), "S4": (7.5, 0)}


@pytest.fixture(scope="module")
def ratios(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ssr")
    lines = ["id,lon,lat,event,file,orientation,event_start,event_end"]
    for event in range(3):
        rock = earthquake(event, 90, 40, RATE)
        for i, (name, (along, bearing)) in enumerate(SITES.items()):
            site = through_site(rock, 5, along, max(along / 3, 1), 125, rate=RATE)
            signal = with_noise(as_recorded(site, bearing), 0.01, 10 * event + i)
            # Each recorder starts a second after the last; only the reference's row has the times.
            start = f"2024-05-0{event + 1}T10:00:0{i}"
            write_recording(folder / f"{name}{event}.ms", signal[:, round(i * RATE) :], start=start)
            span = [f"2024-05-0{event + 1}T10:0{time}" * (i == 0) for time in ("0:39", "1:20")]
            place = f"{13 + 0.0012 * (i % 3)},{42 + 0.0009 * (i // 3)}"
            lines.append(f"{name},{place},E{event},{name}{event}.ms,{bearing},{','.join(span)}")
    lines += ["LOST,13,42.003,E0,absent.ms,,,", "ALONE,13.001,42.003,E9,S10.ms,,,"]
    table = write_text(folder / "events.csv", *lines)
    choices = [
        "--set",
        "ssr.frequencies=[5]",
        "--set",
        "ssr.azimuths=[125]",
        "--set",
        "ssr.figures=2",
    ]
    assert command("ssr", table, "--reference", "S0", "-o", folder / "out", *choices).exit_code == 0
    return geohv.open_results(folder / "out")


def test_stations_directions_and_curves(ratios):
    stations = by_id(ratios)
    known = [along for along, _ in SITES.values()]
    assert stations["ssr_5hz_125deg"][:5].tolist() == pytest.approx(known, rel=0.15)
    assert stations["directivity"][1:5].tolist() == ["site-specific"] * 4
    directions = ratios.layer("directions")
    assert set(directions["method"]) == {"ssr"}
    assert axial_difference(directions["azimuth_deg"], 125).max() < 5
    curve = pd.read_csv(ratios.path / "curves" / "S1.csv")
    assert list(curve)[:5] == ["frequency_hz", "ssr", "ssr_low", "ssr_high", "ssr_vertical"]
    assert curve["ssr"].max() == pytest.approx(np.sqrt((6**2 + 2**2) / 2), rel=0.15)
    assert curve["ssr_vertical"].median() == pytest.approx(1, rel=0.02)
    assert not any("signal-to-noise" in text or "not flat" in text for text in ratios.warnings)


def test_a_failed_station_is_a_row_with_its_cause(ratios):
    failed = by_id(ratios).query("status == 'failed'")
    assert "absent.ms" in failed.at["LOST", "message"]
    assert "reference has no usable record" in failed.at["ALONE", "message"]
    assert failed["ssr_peak"].isna().all()


def test_amplification_is_gridded(ratios):
    with rasterio.open(ratios.raster("ssr_5hz_125deg")) as raster:
        values = raster.read(1, masked=True)
    assert 0.8 < values.min() < values.max() < 10


def test_it_joins_a_survey_apart_from_a0(ratios, tmp_path):
    table = write_survey(tmp_path, [2, 3, 4])
    lines = [
        f'stations = "{table.name}"',
        "[ssr]",
        f"results = '{ratios.path}'",
        "frequencies = [2.5]",
    ]
    lines += ["[directivity]", 'figure_stations = ["S1"]', "[grid]", 'crs = "EPSG:3004"']
    results = geohv.run(write_text(tmp_path / "survey.toml", *lines), tmp_path / "out")
    stations, arrows = by_id(results), by_id(results, "arrows")
    assert stations["ssr_peak"].tolist() == pytest.approx(
        by_id(ratios)["ssr_peak"][:3].tolist(), 1e-5
    )
    assert stations["directivity"].tolist() == ["none"] * 3
    assert arrows["method"].to_dict() == dict.fromkeys(["S1", "S2", "S3", "S4"], "ssr")
    assert arrows.centroid["S1"].distance(stations.geometry["S1"]) < 0.1
    assert results.raster("ssr_2p5hz")


def test_only_a_folder_of_ratios_can_be_joined(tmp_path):
    table = write_text(tmp_path / "s.csv", "id,lon,lat,f0", "A,13,42,3")
    other = geohv.analyse(table, tmp_path / "other")
    with pytest.raises(InputError, match="not written by `geohv ssr`"):
        geohv.run(table, tmp_path / "out", settings={"ssr.results": str(other.path)})


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["id,event,file", "ROCK1,E,a.ms"], 'no station "ROCK".*"ROCK1"'),
        (["id,file", "ROCK,a.ms", "ROCK,b.ms"], "`event` is missing"),
        (["id,event,file", "ROCK,E,a.ms"], "ROCK has no usable record.*a.ms"),
    ],
)
def test_an_unusable_table_is_refused(tmp_path, lines, words):
    with pytest.raises(InputError, match=words):
        geohv.ssr(write_text(tmp_path / "e.csv", *lines), "ROCK", tmp_path / "out")


def test_records_in_other_units_are_warned_of(tmp_path):
    write_recording(tmp_path / "a.ms", earthquake(1, rate=RATE))
    write_recording(tmp_path / "b.ms", 100 * earthquake(1, rate=RATE))
    table = write_text(tmp_path / "e.csv", "id,event,file", "A,E,a.ms", "B,E,b.ms")
    results = geohv.ssr(table, "A", tmp_path / "out", settings={"ssr.figures": 0})
    assert any("one unit" in warning for warning in results.warnings)


def test_loma_prieta(real_data, tmp_path):
    folder = real_data / "earthquakes" / "loma-prieta"
    rows = [f"{name},LP,{folder}/*_{name}*" for name in ("TRI", "YBI")]
    results = geohv.ssr(
        write_text(tmp_path / "e.csv", "id,event,file", *rows), "YBI", tmp_path / "o"
    )
    curve = pd.read_csv(results.path / "curves" / "TRI.csv").set_index("frequency_hz")["ssr"]
    tops = curve[(curve > curve.shift(1)) & (curve > curve.shift(-1)) & (curve > 3.5)].loc[0.35:1.7]
    assert len(tops) >= 3
    assert tops.between(3.8, 6.3).all()
    assert any("screen was skipped" in warning for warning in results.warnings)


def test_cottonwood_creek_resonates_and_is_a_poor_reference(real_data, tmp_path):
    folder = real_data / "earthquakes" / "cottonwood-creek"
    events = sorted({path.name[:7] for path in folder.iterdir()})
    rows = [f"CWC,{event},{folder}/{event}*" for event in events]
    results = geohv.ssr(
        write_text(tmp_path / "e.csv", "id,event,file", *rows), "CWC", tmp_path / "o"
    )
    assert results.stations["events"].tolist() == [5]
    assert any("is not flat" in warning for warning in results.warnings)


def test_a_record_whose_noise_hides_the_onset_is_still_screened(tmp_path):
    lines = ["id,event,file"]
    for event, noise in enumerate((0.01, 3)):
        rock, start = earthquake(event, rate=RATE), f"2024-05-0{event + 1}T10:00:00"
        for name, signal in (
            ("A", with_noise(rock, 0.01, 1)),
            ("B", with_noise(2 * rock, noise, 2)),
        ):
            write_recording(tmp_path / f"{name}{event}.ms", signal, start=start)
            lines.append(f"{name},{event},{name}{event}.ms")
    geohv.ssr(
        write_text(tmp_path / "e.csv", *lines), "A", tmp_path / "out", settings={"ssr.figures": 0}
    )
    curve = pd.read_csv(tmp_path / "out" / "curves" / "B.csv").query("1 < frequency_hz < 15")
    assert (curve["events"] == 1).all()
    assert curve["ssr"].to_numpy() == pytest.approx(2, rel=0.1)
