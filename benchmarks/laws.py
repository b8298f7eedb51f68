"""Thickness, Vs30 and classes against measured values that the run did not see.

    python -m benchmarks.laws DATA/vs30 [--draws 100] [--maps]

Each table has `f0` and a measured `vs30` or `thickness` at every site. A few values are kept at
random, the rest are emptied, and the emptied rows are scored. With `--maps`, the hidden sites are
taken out altogether, in five folds, and the rasters are read there.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio

import geohv
from geohv.settings import Settings
from geohv.site.codes import CODES
from geohv.site.laws import COLUMNS
from geohv.spatial.positions.point_arrays import coordinates
from geohv.survey.ground.estimation import estimate_ground
from geohv.survey.user_layers import UserLayers

BRUSSELS_CRS = "EPSG:31370"
NEHRP = CODES["nehrp"].scheme


class Sites:
    """One table, read by the product once."""

    def __init__(self, path: Path) -> None:
        self.table = pd.read_csv(path)
        self.target = "vs30" if "vs30" in self.table else "thickness"
        self.crs = BRUSSELS_CRS if "x" in self.table else None
        self.truth = self.table[self.target].to_numpy(float)
        with tempfile.TemporaryDirectory() as folder:
            bare = self.table.drop(columns=self.target)
            self.stations = geohv.analyse(bare, Path(folder) / "out", crs=self.crs).stations

    def kept(self, count: int, seed: int) -> np.ndarray:
        """Which values the run is given."""
        return np.random.default_rng(seed).permutation(len(self.truth)) < count

    def at_stations(self, count: int, seed: int) -> pd.DataFrame:
        """The ground stage's columns at the stations whose value was hidden."""
        kept, settings = self.kept(count, seed), Settings()
        given = dict.fromkeys(COLUMNS.values(), np.nan)
        given[COLUMNS[self.target]] = np.where(kept, self.truth, np.nan)
        stations = self.stations.assign(**given)
        ground = estimate_ground(stations, [], {}, UserLayers(), settings.thickness, settings.vs30)
        found, name = ground.findings.columns, COLUMNS[self.target]
        ends = (name.replace("_", f"_{end}_") for end in ("p05", "p95"))
        bands = [found[column] for column in (name, *ends)]
        return self._scored(bands, found["nehrp_probability"], kept)[~kept]

    def on_maps(self, count: int, fold: int) -> pd.DataFrame:
        """The same from the rasters, at sites that gave the run neither f0 nor a value."""
        hidden = np.arange(len(self.truth)) % 5 == fold
        kept = np.zeros(len(hidden), dtype=bool)
        kept[np.random.default_rng(fold).choice(np.flatnonzero(~hidden), count, False)] = True
        table = self.table.assign(**{self.target: np.where(kept, self.truth, np.nan)})[~hidden]
        table = table if count else table.drop(columns=self.target)
        names = [self.target + end for end in ("", "_p05", "_p95")] + ["nehrp_probability"]
        settings, cells = {"grid.crs": self.stations.crs.to_string()}, []
        with tempfile.TemporaryDirectory() as folder:
            output = Path(folder) / "out"
            geohv.run(table, output, crs=self.crs, settings=settings, layers_only=True)
            for name in names:
                with rasterio.open(output / "rasters" / f"{name}.tif") as raster:
                    found = raster.sample(coordinates(self.stations), masked=True)
                    cells.append(np.ma.concatenate(list(found)).filled(np.nan))
        return self._scored(cells[:3], cells[3], kept)[hidden].dropna(subset="miss_ln")

    def _scored(self, bands: list, claimed: np.ndarray, kept: np.ndarray) -> pd.DataFrame:
        (value, low, high), truth = bands, self.truth
        is_vs30 = self.target == "vs30"
        # The simplest rival: the geometric mean of the values that were measured.
        mean_ln = np.log(truth[kept]).mean() if kept.any() else np.nan
        return pd.DataFrame(
            {
                "miss_ln": np.log(value / truth),
                "mean_miss_ln": mean_ln - np.log(truth),
                "inside": (low <= truth) & (truth <= high),
                "width": high / low,
                "claimed": claimed if is_vs30 else np.nan,
                "right": NEHRP.index(value) == NEHRP.index(truth) if is_vs30 else np.nan,
            }
        )


def summary(draws: list[pd.DataFrame]) -> pd.Series:
    """Errors are RMS within a draw, and all figures are means over the draws."""
    misses = ["miss_ln", "mean_miss_ln"]
    rows = [
        {
            **np.sqrt((draw[misses] ** 2).mean()),
            **draw[["inside", "claimed", "right"]].astype(float).mean(),
            "width": draw["width"].median(),
            "widest": draw["width"].max(),
            "sites": len(draw),
        }
        for draw in draws
    ]
    return pd.DataFrame(rows).mean()


def main() -> None:
    """Print one row for each table and number of measured values."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--draws", type=int, default=100)
    parser.add_argument("--maps", action="store_true")
    arguments = parser.parse_args()
    rows, unaided = {}, []
    for path in sorted(arguments.folder.glob("*.csv")):
        sites = Sites(path)
        counts = (0, 1, 5, 10) if sites.target == "vs30" else (0, 1, 3, 10)
        for count in counts[::3] if arguments.maps else counts:
            if arguments.maps:
                draws = [pd.concat([sites.on_maps(count, fold) for fold in range(5)])]
            else:
                seeds = range(arguments.draws if count else 1)
                draws = [sites.at_stations(count, seed) for seed in seeds]
            rows[path.stem, count] = summary(draws)
            unaided += draws if sites.target == "vs30" and not count else []
    rows["all Vs30", 0] = summary([pd.concat(unaided)])
    print(pd.DataFrame(rows).T.round(3).to_string())


if __name__ == "__main__":
    main()
