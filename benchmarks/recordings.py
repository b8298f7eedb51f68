"""Synthetic miniSEED surveys to measure on."""

from pathlib import Path

import numpy as np
import obspy

from geohv.sample.signals import Resonance, ground_noise

# About the level of a city recording on a short-period sensor, which sets how well it compresses.
_COUNTS = 1000


def write_recording(path: Path, hours: int, rate_hz: float, seed: int) -> None:
    """One file of Steim-2 records, written an hour at a time."""
    rng = np.random.default_rng(seed)
    resonance = Resonance(rng.uniform(1, 6), 5)
    with path.open("wb") as file:
        for hour in range(hours):
            noise = ground_noise([resonance], round(3600 * rate_hz), rate_hz, rng)
            counts = (noise * (_COUNTS / noise[0].std())).astype(np.int32)
            header = {
                "sampling_rate": rate_hz,
                "starttime": obspy.UTCDateTime(2024, 1, 1) + 3600 * hour,
            }
            traces = [
                obspy.Trace(row, header | {"station": "SYN", "channel": f"HH{axis}"})
                for row, axis in zip(counts, "ZNE", strict=True)
            ]
            obspy.Stream(traces).write(file, format="MSEED", encoding="STEIM2")


def write_survey(folder: Path, stations: int, hours: int = 1, rate_hz: float = 100) -> Path:
    """A table of `stations` rows. Recordings already in the folder are used again."""
    folder.mkdir(exist_ok=True)
    rows = ["id,lon,lat,file"]
    for number in range(stations):
        name = f"S{number}_{hours}h_{rate_hz:g}hz.mseed"
        if not (folder / name).exists():
            write_recording(folder / name, hours, rate_hz, number)
        rows.append(f"S{number},{13 + number % 30 / 500},{42 + number // 30 / 500},{name}")
    table = folder / f"{stations}_{hours}h_{rate_hz:g}hz.csv"
    table.write_text("\n".join(rows), encoding="utf-8")
    return table
