"""Places, with what the DEM and the geology say of them, and values observed there."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.arrays import Floats, Indices

#: Positions that agree to this are one: no survey places a sensor better.
SAME_PLACE_M = 0.01


@dataclass(frozen=True)
class Sites:
    """Scattered places."""

    xy: Floats
    #: NaN where the DEM has none.
    elevation_m: Floats
    #: Number of the geological unit; 0 where there is none.
    unit: NDArray[np.integer[Any]]
    _known: dict[Any, Floats] = field(default_factory=dict, init=False, repr=False, compare=False)

    @classmethod
    def bare(cls, xy: Floats) -> "Sites":
        """Places of which only the position is known."""
        return cls(xy, np.full(len(xy), np.nan), np.zeros(len(xy), dtype=np.intp))

    def __len__(self) -> int:
        return len(self.xy)

    def __getitem__(self, chosen: Any) -> "Sites":
        return Sites(self.xy[chosen], self.elevation_m[chosen], self.unit[chosen])

    def recall(self, measure: Callable[["Sites"], Floats]) -> Floats:
        """`measure` of these sites, worked out once for all the models that ask."""
        if measure not in self._known:
            self._known[measure] = measure(self)
        return self._known[measure]


@dataclass(frozen=True)
class Lattice:
    """Cell centres in rows and columns. Only the `wanted` ones need a value."""

    x: Floats
    y: Floats
    elevation_m: NDArray[np.floating[Any]]
    unit: NDArray[np.integer[Any]]
    wanted: NDArray[np.bool_]

    def window(self, rows: slice, columns: slice) -> "Lattice":
        """A rectangle of it."""
        layers = (self.elevation_m[rows, columns], self.unit[rows, columns])
        return Lattice(self.x[columns], self.y[rows], *layers, self.wanted[rows, columns])

    def sites(self) -> Sites:
        """The wanted cells, row by row."""
        rows, columns = np.nonzero(self.wanted)
        xy = np.column_stack([self.x[columns], self.y[rows]])
        return Sites(xy, self.elevation_m[self.wanted].astype(float), self.unit[self.wanted])


@dataclass(frozen=True)
class Samples:
    """Values at sites."""

    sites: Sites
    values: Floats
    #: Each value's own standard error in natural logarithms; 0 where it has none.
    sd_ln: Floats
    #: How much of the nugget each value carries: less for a borehole among H/V stations.
    nugget_share: Floats

    @classmethod
    def of(cls, sites: Sites, values: Floats, sd_ln: Floats | None = None) -> "Samples":
        """Values of one kind. A missing error is taken to be the usual one, if most have one."""
        errors = np.full(len(values), np.nan) if sd_ln is None else np.abs(sd_ln)
        known = np.isfinite(errors)
        usual = np.median(errors[known]) if 2 * known.sum() > len(known) else 0.0
        return cls(sites, values, np.where(known, errors, usual), np.ones(len(values)))

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, chosen: Any) -> "Samples":
        arrays = (self.values, self.sd_ln, self.nugget_share)
        return Samples(self.sites[chosen], *(array[chosen] for array in arrays))

    def merged(self) -> tuple["Samples", Indices]:
        """One sample for each position, and the one into which each of these went.

        Repeats are averaged by their errors. Kept apart, they would make a matrix singular
        and would predict each other in cross-validation.
        """
        _, first, group = np.unique(
            np.round(self.sites.xy / SAME_PLACE_M), axis=0, return_index=True, return_inverse=True
        )
        if len(first) == len(self):
            return self, np.arange(len(self))
        group = group.ravel()
        # The small constant lets values with no error be averaged too.
        weight = self.sd_ln.clip(min=1e-3) ** -2 / self.nugget_share
        weight /= np.bincount(group, weight)[group]
        values, own_variance, nugget_share = (
            np.bincount(group, part).astype(float)
            for part in (
                weight * self.values,
                (weight * self.sd_ln) ** 2,
                weight * self.nugget_share,
            )
        )
        merged = Samples(self.sites[first], values, np.sqrt(own_variance), nugget_share)
        return merged, group
