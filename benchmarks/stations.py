"""`geohv analyse` beside hvsrpy: the cost of each further one-hour, 100 Hz station."""

import shutil
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import geohv
from benchmarks.process import measure, quickest
from benchmarks.recordings import write_survey

_PEER = Path(__file__).with_name("hvsrpy_peer.py")
_FEW, _MANY = 2, 122
_MOST_DISAGREEMENT = 0.01


def run(folder: Path) -> Iterator[str]:
    """The difference between a small and a large survey leaves out the cost of starting."""
    for azimuths, peer_many in ((0, 42), (18, 8)):
        methods = '["azimuthal", "dhvpor"]' if azimuths else "[]"
        ours_s = [_geohv_s(folder, count, methods) for count in (_FEW, _MANY)]
        each_s = (ours_s[1] - ours_s[0]) / (_MANY - _FEW)
        # With azimuths, hvsrpy pads whatever it is told.
        for padded in (True,) if azimuths else (True, False):
            peer_s = [
                quickest(
                    _PEER, write_survey(folder, count), folder / "peer", azimuths, padded, runs=2
                ).wall_s
                for count in (_FEW, peer_many)
            ]
            peer_each_s = (peer_s[1] - peer_s[0]) / (peer_many - _FEW)
            difference = _disagreement(folder, azimuths)
            yield (
                f"analyse, {azimuths} azimuths, hvsrpy {'as it comes' if padded else 'unpadded'}: "
                f"{peer_each_s / each_s:.1f}× ({each_s * 1e3:.1f} ms against "
                f"{peer_each_s * 1e3:.0f}); curves differ by {difference:.2%} (median)"
            )
            if difference > _MOST_DISAGREEMENT:
                raise SystemExit("geohv and hvsrpy disagree, so the ratio means nothing.")


def _geohv_s(folder: Path, count: int, methods: str) -> float:
    """Into a new folder each time, so that the cache is written and never read."""
    options = ["--jobs", 1, "--set", "hv.reject=[]", "--set", f"directivity.methods={methods}"]
    times_s = []
    for _ in range(3):
        shutil.rmtree(folder / "ours", ignore_errors=True)
        table = write_survey(folder, count)
        times_s.append(
            measure("-m", "geohv", "analyse", table, "-o", folder / "ours", *options).wall_s
        )
    return min(times_s)


def _disagreement(folder: Path, azimuths: int) -> float:
    results = geohv.open_results(folder / "ours")
    ratios = []
    for name in ("S0", "S1"):
        ours = results.review(name)["azimuthal"]["hv"].T if azimuths else results.curve(name).hv
        ratios.append(ours / np.loadtxt(folder / "peer" / f"{name}.txt"))
    return float(np.median(np.abs(np.array(ratios) - 1)))
