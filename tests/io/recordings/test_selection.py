import numpy as np
import obspy
import pytest

from geohv.errors import RecordingError
from geohv.io.recordings import from_stream
from geohv.io.sources import read_source
from tests.io import recording_files as files
from tests.io.recording_files import counts, laid_out, samples_in, stream_of

DATA, OTHER = counts(), counts(seed=1)


def sensor(stream, data=OTHER, **stats):
    return stream_of(data, [stream + axis for axis in "ZNE"], **stats)


@pytest.mark.parametrize(
    "codes", ["?HZ ?HN ?HE", "Z N E", "V N E", "UD NS EW", "SHZ EHN EHE", "vertical north east"]
)
def test_channels_are_found_by_name_in_any_order(codes):
    stream = stream_of(DATA, codes.split())[::-1]
    np.testing.assert_array_equal(laid_out(from_stream(stream, components="NEZ")), DATA)


@pytest.mark.parametrize(
    "extra",
    [
        stream_of(OTHER[:1], ["HDF"]),
        stream_of(OTHER[:1], ["EHZ"]),
        sensor("VM", rate_hz=0.1),
        sensor("BH", rate_hz=20),
        sensor("HN", rate_hz=200, location="10"),
        stream_of(OTHER[:1], ["HHZ"], station="S2"),
    ],
    ids=["pressure", "lone vertical", "masses", "slower", "accelerometer", "lone station"],
)
def test_extra_channels_are_passed_over(extra):
    np.testing.assert_array_equal(laid_out(from_stream(extra + sensor("HH", DATA))), DATA)


@pytest.mark.parametrize(
    ("rival", "told", "components"),
    [
        (sensor("HH", station="S10"), "stations S10 and S1", "S1"),
        (sensor("HH", location="10"), "several sensors: 10.HH and 00.HH", "00.HH?"),
        (sensor("EH", location="00"), "several sensors: 00.EH and 00.HH", "HHZ,HHN,HHE"),
    ],
)
def test_rival_sensors_are_a_question_that_components_settles(rival, told, components):
    stream = rival + sensor("HH", DATA, location="00")
    with pytest.raises(RecordingError, match=f"{told}.*`components`"):
        from_stream(stream)
    np.testing.assert_array_equal(laid_out(from_stream(stream, components=components)), DATA)


@pytest.mark.parametrize(
    ("codes", "told"),
    [
        ("EHZ EHN", "has channels EHZ and EHN but no east. Add its file"),
        ("EHZ", "no north or east"),
        ("HH1 HH2", "needs a vertical and two horizontals"),
        ("HH1 HH2 HH3", "does not say which is the vertical"),
        ("HHU HHV HHW", "slanting axes of a triaxial sensor. Put its StationXML"),
        ("EHZ ENN ENE", "not the three axes of one sensor"),
    ],
)
def test_a_missing_or_unknown_component_is_an_error_and_no_guess(codes, told):
    with pytest.raises(RecordingError, match=told):
        from_stream(stream_of(DATA[: len(codes.split())], codes.split()))


def test_components_of_two_stations_are_never_mixed():
    with pytest.raises(RecordingError, match="stations S1 and S2"):
        from_stream(sensor("HH")[:2] + sensor("HH", station="S2")[2:])


@pytest.mark.parametrize(
    ("codes", "components", "rows"),
    [
        ("HHX HHY HHZ", "ENZ", [2, 1, 0]),
        ("HHX HHY HHZ", "n, e, z", [2, 0, 1]),
        ("HHZ HHY HHX", "ENZ", [0, 1, 2]),
        ("HHZ HHX HHY", "ZEN", [0, 2, 1]),
        ("HHZ HH1 HH2", "ZEN", [0, 2, 1]),
        ("HH3 HH1 HH2", "ZNE", [1, 2, 0]),
        ("A B C", "E-N-V", [2, 1, 0]),
    ],
)
def test_components_says_what_the_axes_are(codes, components, rows):
    recording = from_stream(stream_of(DATA, codes.split()), components=components)
    np.testing.assert_array_equal(laid_out(recording), DATA[rows])
    assert recording.bearings_deg == (0, 90)


