"""Reading a result folder."""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio
from geopandas import GeoDataFrame
from pandas import DataFrame, read_csv
from pydantic import ValidationError
from pyogrio.errors import DataLayerError, DataSourceError

from geohv.errors import InputError
from geohv.io.direction_tables import TABLES
from geohv.io.json_text import parse_json
from geohv.io.record import RunRecord
from geohv.io.review import decode_table
from geohv.seismic.curve import Curve
from geohv.version import FORMAT_VERSION

TYPE_CURVES = "microzone_curves.csv"


class ResultFolder:
    """The files that a run wrote. Whatever is absent reads as None."""

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path)
        try:
            record = parse_json(
                (self.path / "run.json").read_text(encoding="utf-8-sig"), "run.json"
            )
            version = int(record["format_version"])
        except (InputError, OSError, OverflowError, ValueError, KeyError, TypeError):
            raise InputError(
                f"{self.path} holds no readable run.json, so it is not a result folder. "
                "Give the folder that `geohv run` wrote."
            ) from None
        if version > FORMAT_VERSION:
            raise InputError(f"{self.path} was written by a newer geohv. Upgrade to open it.")
        self.record: dict[str, Any] = record

    @cached_property
    def run(self) -> RunRecord:
        """`record`, typed."""
        try:
            return RunRecord.model_validate(self.record)
        except ValidationError:
            raise self._damaged("run.json") from None

    @cached_property
    def layer_names(self) -> list[str]:
        """The layers of survey.gpkg."""
        try:
            names = pyogrio.list_layers(self.path / "survey.gpkg")[:, 0]
        except DataSourceError:
            raise self._damaged("survey.gpkg") from None
        return [str(name) for name in names if name != "layer_styles"]

    def layer(self, name: str) -> GeoDataFrame | None:
        """One layer of survey.gpkg."""
        if name not in self.layer_names:
            return None
        try:
            return pyogrio.read_dataframe(self.path / "survey.gpkg", layer=name)
        except (DataSourceError, DataLayerError):
            raise self._damaged("survey.gpkg") from None

    def raster(self, name: str) -> Path | None:
        """The path of a raster, such as "f0" or "thickness_p95"."""
        path = self.path / "rasters" / f"{name}.tif"
        return path if path.is_file() else None

    def curve(self, measurement: str) -> Curve | None:
        """A measurement's H/V curve."""
        return read_result_curve(self.path, measurement)

    def type_curves(self) -> dict[str, Curve]:
        """The type curve of each microzone that has one."""
        if not (path := self.path / TYPE_CURVES).is_file():
            return {}
        try:
            table = pd.read_csv(path, encoding="utf-8-sig")
            return {
                str(name): Curve(frequency_hz, hv, np.log(high / hv))
                for name, rows in table.groupby("microzone")
                for frequency_hz, hv, high in [
                    rows[["frequency_hz", "hv", "hv_high"]].to_numpy(float).T
                ]
            }
        except (ValueError, KeyError):
            raise self._damaged(TYPE_CURVES) from None

    def review(self, measurement: str) -> dict[str, Any] | None:
        """A measurement's windows, SESAME tests and azimuthal curves."""
        path = _member(self.path / "review", measurement, ".json")
        try:
            text = path.read_text(encoding="utf-8") if path else "null"
            review: dict[str, Any] | None = parse_json(text, measurement, decode_table)
        except (InputError, ValueError):
            raise self._damaged(f"review/{measurement}.json") from None
        return review

    def table(self, name: str) -> DataFrame | None:
        """A file of `tables/`, such as "hv_by_class"."""
        path = _member(self.path / "tables", name, ".csv")
        try:
            return read_csv(path, dtype={"event": str}) if path else None
        except ValueError:
            raise self._damaged(f"tables/{name}.csv") from None

    def directivity_tables(self, measurement: str) -> dict[str, DataFrame]:
        """Those of `azimuthal`, `dhvpor`, `hvip` and `roses` that a measurement has."""
        tables = {name: self.table(f"{measurement}_{name}") for name in TABLES}
        return {name: table for name, table in tables.items() if table is not None}

    def _damaged(self, name: str) -> InputError:
        return InputError(f"{self.path / name} is missing or damaged. Run the survey again.")


def read_result_curve(folder: Path, measurement: str) -> Curve | None:
    """The H/V curve in `curves/`; None if there is none, or if it is a spectral ratio's."""
    path = _member(folder / "curves", measurement, ".csv")
    if path is None:
        return None
    try:
        header, *lines = path.read_text(encoding="utf-8-sig").splitlines()
        if header.split(",")[:2] != ["frequency_hz", "hv"]:
            return None
        rows = [line.replace(",,", ",nan,nan") for line in lines]
        frequency_hz, hv, _, high = np.loadtxt(rows, delimiter=",", ndmin=2).T
    except ValueError:
        raise InputError(f"{path} was changed or damaged. Run the survey again.") from None
    return Curve(frequency_hz, hv, None if np.isnan(high).any() else np.log(high / hv))


def _member(folder: Path, name: str, ending: str) -> Path | None:
    path = folder / f"{name}{ending}"
    return path if path.parent == folder and path.is_file() else None
