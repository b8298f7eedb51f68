"""Arrows on real ground: none where it is flat, and the known axes where it is not."""

import obspy
import pandas as pd
import pytest

import geohv
from geohv.axial import axial_difference
from tests.survey.surveys import by_id, write_text


def test_flat_ground_in_halves_has_few_arrows_and_none_confirmed(real_data, tmp_path):
    lines = ["id,x,y,file"]
    for row in pd.read_csv(real_data / "wghs" / "stations.csv").head(9).itertuples():
        stream = obspy.read(str(real_data / "wghs" / row.file))
        middle = stream[0].stats.starttime + stream[0].stats.npts * stream[0].stats.delta / 2
        for half, part in enumerate((stream.slice(None, middle - 1), stream.slice(middle + 1))):
            part.write(str(tmp_path / f"{row.id}_{half}.mseed"), "MSEED")
            lines.append(f"{row.id},{row.x},{row.y},{row.id}_{half}.mseed")
    results = geohv.analyse(write_text(tmp_path / "s.csv", *lines), tmp_path / "out", crs="local")
    stations, directions = results.stations, results.layer("directions")
    assert directions[directions["directional"]]["id"].nunique() >= 4  # By the published rule.
    assert stations["azimuth_deg"].notna().sum() <= 1
    assert "site-specific" not in set(stations["directivity"])
    assert stations["message"].str.contains("so it has no arrow").any()


def test_ten_earthquakes_at_kiknet_repeat_an_axis(real_data, tmp_path):
    results = geohv.ssr(real_data / "kiknet" / "stations.csv", "borehole", tmp_path / "out")
    surface, borehole = (by_id(results).loc[name] for name in ("surface", "borehole"))
    assert (surface["events"], surface["directivity"]) == (10, "site-specific")
    assert surface["azimuth_f_hz"] == pytest.approx(8.1, rel=0.06)
    assert surface["azimuth_amplitude"] == pytest.approx(10.4, rel=0.15)
    assert axial_difference(surface["azimuth_deg"], 167) < 10
    bearing_deg = float(borehole["message"].split("points to ")[1].split("°")[0])
    assert abs((bearing_deg + 180) % 360 - 180) <= 4
    assert results.table("surface_events")["event"].nunique() == 10
