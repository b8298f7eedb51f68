"""Bringing the sample's results up to date, as a share of their first run."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from benchmarks.process import measure

_ROUNDS = 3


def run(folder: Path) -> Iterator[str]:
    """Processor time of whole processes, each the least of three."""
    measure("-m", "geohv", "sample", "-o", folder / "sample")
    rounds = [_round(folder / "sample", folder / "updated") for _ in range(_ROUNDS)]
    least_s = {name: min(times_s[name] for times_s in rounds) for name in rounds[0]}
    first_s = least_s.pop("first")
    yield f"the sample's first run: {first_s:.1f} s of processor time"
    for name, cpu_s in least_s.items():
        yield f"again, {name}: {cpu_s:.1f} s, {cpu_s / first_s:.0%} of that"


def _round(sample: Path, output: Path) -> dict[str, float]:
    def cost_s(picked_hz: float | None, *options: str) -> float:
        row = f"B10,{picked_hz}" if picked_hz else ""
        (sample / "stations.picks.csv").write_text(f"measurement,f0_hz\n{row}\n", encoding="utf-8")
        arguments = ("run", sample / "survey.toml", "-o", output, "--jobs", 1, *options)
        return measure("-m", "geohv", *arguments).cpu_s

    shutil.rmtree(output, ignore_errors=True)
    return {
        "first": cost_s(None),
        "with nothing changed": cost_s(None),
        "after one pick": cost_s(1.7),
        "after one pick, with --layers-only": cost_s(2.3, "--layers-only"),
    }
