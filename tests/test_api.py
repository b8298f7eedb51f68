import geopandas
import pytest

import geohv
from tests.seismic.noise import bump, ground
from tests.survey.surveys import stream_of, write_survey


def test_a_stream_is_analysed_untouched_and_plots_itself():
    stream = stream_of(ground(bump(3, 5)))
    before = stream.copy()
    result = geohv.hv(stream, settings={"hv": {"window": 40}})
    assert (result.f0_hz, result.a0) == pytest.approx((3, 5), rel=0.1)
    assert (result.curve.window_s, result.sesame.reliable) == (40, True)
    assert stream == before
    assert f"f0 = {result.f0_hz:.3g} Hz" in [
        text.get_text() for text in result.plot().axes[0].get_legend().texts
    ]


def test_a_data_frame_in_and_out(tmp_path):
    write_survey(tmp_path, [2, 6])
    points = geopandas.points_from_xy([350_000, 350_100], [4_650_000] * 2, crs=32633)
    frame = geopandas.GeoDataFrame(
        {"id": ["A", "B"], "file": [tmp_path / "0.mseed", tmp_path / "1.mseed"]}, geometry=points
    )
    results = geohv.analyse(frame, tmp_path / "out")
    assert results.stations["f0_hz"].tolist() == pytest.approx([2, 6], rel=0.06)
    assert results.stations.geometry.equals(frame.geometry)
    assert results.plot("B").axes[0].get_title() == "B"


def test_a_reporter_hears_of_progress_and_warnings(tmp_path):
    heard = []

    class Listener(geohv.Reporter):
        def progress(self, stage, done, total):
            heard.append((stage, done, total))

        def warning(self, message):
            heard.append(message)

    results = geohv.run(write_survey(tmp_path, [2, 6]), tmp_path / "out", reporter=Listener())
    assert ("Recordings", 2, 2) in heard
    assert results.warnings
    assert set(results.warnings) <= set(heard)


@pytest.mark.parametrize(
    "keywords",
    [
        {"f0_hz": -1},
        {"f0_hz": 0},
        {"f0_hz": float("nan")},
        {"rate_hz": -5},
        {"fmin_hz": 5, "fmax_hz": 2},
        {"orientation_deg": float("nan")},
    ],
)
def test_an_impossible_keyword_is_named(keywords):
    with pytest.raises(geohv.SettingsError, match=next(iter(keywords))):
        geohv.hv(stream_of(ground(minutes=2)), **keywords)


def test_what_is_no_stream_or_raster_path_is_refused(tmp_path):
    samples = ground(minutes=2)
    for source in (samples, stream_of(samples)[0], ["z.sac", "n.sac", "e.sac"]):
        with pytest.raises(geohv.InputError, match="ObsPy Stream"):
            geohv.hv(source)
    with pytest.raises(geohv.SettingsError, match="GeoTIFF"):
        geohv.analyse(write_survey(tmp_path, [2]), tmp_path / "out", dem=samples)
