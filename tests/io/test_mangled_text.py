"""Whatever is done to a text file, its reader gives a result or one of geohv's errors."""

import json
import os
import random
import re
from contextlib import suppress

import pytest

from geohv.errors import GeohvError
from geohv.io.crs import declared_crs, parse_crs
from geohv.io.geojson import read_geojson
from geohv.io.picks import read_picks
from geohv.io.results import ResultFolder
from geohv.io.sources import read_source
from geohv.io.survey_file import load_settings
from geohv.io.tables import read_station_table
from geohv.settings.resolve import parse_assignments
from tests.io import recording_files as files
from tests.io.curves import test_files as curves

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

ROUNDS = int(os.environ.get("GEOHV_FUZZ_ROUNDS", "40"))

PIECES = [
    *"\n\t\r\0,;|\"'#=[]{}().:-+/±°%\\ ０²٣周é\xa0\ufeff",
    *["", "0", "-1", "1e999", "1e-320", "1e300", "nan", "inf", "9" * 5000, "9" * 19, "null", "[]"],
    *["true", "24:00", "9999-12-31", "0001-01-01", "+99:99", "N", "S", "33T", "f0", "lat", "{}"],
    *["[" * 2000, " " * 2000, "1," * 2000, "1 " * 2000, "~nobody/", "Hz", "(s)", "start"],
]
POINT = {"type": "Point", "coordinates": [13.4, 42.3]}
TABLES = [
    "id,lon,lat,f0,a0,azimuth,exclude\nA,13.4,42.35,1.5 ± 0.1,4,N20W,\nB,13.5,42.4,flat,,30,yes",
    "Sito;Lat, Lon;T0 (s);Quota\nA;42°21'03\"N 13°24'E;0,5 ± 5 %;700\nB;42,3, 13,4;0,2;1.200",
    "id    Zone  E       N          f0\nA 2   33T   368219  4689877\n"
    "B     32T   745000  4660000 m  2",
    "id,file,date,start,end,timezone\nA,a,1/5/24,9:00,9:30,+02:00\nB,b,13/5/24,11 pm,0:10,CET",
    "id;file;start;duration (min);event_start\nA;a;2024-05-01T09:00Z;20;5\nB;b;45413,5;0:20:00;9",
    "id,WKT,vs30,fmin,fmax,rate\nA,POINT (13.41 42.35),300,1,5,100",
]
PICKS = "measurement,id,f0,fmin,fmax,no_peak,drop,exclude\nA,A,3.9,1,5,,0-30; 60-90,\nB,B,,,,yes,,0"
TOML = """stations = "a.csv"\ncrs = 32633\n[columns]\nf0 = "f"\n[hv]\nwindow = 30.5
reject = ["cox"]\n[layers]\ndem = "C:\\new\\dem.tif"\n[grid]\ncell = 20\n"""
SPRIT = {"x_freqs": {"Z": list(curves.F)}, "hvsr_curve": list(curves.HV)}


def mangled(text, rng):
    """With a few words replaced, added or lost, or lines cut and moved."""
    for _ in range(rng.randint(1, 4)):
        parts = re.findall(r"[\w.]+|[^\w.]", text) if rng.random() < 0.8 else text.splitlines(True)
        at = rng.randrange(min(len(parts), rng.choice([30, 200, len(parts)])) or 1)
        new = rng.choice([rng.choice(PIECES)] * 4 + [rng.choice(parts or [""]), ""])
        parts[at : at + rng.choice([0, 1, 1, 1, 1, 3, len(parts)])] = [new]
        text = "".join(parts)
    return text


def survives(read, path, sound):
    path.write_text(sound, encoding="utf-8")
    read(path)
    for seed in range(ROUNDS):
        path.write_text(mangled(sound, random.Random(seed)), encoding="utf-8")
        with suppress(GeohvError):
            read(path)


@pytest.mark.parametrize("sound", TABLES, ids=range(len(TABLES)))
def test_tables_and_logs(tmp_path, sound):
    survives(lambda p: read_station_table(p, warn=lambda _: None), tmp_path / "a.csv", sound)


def test_picks(tmp_path):
    survives(read_picks, tmp_path / "picks.csv", PICKS)


def test_settings(tmp_path):
    survives(load_settings, tmp_path / "survey.toml", TOML)
    survives(
        lambda p: load_settings(None, parse_assignments(p.read_text("utf-8").split("\n"))),
        tmp_path / "options",
        'hv.window=30\nhv.reject=["cox", "outlier"]\ncolumns={f0 = "f"}\nlayers.dem=a.tif',
    )


def test_geojson(tmp_path):
    feature = {"type": "Feature", "properties": {"id": "A", "f0": 2}, "geometry": POINT}
    layer = {"type": "FeatureCollection", "features": [feature]}
    survives(read_geojson, tmp_path / "a.geojson", json.dumps(layer))


def test_a_runs_record(tmp_path):
    survives(lambda p: ResultFolder(p.parent), tmp_path / "run.json", '{"format_version": 1}')


@pytest.mark.parametrize(
    "write", [*curves.FORMATS, lambda p: files.write_lines(p, [json.dumps(SPRIT)])]
)
def test_curves(tmp_path, write):
    path = write(tmp_path / "a.txt")
    survives(lambda p: read_source([p]), path, path.read_text("utf-8"))


@pytest.mark.parametrize("name", ["saf", "tromino", "cityshark", "minishark", "csv"])
def test_text_recordings(tmp_path, name):
    path = tmp_path / "a.txt"
    getattr(files, f"write_{name}")(path, files.counts(60))
    survives(lambda p: list(read_source([p]).pieces()), path, path.read_text("latin-1"))


@pytest.mark.parametrize("depth", [101, 100_000])
def test_deep_json_is_refused(tmp_path, depth):
    path = tmp_path / "a.geojson"
    path.write_text(json.dumps(POINT)[:-1] + ', "a": ' + "[" * depth + "]" * depth + "}", "utf-8")
    with pytest.raises(GeohvError, match="nested more than 100"):
        read_geojson(path)


def test_a_deep_crs_is_refused():
    deep = '{"a":' * 5000 + "1" + "}" * 5000
    assert declared_crs(deep) is None
    with pytest.raises(GeohvError, match="not a coordinate system"):
        parse_crs(deep, "crs")
