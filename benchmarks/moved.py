"""How well `moved` tells two sites in one recording from one, on public recordings.

Run `python -m benchmarks.moved DATA`, where DATA holds the folders chicago, wghs and geopsy.
"""

import sys
from itertools import combinations
from pathlib import Path

import numpy as np

from geohv.io.sources import read_source
from geohv.seismic.hv import evaluate_scan
from geohv.seismic.picking import Pick
from geohv.seismic.recording import Recording
from geohv.seismic.scan import scan_recording
from geohv.seismic.stretches import disagreement
from geohv.settings import Settings

_WINDOWS = 15


def main(data: Path) -> None:
    """Every recording is of one site. Two sites are made by joining the windows of two."""
    settings = Settings()
    quick = settings.directivity.model_copy(update={"methods": ()})
    paths = [p for name in ("chicago", "wghs", "geopsy") for p in sorted((data / name).iterdir())]
    sites = []
    for path in (path for path in paths if path.suffix.lower() in (".mseed", ".miniseed")):
        recording = read_source([path])
        assert isinstance(recording, Recording)
        scan = scan_recording(recording, settings.hv, quick)
        sites.append((scan, evaluate_scan(scan, settings, Pick()).f0_hz))
        for note in (note for note in scan.notes if "moved" in note or "handled" in note):
            print(f"{path.name}, {len(scan.keep)} windows: {note}")
    print(f"One site: {sum('moved' in s.flags for s, _ in sites)} of {len(sites)} flagged")
    found: dict[str, list[bool]] = {"under 1.25": [], "1.25 to 2": [], "over 2": []}
    for (first, first_hz), (second, second_hz) in combinations(sites, 2):
        if first_hz and second_hz and np.array_equal(first.frequency_hz, second.frequency_hz):
            curves = np.vstack([scan.ln_hv[scan.keep][:_WINDOWS] for scan in (first, second)])
            start_s = first.window_s * np.arange(len(curves), dtype=float)
            told = disagreement(first.frequency_hz, curves, start_s, first.window_s, None)
            ratio = max(first_hz / second_hz, second_hz / first_hz)
            found[list(found)[(ratio > 1.25) + (ratio > 2)]].append(bool(told))
    for ratio, flags in found.items():
        print(f"Two sites, f0 a factor of {ratio} apart: {sum(flags)} of {len(flags)} flagged")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
