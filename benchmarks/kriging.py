"""`geohv grid` against PyKrige, and at a size that PyKrige cannot reach. Whole processes."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import rasterio

from benchmarks.process import Cost, measure, quickest

SIDE_M = 10_000
#: Model, nugget, partial sill and range.
VARIOGRAM = ("exponential", 4, 100, 4000)
#: Largest difference from PyKrige, in the field's units. Its standard deviation is about 10.
AGREEMENT = 0.01
#: How much larger than PyKrige's our error against the truth may be, with fitted variograms.
ERROR_RATIO = 1.05

PEER = Path(__file__).with_name("pykrige_peer.py")


def truth(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """A synthetic field with detail at every scale: 200 waves of random length and direction."""
    rng = np.random.default_rng(1)
    wavenumbers = rng.normal(size=(200, 2)) / np.abs(rng.normal(size=(200, 1))) / 1300
    phases = rng.uniform(0, 2 * np.pi, 200)
    waves = (np.cos(k[0] * x + k[1] * y + p) for k, p in zip(wavenumbers, phases, strict=True))
    return 100 + sum(waves)


def run(folder: Path) -> Iterator[str]:
    """One line for each figure."""
    points = _write_points(folder, 700)
    ours, theirs = folder / "geohv.tif", folder / "pykrige.tif"
    model, nugget, sill, range_m = VARIOGRAM
    given = f'grid.variogram={{model="{model}",nugget={nugget},sill={sill},range={range_m}}}'

    cost = quickest(*_grid(points, ours, 400), "--set", given, runs=5)
    peer = quickest(PEER, points, theirs, SIDE_M, 400, *VARIOGRAM, runs=2)
    apart = max(np.abs(_read(ours, e) - _read(theirs, e)).max() for e in ("", "_p05", "_p95"))
    if not apart < AGREEMENT:
        raise SystemExit(f"grid differs from PyKrige by {apart:.3g}")
    yield f"grid, 700 points, 400 x 400, one variogram: {_ratio(cost, peer)}; {apart:.1g} apart"

    cost = quickest(*_grid(points, ours, 400), runs=5)
    peer = quickest(PEER, points, theirs, SIDE_M, 400, runs=2)
    error, peer_error = _error(ours), _error(theirs)
    if not error < ERROR_RATIO * peer_error:
        raise SystemExit(f"grid misses the truth by {error:.3g}, PyKrige by {peer_error:.3g}")
    yield (
        f"grid, the same, each fitting its own: {_ratio(cost, peer)}; "
        f"RMS error {error:.2f} against {peer_error:.2f}"
    )

    cost = measure(*_grid(_write_points(folder, 20_000), ours, 2000))
    yield (
        f"grid, 20,000 points, 2,000 x 2,000: {cost.cpu_s:.0f} s, {cost.peak_mb:.0f} MB; "
        f"RMS error {_error(ours):.2f}"
    )


def _write_points(folder: Path, count: int) -> Path:
    rng = np.random.default_rng(count)
    x, y = rng.uniform(0, SIDE_M, (2, count))
    path = folder / f"points_{count}.csv"
    table = np.column_stack([x, y, truth(x, y) + rng.normal(0, 2, count)])
    np.savetxt(path, table, "%.3f", ",", header="x,y,value", comments="")
    return path


def _grid(points: Path, output: Path, cells: int) -> list[object]:
    settings = (f"cell={SIDE_M / cells}", f"bounds=[0,0,{SIDE_M},{SIDE_M}]", "mask=none")
    options = [word for setting in settings for word in ("--set", f"grid.{setting}")]
    command = ["grid", points, "--field", "value", "--crs", "EPSG:31370", "-o", output]
    return ["-m", "geohv", *command, *options, "--progress", "json"]


def _read(path: Path, ending: str = "") -> np.ndarray:
    with rasterio.open(path.with_stem(path.stem + ending)) as raster:
        return raster.read(1)


def _error(path: Path) -> float:
    cells = _read(path)
    step = len(cells) // 200
    centres = ((np.arange(len(cells)) + 0.5) * SIDE_M / len(cells))[::step]
    expected = truth(*np.meshgrid(centres, SIDE_M - centres))
    return float(np.sqrt(np.mean((cells[::step, ::step] - expected) ** 2)))


def _ratio(ours: Cost, peer: Cost) -> str:
    return (
        f"{peer.cpu_s / ours.cpu_s:.1f}x PyKrige ({ours.cpu_s:.2f} s and {ours.peak_mb:.0f} MB "
        f"against {peer.cpu_s:.1f} s and {peer.peak_mb:.0f} MB; "
        f"{peer.wall_s / ours.wall_s:.1f}x by the clock)"
    )
