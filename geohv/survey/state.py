"""A run in progress: what each step reads and adds to."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from geopandas import GeoDataFrame
from pyproj import CRS

from geohv.io.dem import Dem
from geohv.settings import Settings
from geohv.survey.reporter import Reporter


@dataclass
class Run:
    """Steps add layers to `features`, sections to `record` and files to `folder`."""

    settings: Settings
    #: Laid out like the result folder, and swapped in for it once every step has finished.
    folder: Path
    #: The metric CRS of the maps, and of every layer in `features`.
    crs: CRS
    reporter: Reporter = field(default_factory=Reporter)
    dem: Dem | None = None
    #: The layers of survey.gpkg by name. The user's own are here from the start.
    features: dict[str, GeoDataFrame] = field(default_factory=dict)
    #: The contents of run.json.
    record: dict[str, Any] = field(default_factory=dict)

    def warn(self, message: str) -> None:
        """Tell the user now, once, and keep the message in run.json."""
        warnings = self.record.setdefault("warnings", [])
        if message not in warnings:
            warnings.append(message)
            self.reporter.warning(message)

    def flag_station(self, index: Any, flag: str, message: str = "") -> None:
        """Add a flag (unless it is empty) and a sentence to one row of `stations`."""
        stations = self.features["stations"]
        for column, addition, separator in (("flags", flag, ","), ("message", message, " ")):
            present = stations.at[index, column]
            present = present if isinstance(present, str) else ""
            if addition and addition not in present:
                stations.at[index, column] = separator.join(filter(None, [present, addition]))
