"""Everything that one section shows."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from pandas import DataFrame, concat
from shapely import LineString

from geohv.arrays import Floats
from geohv.seismic.curve import Curve
from geohv.site.machines import MachineLine
from geohv.site.steps import Step
from geohv.spatial.sections.lines import points_along

#: The name of the section that follows the stations.
ALONG_STATIONS = "stations"

_COLUMNS = [
    *("distance_m", "kind", "id", "x", "y", "offset_m", "unit", "f0_hz", "a0", "ground_m"),
    *("thickness_m", "thickness_p05_m", "thickness_p95_m"),
    *("bedrock_m", "bedrock_p05_m", "bedrock_p95_m", "drop_m"),
]


@dataclass(frozen=True)
class Section:
    """Each table has `distance_m` along the line, and is in that order."""

    name: str
    line: LineString
    corridor_m: float
    #: Even steps along the line: `ground_m`, `thickness_m` and its bounds, `f0_hz`, `a0`, `unit`.
    samples: DataFrame
    #: The rows of `stations` within the corridor, with `offset_m`, `x` and `y`.
    stations: DataFrame
    #: One for each station; None where it has none.
    curves: list[Curve | None]
    #: Measured thicknesses within the corridor: `id`, `offset_m`, `thickness_m`.
    boreholes: DataFrame
    #: Crossings of mapped faults, named by `id`.
    faults: DataFrame
    steps: list[Step]
    machines: list[MachineLine]
    #: Whether the bedrock is that of the thickness map, and not drawn from station to station.
    from_map: bool
    #: Positions of all the survey's stations, for the key map.
    survey_xy: Floats

    @property
    def has_ground(self) -> bool:
        """Whether elevations are known. Without them the section shows depths."""
        return bool(self.samples["ground_m"].notna().any())

    def sampled(self, column: str, distance_m: Floats) -> Floats:
        """A column of `samples` at any distances."""
        return np.asarray(np.interp(distance_m, self.samples["distance_m"], self.samples[column]))

    def fault_in(self, step: Step) -> str | None:
        """The mapped fault that crosses the line at a step, or within half its width of it."""
        near = (self.faults["distance_m"] - step.middle_m).abs() <= step.end_m - step.start_m
        return str(self.faults["id"][near].iloc[0]) if near.any() else None

    def table(self) -> DataFrame:
        """All of it as rows, which `kind` tells apart."""
        steps = DataFrame(
            [(step.middle_m, step.drop_m) for step in self.steps], columns=["distance_m", "drop_m"]
        )
        parts = {
            "line": self.samples,
            "station": self.stations.rename(columns={"elevation_m": "ground_m"}),
            "borehole": self.boreholes,
            "fault": self._on_line(self.faults),
            "step": self._on_line(steps),
        }
        rows = concat(
            [
                part.assign(kind=kind).dropna(axis=1, how="all")
                for kind, part in parts.items()
                if len(part)
            ]
        ).reindex(columns=_COLUMNS)
        for bound, opposite in (("", ""), ("_p05", "_p95"), ("_p95", "_p05")):
            rows[f"bedrock{bound}_m"] = rows["ground_m"] - rows[f"thickness{opposite}_m"]
        decimals = {name: 2 for name in _COLUMNS if name.endswith("_m")}
        decimals |= {"x": 2, "y": 2, "f0_hz": 4, "a0": 3}
        return rows.sort_values("distance_m", kind="stable").round(decimals)

    def _on_line(self, marks: DataFrame) -> DataFrame:
        distance_m: NDArray[np.float64] = marks["distance_m"].to_numpy(dtype=float)
        x, y = points_along(self.line, distance_m).T
        return marks.assign(x=x, y=y, ground_m=self.sampled("ground_m", distance_m))
