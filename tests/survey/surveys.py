"""Small synthetic surveys on disk, and ways to run them."""

import json
import subprocess
import sys
from functools import cache

import numpy as np
import obspy
from typer.testing import CliRunner

from geohv.cli.app import app
from tests.seismic.noise import RATE, bump, ground


def stream_of(samples, start="2024-05-01T10:00:00"):
    header = {"sampling_rate": RATE, "station": "SYN", "starttime": obspy.UTCDateTime(start)}
    counts = (1000 * np.asarray(samples)).astype(np.int32)
    return obspy.Stream(
        [
            obspy.Trace(row, {**header, "channel": f"HH{c}"})
            for row, c in zip(counts, "ZNE", strict=True)
        ]
    )


def write_recording(path, samples, **options):
    stream_of(samples, **options).write(str(path), format="MSEED")


@cache
def _site(f0, seed):
    return ground(*([bump(f0, 5)] if f0 else []), minutes=12, seed=seed)


def write_survey(folder, f0s, ids=None, extra=None):
    """Stations 100 m apart in rows of four; an f0 of None is rock. Returns the table's path."""
    folder.mkdir(parents=True, exist_ok=True)
    extra = extra or {}
    lines = [",".join(["id", "lon", "lat", "file", *extra])]
    for i, f0 in enumerate(f0s):
        write_recording(folder / f"{i}.mseed", _site(f0, i))
        place = [f"{13 + 0.0012 * (i % 4):.5f}", f"{42 + 0.0009 * (i // 4):.5f}"]
        cells = [
            ids[i] if ids else f"S{i}",
            *place,
            f"{i}.mseed",
            *(str(v[i]) for v in extra.values()),
        ]
        lines.append(",".join(cells))
    return write_text(folder / "stations.csv", *lines)


def write_text(path, *lines):
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def by_id(results, layer="stations", key="id"):
    return results.layer(layer).set_index(key)


def command(*arguments):
    """Run geohv in this process. An exception that escapes it fails the test."""
    return CliRunner().invoke(
        app, [str(argument) for argument in arguments], catch_exceptions=False
    )


def process(*arguments, **options):
    """Start geohv as a program of its own."""
    words = [sys.executable, "-m", "geohv", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(words, **pipes, encoding="utf-8", **options)


def record(folder):
    return json.loads((folder / "run.json").read_text(encoding="utf-8"))
