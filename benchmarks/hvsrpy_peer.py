"""hvsrpy on a station table, with geohv's settings: TABLE OUTPUT AZIMUTHS PADDED."""

import csv
import sys
from pathlib import Path

import hvsrpy
import numpy as np


def analyse(recording: Path, azimuths: int, padded: bool) -> object:
    """Read and process one recording."""
    shared = {
        "window_type_and_width": ["tukey", 0.1],
        "smoothing": {
            "operator": "konno_and_ohmachi",
            "bandwidth": 40,
            "center_frequencies_in_hz": np.geomspace(0.2, 20, 256),
        },
        # Left alone, hvsrpy pads each window with zeros, which geohv and Geopsy do not.
        "fft_settings": None if padded else {"n": None},
    }
    if azimuths:
        angles = np.linspace(0, 180, azimuths, endpoint=False)
        settings = hvsrpy.HvsrAzimuthalProcessingSettings(azimuths_in_degrees=angles, **shared)
    else:
        settings = hvsrpy.HvsrTraditionalProcessingSettings(
            method_to_combine_horizontals="quadratic_mean", **shared
        )
    cutting = hvsrpy.HvsrPreProcessingSettings(window_length_in_seconds=60, detrend="linear")
    return hvsrpy.process(hvsrpy.preprocess(hvsrpy.read([[str(recording)]]), cutting), settings)


def main(table: Path, output: Path, azimuths: int, padded: bool) -> None:
    """Write each station's mean curves, one column to an azimuth."""
    output.mkdir(exist_ok=True)
    for row in csv.DictReader(table.read_text(encoding="utf-8").splitlines()):
        result = analyse(table.parent / row["file"], azimuths, padded)
        curves = result.mean_curve_by_azimuth() if azimuths else result.mean_curve()
        np.savetxt(output / f"{row['id']}.txt", np.transpose(curves))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]), sys.argv[4] == "True")
