"""A result folder, as Python sees it."""

from pathlib import Path
from typing import TYPE_CHECKING

from geopandas import GeoDataFrame

from geohv.errors import InputError
from geohv.io.results import ResultFolder
from geohv.publish import late
from geohv.publish.staging import recover

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Results(ResultFolder):
    """What a run wrote. Layers are read from disk on each use."""

    @property
    def stations(self) -> GeoDataFrame:
        """One row per station."""
        return self.layer("stations")

    @property
    def warnings(self) -> list[str]:
        """What the run had to say."""
        return list(self.record["warnings"])

    def plot(self, measurement: str) -> "Figure":
        """One measurement's H/V curve, with its peaks."""
        curve, peaks = self.curve(measurement), self.layer("peaks")
        if curve is None:
            raise InputError(f'{self.path} has no H/V curve named "{measurement}". See `curves`.')
        own = [] if peaks is None else peaks[peaks["measurement"] == measurement].itertuples()
        marks = [(peak.f_hz, peak.amplitude, bool(peak.is_f0)) for peak in own]
        return late.hv_figure(curve, marks, title=measurement)

    def __repr__(self) -> str:
        return f"Results({str(self.path)!r})"


def open_results(folder: Path | str) -> Results:
    """Open the folder of an earlier run."""
    recover(Path(folder).absolute(), lambda _: None)
    return Results(folder)
