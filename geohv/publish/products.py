"""What stages hand over to be written: values, and recipes for figures. Nothing is drawn here."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, ParamSpec, Protocol, TypeVar

from geohv.deferred import gpd, pd
from geohv.io.record import Contents, FigureEntry
from geohv.spatial.rasters.raster import Raster

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from geohv.seismic.ssr import SpectralRatio

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class Keep(Protocol):
    """Calls a function, unless it has the result of a call with the same arguments."""

    def __call__(
        self,
        function: Callable[_Arguments, _Result],
        *arguments: _Arguments.args,
        **keywords: _Arguments.kwargs,
    ) -> _Result:
        """The function must read nothing but its arguments."""


@dataclass(frozen=True)
class Drawing:
    """A figure that is yet to be drawn. Its arguments alone say whether it has changed."""

    #: A function of `geohv.publish.late`, with its arguments.
    draw: partial[Figure]
    files: tuple[str, ...]


@dataclass(frozen=True)
class Products:
    """Part of a result folder. Files go by their names within it."""

    #: Of survey.gpkg.
    layers: Mapping[str, gpd.GeoDataFrame] = field(default_factory=dict)
    rasters: Mapping[str, Raster] = field(default_factory=dict)
    #: CSV files.
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    ratios: Mapping[str, SpectralRatio] = field(default_factory=dict)
    drawings: tuple[Drawing, ...] = ()
    record: Contents = field(default_factory=Contents)

    def __add__(self, other: Products) -> Products:
        """Both, with the rows of layers of one name joined."""
        return Products(
            _joined_layers(self.layers, other.layers),
            {**self.rasters, **other.rasters},
            {**self.tables, **other.tables},
            {**self.ratios, **other.ratios},
            self.drawings + other.drawings,
            self.record + other.record,
        )

    def under(self, other: Products) -> Products:
        """Both, with the other's layers in place of ours of the same name."""
        own = {name: rows for name, rows in self.layers.items() if name not in other.layers}
        return replace(self, layers=own) + other

    def without_figures(self) -> Products:
        """Less the drawings, and all that names them."""
        return replace(self, drawings=(), record=self.record.without("figures", "profiles"))


def figure(
    name: str, kind: str, title: str, draw: partial[Figure], station: str | None = None
) -> Products:
    """A picture in `figures/`, with its entry in the record."""
    entry = FigureEntry(file=f"figures/{name}.png", kind=kind, title=title)
    entry = entry if station is None else entry.changed(id=station)
    return Products(drawings=(Drawing(draw, (entry.file,)),), record=Contents(figures=[entry]))


def filled(**layers: gpd.GeoDataFrame) -> Products:
    """Those of the layers that have any rows."""
    return Products({name: rows for name, rows in layers.items() if len(rows)})


def _joined_layers(*parts: Mapping[str, gpd.GeoDataFrame]) -> dict[str, gpd.GeoDataFrame]:
    """Each layer with its rows from all the parts."""
    found: dict[str, list[gpd.GeoDataFrame]] = {}
    for name, rows in (item for part in parts for item in part.items()):
        found.setdefault(name, []).append(rows)
    return {
        name: pd.concat(rows, ignore_index=True) if len(rows) > 1 else rows[0]
        for name, rows in found.items()
    }
