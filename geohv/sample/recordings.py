"""The sample's recordings, as miniSEED."""

from datetime import datetime
from pathlib import Path

import numpy as np

from geohv.deferred import obspy
from geohv.sample import signals
from geohv.sample.sites import Site

#: The line that one factory sends to all the `industrial` stations, under their f0.
MACHINE_HZ = 1.5

_DURATION_S = 1200
_COUNTS = 400


def _motion(site: Site, rate_hz: float, rng: np.random.Generator) -> signals.Signal:
    samples = round(_DURATION_S * rate_hz)
    # The noise has unit variance per sample, so its spectral density depends on the rate.
    line_amplitude = 5 / np.sqrt(rate_hz)
    motion = signals.ground_noise(site.resonances, samples, rate_hz, rng)
    if site.kind == "industrial":
        amplitudes = line_amplitude * np.array([0.2, 1.6, 1.6])
        motion += signals.machine(MACHINE_HZ, amplitudes, samples, rate_hz)
    elif site.kind == "windy":
        motion += signals.wind(0.6, samples, rate_hz, rng)
    elif site.kind == "footsteps":
        motion += signals.footsteps(4, 40 * float(motion.std()), samples, rate_hz, rng)
    return signals.turned(motion, site.orientation_deg or 0.0)


def write_recording(path: Path, site: Site, start: datetime, rng: np.random.Generator) -> None:
    """Twenty minutes of noise at one site. The slopes were surveyed with a faster recorder."""
    rate_hz, band = (50.0, "B") if site.id.startswith("B") else (100.0, "H")
    counts = np.round(_COUNTS * _motion(site, rate_hz, rng)).astype(np.int32)
    # XX is the network code set aside for data that are not real.
    header = {
        "network": "XX",
        "station": site.id,
        "sampling_rate": rate_hz,
        "starttime": obspy.UTCDateTime(start),
    }
    traces = [
        obspy.Trace(row, header | {"channel": f"{band}H{component}"})
        for row, component in zip(counts, "ZNE", strict=True)
    ]
    with path.open("wb") as file:
        obspy.Stream(traces).write(file, format="MSEED", encoding="STEIM2")
