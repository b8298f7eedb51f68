"""Where arrows are drawn: on real flat ground, in a real tower, and on synthetic signals."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from geohv.axial import axial_difference
from geohv.errors import RecordingError
from geohv.io.sources import read_source
from geohv.seismic.directivity import Direction
from geohv.seismic.directivity.verdict import Visit, judge_station
from geohv.seismic.hv import HvResult, analyse_recording
from geohv.seismic.recording import Piece, Recording
from geohv.settings import Settings
from tests.seismic.directivity.signals import ALL, RATE
from tests.seismic.polarized import MACHINES, TOWER_MODES, with_machine, with_mode

_DATA = Path(os.environ.get("GEOHV_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
_FLAT = ("chicago", "wghs", "geopsy")
_DEFAULT, _FOUR = Settings(), Settings(directivity=ALL)
_FREQUENCIES_HZ = (1.7, 4.3, 11.5)


def run(_: Path) -> Iterator[str]:
    """Counts, each beside what the published criterion alone would give where that differs."""
    yield from _modes()
    yield from _machines()
    if _DATA.is_dir():
        yield from _flat_ground()
        yield _tower()
    else:
        yield "the real recordings are absent; set GEOHV_TEST_DATA to their folder"


def _arrows(results: Sequence[HvResult]) -> list[Direction]:
    """Those of one station, with a result for each of its recordings."""
    visits = [Visit("", "", result.directivity) for result in results if result.directivity]
    found = judge_station(visits, lambda _: [], ALL)
    return [peak.direction for peak in found if peak.verdict != "source"]


def _analysed(signal: Any, settings: Settings) -> HvResult:
    return analyse_recording(Recording.from_arrays(*signal, RATE), settings)


def _modes() -> Iterator[str]:
    for damping in (0.005, 0.01, 0.02, 0.03):
        cases = list(product(_FREQUENCIES_HZ, (10, 30), (10, 20, 30)))
        right, as_f0, found = 0, 0, []
        for seed, (f_hz, gain, minutes) in enumerate(cases, start=round(1e5 * damping)):
            azimuth = 37 * seed % 180
            result = _analysed(with_mode(seed, f_hz, damping, azimuth, gain, minutes), _DEFAULT)
            own = [a for a in _arrows([result]) if abs(a.f_hz / f_hz - 1) < 0.1]
            right += any(axial_difference(a.azimuth_deg, azimuth) <= 10 for a in own)
            as_f0 += abs((result.f0_hz or 0) / f_hz - 1) < 0.05
            found += [a.damping / damping for a in own if a.damping > 0]
        low, middle, high = np.percentile(found, [5, 50, 95])
        yield (
            f"{len(cases)} modes of {damping:.1%} damping: {right} arrows within 10°, {as_f0} "
            f"taken as f0; damping over the true one {middle:.2f} (90 % in {low:.2f}–{high:.2f})"
        )


def _machines() -> Iterator[str]:
    for place, kind in enumerate(MACHINES):
        cases = list(product(_FREQUENCIES_HZ, ((1, 0.005), (3, 0.02), (10, 0.04))))
        results = [
            _analysed(with_machine(seed, kind, f_hz, 37 * seed % 180, *size), _FOUR)
            for seed, (f_hz, size) in enumerate(cases, start=100 * (place + 1))
        ]
        arrows = sum(bool(_arrows([result])) for result in results)
        as_f0 = sum(result.f0_hz is not None for result in results)
        yield f"{len(cases)} machines, {kind}: {arrows} with an arrow, {as_f0} with an f0"


def _halves(recording: Recording) -> list[Recording]:
    halves = np.array_split(np.hstack([piece.samples for piece in recording.pieces()]), 2, axis=1)
    return [
        replace(recording, pieces=lambda half=half: iter([Piece(0, half)]), length=None)  # type: ignore[misc]
        for half in halves
    ]


def _flat_ground() -> Iterator[str]:
    paths = [
        p for name in _FLAT for p in sorted((_DATA / name).iterdir()) if "seed" in p.suffix.lower()
    ]
    wholes, seen = [], set()
    for path in paths:
        recording = read_source([path])
        assert isinstance(recording, Recording)
        opening = next(recording.pieces()).samples[:, :1000].tobytes()
        if opening not in seen:
            seen.add(opening)
            wholes.append(recording)
    for (methods, settings), cut in product((("two", _DEFAULT), ("four", _FOUR)), (False, True)):
        stations = []
        for whole in wholes:
            try:
                results = [
                    analyse_recording(r, settings) for r in (_halves(whole) if cut else [whole])
                ]
            except RecordingError:
                continue
            if judged := [result.directivity for result in results if result.directivity]:
                published = any(peak.directional for one in judged for peak in one.directions)
                stations.append((bool(_arrows(results)), published))
        arrows, directional = np.sum(stations, axis=0)
        yield (
            f"{len(stations)} recordings on flat ground, {'in halves' if cut else 'whole'}, "
            f"{methods} methods: {arrows} with an arrow, {directional} with a directional row"
        )


def _tower() -> str:
    recording = read_source(sorted((_DATA / "prime-tower").glob("2021*")))
    assert isinstance(recording, Recording)
    arrows = _arrows([analyse_recording(recording, _DEFAULT)])
    listed = (f"{a.f_hz:.2f} Hz {a.azimuth_deg:.0f}° {a.damping:.1%}" for a in arrows)
    return f"Prime Tower, whose modes are {TOWER_MODES}: {', '.join(sorted(listed))}"
