"""All four noise methods on 30 minutes at 100 Hz, beside hvsrpy's azimuthal H/V alone."""

import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import hvsrpy
import numpy as np
import obspy
from threadpoolctl import threadpool_limits

from benchmarks.hvsrpy_peer import analyse
from benchmarks.process import measure
from geohv.io.sources import read_source
from geohv.sample.signals import Resonance, ground_noise
from geohv.seismic.hv import analyse_recording
from geohv.settings import Settings

_METHODS = ["azimuthal", "dhvpor", "hvip", "wavelet"]
_RATE_HZ = 100
_AZIMUTHS = 18
_MOST_DISAGREEMENT = 0.002


def run(folder: Path) -> Iterator[str]:
    """Processor time from file to result in a warm process, and the whole command's memory."""
    path = _write_recording(folder)
    table = folder / "directional.csv"
    table.write_text(f"id,lon,lat,file\nD,13,42,{path.name}\n", encoding="utf-8")
    options = ("--jobs", 1, "--no-cache", "--set", f"directivity.methods={_METHODS}")
    cost = measure("-m", "geohv", "analyse", table, "-o", folder / "directional", *options)
    yield f"four directivity methods on 30 minutes, whole process: {cost.peak_mb:.0f} MB"

    settings = Settings.model_validate({"hv": {"reject": []}, "directivity": {"methods": _METHODS}})
    ours_s, ours = _quickest(lambda: analyse_recording(read_source([path]), settings))
    peer_s, _ = _quickest(lambda: analyse(path, _AZIMUTHS, padded=True))
    yield (
        f"the same from file to result: {ours_s:.2f} s, which is {ours_s / peer_s:.2f}× the "
        f"{peer_s:.2f} s of hvsrpy's azimuthal H/V"
    )
    curves = ours.directivity.azimuthal
    apart = np.abs(curves.hv / [_peer_curve(path, along) for along in curves.azimuth_deg] - 1)
    if np.median(apart) > _MOST_DISAGREEMENT:
        raise SystemExit(f"the azimuthal curves differ by {np.median(apart):.1%}")
    yield f"azimuthal curves differ by {np.median(apart):.3%} (median), {apart.max():.2%} (worst)"


def _peer_curve(path: Path, azimuth_deg: float) -> Any:
    """One azimuth at a time: for all at once hvsrpy pads with zeros, whatever it is told."""
    centres = {"center_frequencies_in_hz": np.geomspace(0.2, 20, 256)}
    settings = hvsrpy.HvsrTraditionalSingleAzimuthProcessingSettings(
        azimuth_in_degrees=azimuth_deg,
        window_type_and_width=["tukey", 0.1],
        smoothing={"operator": "konno_and_ohmachi", "bandwidth": 40, **centres},
        fft_settings={"n": None},
    )
    cutting = hvsrpy.HvsrPreProcessingSettings(window_length_in_seconds=60, detrend="linear")
    windows = hvsrpy.preprocess(hvsrpy.read([[str(path)]]), cutting)
    return hvsrpy.process(windows, settings).mean_curve()


def _write_recording(folder: Path) -> Path:
    # hvsrpy's windows share their end samples, so its last one needs a sample more.
    samples = 30 * 60 * _RATE_HZ + 2
    noise = ground_noise([Resonance(3.0, 4, 40, 2)], samples, _RATE_HZ, np.random.default_rng(1))
    traces = [
        obspy.Trace((1000 * row).astype(np.int32), {"sampling_rate": _RATE_HZ, "channel": f"HH{c}"})
        for row, c in zip(noise, "ZNE", strict=True)
    ]
    path = folder / "directional.mseed"
    obspy.Stream(traces).write(str(path), format="MSEED")
    return path


def _quickest(work: Callable[[], Any]) -> tuple[float, Any]:
    """The first of four runs also compiles hvsrpy's smoothing, and so is never the quickest."""
    times_s = []
    with threadpool_limits(1):
        for _ in range(4):
            began_s = time.process_time()
            result = work()
            times_s.append(time.process_time() - began_s)
    return min(times_s), result