@pytest.mark.parametrize(("components", "told"), [("ZZN", "one vertical"), ("BH", "has the chan")])
def test_a_mistyped_components_is_refused(components, told):
    with pytest.raises(RecordingError, match=told):
        from_stream(stream_of(DATA), components=components)


def test_the_headers_dip_finds_a_numbered_vertical(tmp_path):
    headers = [{"cmpinc": 90, "cmpaz": 20}, {"cmpinc": 0, "cmpaz": 0}, {"cmpinc": 90, "cmpaz": 110}]
    paths = files.write_sac(tmp_path / "a", DATA, headers=headers, codes=("HH1", "HH2", "HH3"))
    np.testing.assert_array_equal(samples_in(paths), DATA[[1, 0, 2]])
    assert read_source(paths).bearings_deg == (20, 110)


def test_files_with_one_unnamed_channel_take_it_from_their_name_or_order(tmp_path):
    def saved(names):
        pairs = zip(names, DATA, strict=True)
        return [files.write_lines(tmp_path / n, files.rows_of([row])) for n, row in pairs]

    named = saved(["n1_UD.txt", "n1_NS.txt", "n1_EW.txt"])
    np.testing.assert_array_equal(samples_in(named[::-1], rate_hz=100), DATA)
    plain = saved(["a.txt", "b.txt", "c.txt"])
    np.testing.assert_array_equal(samples_in(plain[::-1], rate_hz=100, components="ENZ"), DATA)


def test_kiknet_uses_its_surface_sensor(tmp_path):
    paths = files.write_knet(tmp_path / "a", OTHER, "312") + files.write_knet(
        tmp_path / "a", DATA, "645"
    )
    np.testing.assert_array_equal(samples_in(paths), DATA)
    np.testing.assert_array_equal(samples_in(paths, components="borehole"), OTHER)
    stream = obspy.Stream([obspy.read(str(path), "KNET")[0] for path in paths])
    np.testing.assert_allclose(laid_out(from_stream(stream)), DATA / 100)


def test_kiknets_codes_name_the_sensor_last_in_any_format(tmp_path):
    surface, borehole = (
        stream_of(DATA, ["UD2", "NS2", "EW2"]),
        stream_of(OTHER, ["UD1", "NS1", "EW1"]),
    )
    path = tmp_path / "both.mseed"
    (borehole + surface).write(str(path), "MSEED")
    np.testing.assert_array_equal(samples_in(path), DATA)
    np.testing.assert_array_equal(samples_in(path, components="borehole"), OTHER)
    assert from_stream(surface[::-1]).bearings_deg == (0, 90)
    assert from_stream(borehole).bearings_deg is None
    assert from_stream(borehole[::-1], orientation_deg=20).bearings_deg == (20, 110)


def test_a_cityshark_with_two_sensors_asks_which(tmp_path):
    path = files.write_cityshark(tmp_path / "a", np.vstack([OTHER, DATA]))
    with pytest.raises(RecordingError, match="sensor1 and sensor2"):
        read_source([path])
    np.testing.assert_array_equal(samples_in(path, components="sensor2 ZEN"), DATA[[0, 2, 1]])


@pytest.mark.parametrize("names", ["EVN", ["S N", "S E", "S Z"], ["East", "North", "Vertical"]])
@pytest.mark.parametrize("number", ["%.4f", "%.6e", "%+.5E"])
def test_saf_takes_any_channel_order_and_any_numbers(tmp_path, names, number):
    order = ["ZNE".index(name.replace("S ", "").replace("V", "Z")[0]) for name in names]
    path = files.write_saf(tmp_path / "a", DATA[order] / 100, names, number)
    np.testing.assert_allclose(samples_in(path), DATA / 100)


@pytest.mark.parametrize(
    ("stored", "components", "oriented"),
    [("ZYX", "ZNE", True), ("ZXY", "ZNE", True), ("XYZ", "ZNE", False), ("XYZ", "ZXY", False)],
)
def test_a_seismometers_z_stays_the_vertical(tmp_path, stored, components, oriented):
    data = DATA if stored[0] == "Z" else DATA[[1, 2, 0]]
    path = files.write_mseed(tmp_path / "a", data, codes=["HH" + axis for axis in stored])
    recording = read_source([path], components=components)
    np.testing.assert_array_equal(laid_out(recording), DATA)
    assert (recording.bearings_deg is not None) == oriented
