"""Ground that moves in a known way is recorded by sensors set up in known ways."""

import numpy as np
import obspy
import pytest

from geohv.io.recordings import from_stream
from geohv.io.sources import read_source
from geohv.seismic.recording import to_north_east
from tests.io import recording_files as files
from tests.io.field.crews import stationxml
from tests.io.recording_files import counts, laid_out, stream_of

#: Up, north and east.
GROUND = counts()
EVER = (42, "-9000:00", None)
TURNED = {"HHZ": (0, -90), "HH1": (40, 0), "HH2": (130, 0)}
SWAPPED = {"HHZ": (0, 0), "HHN": (0, -90), "HHE": (90, 0)}
#: The Galperin arrangement: three axes at right angles, each 35.26° above the horizontal.
SLANTED = {"HHU": (10, -35.26), "HHV": (130, -35.26), "HHW": (250, -35.26)}


def sensed(angles):
    """SEED's azimuth is clockwise from north, and its dip is down from the horizontal."""
    azimuth, dip = np.radians(list(angles.values())).T
    axes = [-np.sin(dip), np.cos(dip) * np.cos(azimuth), np.cos(dip) * np.sin(azimuth)]
    return np.round(np.transpose(axes) @ GROUND).astype(np.int32)


def assert_is_ground(recording):
    samples = laid_out(recording)
    turned = [samples[0], *to_north_east(samples[1:], recording.bearings_deg)]
    np.testing.assert_allclose(turned, GROUND, atol=3)


def xml_of(folder, angles, **options):
    channels = {code: {"azimuth": a, "dip": d} for code, (a, d) in angles.items()}
    return stationxml(folder / "a.xml", EVER, station="S1", channels=channels, **options)


def with_xml(folder, angles, xml_location="", **stats):
    xml_of(folder, angles, location=xml_location)
    return [files.write_mseed(folder / "a.mseed", sensed(angles), codes=list(angles), **stats)]


def as_sac(folder, angles):
    headers = [{"cmpaz": azimuth, "cmpinc": dip + 90} for azimuth, dip in angles.values()]
    return files.write_sac(folder / "a.sac", sensed(angles), headers=headers, codes=list(angles))


def as_gse2(folder, angles):
    stream = stream_of(sensed(angles), list(angles))
    for trace, (azimuth, dip) in zip(stream, angles.values(), strict=True):
        trace.stats.gse2 = {"hang": float(azimuth), "vang": round(dip + 90.0, 1)}
    return [files.write_stream(folder / "a.gse", stream, "GSE2")]


@pytest.mark.parametrize("write", [with_xml, as_sac, as_gse2])
@pytest.mark.parametrize(
    ("angles", "told"),
    [
        (TURNED, ""),
        ({**TURNED, "HHZ": (0, 90)}, ""),
        ({"HHZ": (0, -90), "HHN": (90, 0), "HHE": (0, 0)}, "HHN is named north"),
        (SWAPPED, "HHN is the vertical, and not HHZ"),
        (SLANTED, "were turned to vertical"),
    ],
    ids=["turned", "upside down", "crossed", "swapped", "slanted"],
)
def test_stated_angles_count_in_any_format_and_a_conflict_is_told(tmp_path, write, angles, told):
    if write is as_gse2:  # which keeps one decimal
        angles = {code: (a, round(d, 1)) for code, (a, d) in angles.items()}
    recording = read_source(write(tmp_path, angles))
    assert_is_ground(recording)
    assert told in " ".join(recording.notes) if told else not recording.notes


@pytest.mark.parametrize(
    "options", [{"xml_location": "--"}, {"xml_location": "00"}, {"location": "00"}, {"network": ""}]
)
def test_a_blank_location_or_network_does_not_hide_the_stationxml(tmp_path, options):
    assert_is_ground(read_source(with_xml(tmp_path, TURNED, **options)))


def test_another_sensors_angles_are_not_borrowed(tmp_path):
    assert read_source(with_xml(tmp_path, TURNED, "10", location="00")).bearings_deg is None


@pytest.mark.parametrize(
    "angles", [TURNED, SLANTED, {"HHZ": (0, -90), "HHN": (40, 0), "HHE": (130, 0)}]
)
def test_what_obspy_has_rotated_is_not_rotated_again(tmp_path, angles):
    stream = sum((obspy.read(path) for path in as_sac(tmp_path, angles)), obspy.Stream())
    xml = xml_of(tmp_path, angles)
    codes = "".join(code[-1] for code in angles)
    stream.rotate("->ZNE", inventory=obspy.read_inventory(xml), components=[codes])
    assert_is_ground(from_stream(stream))
    if codes != "ZNE":
        saved = [files.write_stream(tmp_path / f"{t.stats.channel}.sac", t, "SAC") for t in stream]
        assert_is_ground(read_source(saved))
        xml.unlink()
        assert_is_ground(read_source(saved))


def test_a_kiknet_borehole_has_no_bearing_until_it_is_given_one(tmp_path):
    borehole = files.write_knet(tmp_path / "a", GROUND, directions="312")
    assert read_source(borehole).bearings_deg is None
    assert read_source(borehole, orientation_deg=30).bearings_deg == (30, 120)
    assert read_source(files.write_knet(tmp_path / "b", GROUND, "645")).bearings_deg == (0, 90)
