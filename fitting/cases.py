"""Curves with a known f0: constructed ones, and real ones that are read in place."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from fitting.signals import site
from geohv.io.curves import FinishedCurve
from geohv.io.sources import read_source
from geohv.seismic.candidates import Shape
from geohv.seismic.curve import Curve
from geohv.seismic.evidence import Evidence, evidence_in, ground_curve
from geohv.seismic.hv import observed
from geohv.seismic.odds import Terms
from geohv.seismic.peaks import rivals_in
from geohv.seismic.picking import Pick, search_band_hz
from geohv.seismic.scan import scan_recording
from geohv.settings.resolve import build_settings

DEFAULTS = build_settings({"directivity.methods": []})
BAND_HZ = search_band_hz(Pick(), DEFAULTS)
CONSTRUCTED = "constructed"
#: By hvsrpy 2.1, searched in 1–10 Hz as the data's author does. S10 is broken and S12 a copy.
CHICAGO_HZ = {
    "S01": 2.90,
    "S02": 3.35,
    "S03": 2.60,
    "S04": 3.00,
    "S05": 3.00,
    "S06": 3.47,
    "S07": 2.95,
    "S08": 3.11,
    "S09": 3.06,
    "S11": 4.23,
    "S13": 4.01,
    "S14": 3.53,
}
_PROCESSING = (
    *[{}] * 3,
    {"hv.preset": "qiaozhuang"},
    {"hv.preset": "taiwan"},
    {"hv.fmin": 0.1, "hv.points": 295},
    {"hv.fmin": 0.05, "hv.window": 120, "hv.points": 333},
)


@dataclass(frozen=True)
class Case:
    """One curve. `f0_hz` is None where "no peak" is right."""

    group: str
    name: str
    f0_hz: float | None
    curve: Curve
    evidence: Evidence

    def is_right(self, f_hz: float | None) -> bool:
        """Within 20 %."""
        if f_hz is None or self.f0_hz is None:
            return f_hz is self.f0_hz
        return abs(f_hz / self.f0_hz - 1) <= 0.2

    @cached_property
    def shape(self) -> Shape:
        return Shape(ground_curve(self.curve, self.evidence), DEFAULTS.peaks.min_amplitude)

    @cached_property
    def options(self) -> tuple[list[Terms], list[bool]]:
        """The rivals' measures; and whether each is right, and last whether "no peak" is."""
        rivals = rivals_in(self.shape.candidates(1), self.shape, BAND_HZ, DEFAULTS.peaks)
        right = [self.is_right(rival.f_hz) for rival in rivals]
        return list(self.shape.among(rivals)), [*right, self.f0_hz is None]


def constructed(seeds: range) -> Iterator[Case]:
    """Synthetic recordings, and a third of them again as another program might export them."""
    for seed in seeds:
        made = site(seed)
        settings = build_settings(_PROCESSING[seed % len(_PROCESSING)])
        if made.minutes * 60 < settings.hv.window:
            continue
        scan = scan_recording(made.recording, settings.hv, DEFAULTS.directivity)
        curve, evidence = observed(scan, scan.keep)
        name = f"{made.kind}, {made.nuisance}"
        yield Case(CONSTRUCTED, name, made.f0_hz, curve, evidence)
        # A finished curve holds no sign of blows, so there is nothing to learn from them.
        if seed % 5 < 2 and made.minutes >= 3 and made.nuisance != "blows":
            bare = replace(
                curve, windows=None, window_s=None, sd_ln=curve.sd_ln if seed % 15 else None
            )
            yield Case(CONSTRUCTED, name, made.f0_hz, bare, evidence_in(bare))


def real(data: Path) -> Iterator[Case]:
    """Every set of `picks` that has a truth.csv, and the Chicago recordings."""
    for table in sorted(data.glob("picks/*/truth.csv")):
        files = {row["id"]: row["file"] for row in _rows(table.with_name("stations.csv"))}
        for row in _rows(table):
            # Where the truth is only the curve's maximum, one under 2 is no pick at all.
            if float(row.get("a0") or "inf") > 2:
                f0_hz = float(row["f0_hz"]) if row["f0_hz"] else None
                yield _read(table.parent / files[row["id"]], table.parent.name, row["id"], f0_hz)
    for row in _rows(data / "chicago" / "stations.csv"):
        if row["id"] in CHICAGO_HZ:
            yield _read(data / "chicago" / row["file"], "chicago", row["id"], CHICAGO_HZ[row["id"]])


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _read(path: Path, group: str, name: str, f0_hz: float | None) -> Case:
    source = read_source([path])
    if isinstance(source, FinishedCurve):
        return Case(group, name, f0_hz, source.curve, evidence_in(source.curve))
    scan = scan_recording(source, DEFAULTS.hv, DEFAULTS.directivity)
    return Case(group, name, f0_hz, *observed(scan, scan.keep))
