"""A vector layer together with the rules by which it is drawn."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from geopandas import GeoDataFrame
from numpy.typing import NDArray

from geohv.publish.cartography.symbols import Bands, Category, Condition, Proportion, Symbol

_MOST_BUILDINGS = 20_000


@dataclass(frozen=True)
class Overlay:
    """Some or all of the features of one layer of survey.gpkg."""

    name: str
    title: str
    #: The layer of survey.gpkg, and those of its features that are drawn.
    table: str
    features: GeoDataFrame
    categories: tuple[Category, ...]
    #: Whether it is part of the first view.
    visible: bool = True
    #: What picks `features` out of the table, if they are not all of it.
    subset: Condition | None = None
    #: Set where the table mixes points, lines and polygons.
    geometry_type: str | None = None
    #: The column written beside each feature.
    label: str | None = None
    bands: Bands | None = None
    size: Proportion | None = None
    opacity: Proportion | None = None
    #: Columns that the web map shows for a feature.
    details: tuple[str, ...] = ()
    note: str = ""

    @cached_property
    def category_index(self) -> NDArray[np.intp]:
        """Each feature's place in `categories`, or -1."""
        index = np.full(len(self.features), -1)
        for place, category in enumerate(self.categories):
            matches = index < 0
            for condition in category.when:
                matches &= condition.mask(self.features)
            index[matches] = place
        return index

    def stacked(self) -> "Overlay":
        """With the features in the order of their categories' levels, which is that of drawing."""
        levels = [self.categories[place].level for place in self.category_index]
        return replace(self, features=self.features.iloc[np.argsort(levels, kind="stable")])

    def for_a_page(self) -> "Overlay":
        """A city's buildings would make a page too large to open, so it gets the topmost."""
        if self.table != "buildings" or len(self.features) <= _MOST_BUILDINGS:
            return self
        note = (
            f"Of {len(self.features):,}, the {_MOST_BUILDINGS:,} likeliest to resonate are drawn "
            "here; survey.qgz has them all."
        )
        return replace(self, features=self.features[-_MOST_BUILDINGS:], note=f"{self.note} {note}")

    @property
    def used_categories(self) -> list[Category]:
        """The categories that have features."""
        return [self.categories[place] for place in np.unique(self.category_index) if place >= 0]

    @property
    def band_keys(self) -> list[Category]:
        """Legend entries for the colours of the bands that have features."""
        if self.bands is None:
            return []
        model = replace(self.categories[0].symbol, dash=())
        return [
            Category(self.bands.labels[band], replace(model, stroke=self.bands.colours[band]))
            for band in np.unique(self.bands.index(self.features))
            if band >= 0
        ]

    @property
    def legend(self) -> list[Category]:
        """Everything that a legend shows of this overlay."""
        return self.used_categories + self.band_keys

    @cached_property
    def symbols(self) -> list[Symbol]:
        """Each feature's own symbol, with its colour, size and opacity applied."""
        symbols = [self.categories[place].symbol for place in self.category_index]
        if self.bands:
            colours = self.bands.colours
            symbols = [
                symbol if band < 0 else replace(symbol, stroke=colours[band])
                for symbol, band in zip(symbols, self.bands.index(self.features), strict=True)
            ]
        if self.size:
            sizes = self.size.of(self.features).round().tolist()
            symbols = [replace(s, size=size) for s, size in zip(symbols, sizes, strict=True)]
        if self.opacity:
            shares = self.opacity.of(self.features).round(1).tolist()
            symbols = [replace(s, opacity=share) for s, share in zip(symbols, shares, strict=True)]
        return symbols
