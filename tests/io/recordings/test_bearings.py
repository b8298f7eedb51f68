import numpy as np
import pytest
from obspy import UTCDateTime
from obspy.core import inventory

from geohv.errors import RecordingError
from geohv.io.recordings import from_stream
from geohv.io.sources import companions, read_source
from geohv.seismic.recording import to_north_east
from tests.io import recording_files as files
from tests.io.recording_files import PLACE, START, counts, laid_out, read_header, stream_of

DATA = counts()
Z12 = ("HHZ", "HH1", "HH2")


@pytest.mark.parametrize(
    ("axes", "hints", "expected"),
    [
        ("ZNE", {"declination_deg": -4}, (356, 86)),
        ("ZNE", {"orientation_deg": 30, "declination_deg": 2}, (32, 122)),
        ("Z12", {"orientation_deg": 300}, (300, 30)),
        ("Z12", {"orientation_deg": 0}, (0, 90)),
        ("ZXY", {"components": "ENZ", "orientation_deg": 10}, (10, 100)),
    ],
)
def test_orientation_and_declination_turn_the_sensor(axes, hints, expected):
    assert from_stream(stream_of(DATA, axes), **hints).bearings_deg == expected


@pytest.mark.parametrize(
    ("axes", "hints", "column"),
    [
        ("Z12", {"declination_deg": 3}, "`orientation`"),
        ("ZXY", {}, "`components`"),
        ("ZXY", {"orientation_deg": 10}, "`components`"),
        ("ZXY", {"components": "XYZ"}, "`components`"),
    ],
)
def test_unknown_axes_give_no_bearing_and_name_the_cure(axes, hints, column):
    recording = from_stream(stream_of(DATA, axes), **hints)
    assert recording.bearings_deg is None
    assert column in recording.notes[0]
    np.testing.assert_array_equal(laid_out(recording), DATA)


def sac_with(folder, azimuths, data=DATA, codes=Z12):
    headers = [{}, *({"cmpaz": azimuth} for azimuth in azimuths)]
    return files.write_sac(folder / "a", data, headers=headers, codes=codes)


@pytest.mark.parametrize("azimuths", [(35, 125), (35, 305)])
def test_header_azimuths_are_true_and_bring_back_north_and_east(tmp_path, azimuths):
    turns = np.radians(azimuths)
    sensed = np.column_stack([np.cos(turns), np.sin(turns)]) @ DATA[1:]
    recording = read_source(sac_with(tmp_path, azimuths, [DATA[0], *sensed]), declination_deg=9)
    turned = to_north_east(laid_out(recording)[1:], recording.bearings_deg)
    np.testing.assert_allclose(turned, DATA[1:], atol=0.01)


def test_orientation_overrides_a_header_but_keeps_its_handedness(tmp_path):
    assert read_source(sac_with(tmp_path, (35, 305)), orientation_deg=100).bearings_deg == (100, 10)


def test_placeholder_azimuths_say_nothing(tmp_path):
    assert read_source(sac_with(tmp_path, (0, 0))).bearings_deg is None
    nominal = sac_with(tmp_path, (0, 90), codes="ZNE")
    assert read_source(nominal, declination_deg=5).bearings_deg == (5, 95)


def test_saf_north_rot_is_a_compass_bearing(tmp_path):
    path = files.write_saf(tmp_path / "a", DATA, "VEN", more=["NORTH_ROT = 25.5"])
    assert read_source([path], declination_deg=2).bearings_deg == (27.5, 117.5)


@pytest.mark.parametrize(
    ("codes", "expected"),
    [(("DWN", "147", "057"), (57, 147)), (("V", "S80W", "N10W"), (260, 350)), ("VLT", None)],
)
def test_peer_components_are_true_azimuths(tmp_path, codes, expected):
    paths = files.write_peer(tmp_path / "a", DATA, codes)
    assert read_source(paths, declination_deg=9).bearings_deg == expected


def test_stationxml_beside_a_recording_gives_place_azimuths_and_gains(tmp_path):
    def station(lat, first_deg, **span):
        channels = [
            inventory.Channel(
                code, "", lat, PLACE[0], PLACE[2], 0, azimuth, dip, **span,
                response=inventory.Response(
                    instrument_sensitivity=inventory.InstrumentSensitivity(gain, 1, "M/S", "COUNTS")
                ),
            )
            for code, azimuth, dip, gain in zip(
                Z12, (0, first_deg, first_deg + 90), (-90, 0, 0), (8e8, 4e8, 2e8), strict=True
            )
        ]  # fmt: skip
        return inventory.Station("S1", lat, PLACE[0], PLACE[2], channels, **span)

    moved = UTCDateTime(START) - 3600
    epochs = [station(10, 5, end_date=moved), station(PLACE[1], 40, start_date=moved)]
    path, xml = files.write_mseed(tmp_path / "a", DATA, codes=Z12), tmp_path / "network.xml"
    inventory.Inventory([inventory.Network("XX", epochs)]).write(str(xml), "STATIONXML")
    recording, header = read_source([path]), read_header([path])
    assert (header.lon, header.lat, header.elevation_m) == PLACE
    assert (recording.bearings_deg, companions([path])) == ((40, 130), [xml])
    np.testing.assert_array_equal(laid_out(recording), DATA * np.c_[[1, 2, 4]])

    xml.write_bytes(xml.read_bytes()[:900])
    with pytest.raises(RecordingError, match=r"network.xml.*damaged"):
        read_source([path])
