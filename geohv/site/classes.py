"""How a building code sorts ground into classes. The codes themselves are in `codes`."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geohv.site.laws import VS30_DEPTH_M

#: What classes go by. `layer` is the mean velocity of the resonant layer, 4·h·f0. `rock_depth` is
#: the depth to rock, and `cover` the mean velocity down to that or to 30 m, whichever is less.
Quantity = Literal["vs30", "period", "thickness", "layer", "rock_depth", "cover"]

#: A class that is less likely than this is drawn as uncertain. Our choice.
SURE = 0.7

#: Ground under the resonant layer that is slower than this is no rock. It is well under the codes'
#: 800 m/s, because it comes from a difference of uncertain numbers. Our choice.
_SLOWEST_ROCK_MS = 450.0

Values = NDArray[np.floating[Any]]


@dataclass(frozen=True)
class Scheme:
    """Classes of one quantity, from its lowest values to its highest."""

    names: tuple[str, ...]
    breaks: tuple[float, ...]
    #: For each break, whether a value exactly on it belongs to the class above.
    closed_above: tuple[bool, ...]

    def index(self, values: ArrayLike) -> NDArray[np.int8]:
        """Position of each value's class in `names`, or -1 where it is missing."""
        single = getattr(values, "dtype", None) == np.float32
        given = np.asarray(values, dtype=np.float32 if single else float)
        place = np.zeros(given.shape, dtype=np.int8)
        for limit, closed in zip(self.breaks, self.closed_above, strict=True):
            place += given >= limit if closed else given > limit
        place -= np.isnan(given)
        return place

    def classify(self, values: ArrayLike) -> NDArray[np.object_]:
        """Name of each value's class, or None where it is missing.

        >>> scheme = Scheme(("E", "D", "C"), (180, 360), (True, False))
        >>> scheme.classify([179, 180, 360, 361, float("nan")]).tolist()
        ['E', 'D', 'D', 'C', None]
        """
        return np.array([*self.names, None], dtype=object)[self.index(values)]


@dataclass(frozen=True)
class Within:
    """A quantity is over `low`, or at it if `from_low`, and at most `high`."""

    quantity: Quantity
    low: float = -inf
    high: float = inf
    from_low: bool = False

    def holds(self, ground: "Ground") -> NDArray[np.bool_]:
        """False where the quantity is unknown."""
        values = getattr(ground, self.quantity)
        above = values >= self.low if self.from_low else values > self.low
        return np.asarray(above & (values <= self.high))


@dataclass(frozen=True)
class Shift:
    """Where all of `when` holds, classes of the scheme become others."""

    when: tuple[Within, ...]
    becomes: Mapping[str, str]


@dataclass(frozen=True)
class Ground:
    """What is known of some places, in m/s, Hz and m. NaN is unknown."""

    vs30: Values
    f0: Values
    thickness: Values

    @cached_property
    def period(self) -> Values:
        """T0."""
        return 1 / self.f0

    @cached_property
    def layer(self) -> Values:
        """A shear wave crosses the layer in a quarter of the period."""
        return 4 * self.thickness * self.f0

    @cached_property
    def rock_depth(self) -> Values:
        """The thickness, unless Vs30 shows that the ground under it is no rock.

        Rock then lies deeper than 30 m, by an unknown amount.
        """
        longest_s = 1 / (4 * self.f0) + (VS30_DEPTH_M - self.thickness) / _SLOWEST_ROCK_MS
        no_rock = (self.thickness <= VS30_DEPTH_M) & (VS30_DEPTH_M / self.vs30 > longest_s)
        return np.where(no_rock & (self.vs30 < _SLOWEST_ROCK_MS), 2 * VS30_DEPTH_M, self.thickness)

    @cached_property
    def cover(self) -> Values:
        """vH of Eurocode 8, which leaves the rock out."""
        return np.where(self.rock_depth > VS30_DEPTH_M, self.vs30, self.layer)


@dataclass(frozen=True)
class Code:
    """A scheme on one quantity, and the exceptions to it. Later ones overrule earlier."""

    #: Of its map, and short for a column's heading.
    title: str
    short: str
    quantity: Quantity
    scheme: Scheme
    #: What it also asks for, that geohv cannot know. It is said wherever the classes appear.
    unseen: str
    shifts: tuple[Shift, ...] = ()
    #: What a class stands for, where the scheme's limits do not say it all.
    meanings: Mapping[str, str] | None = None
    #: Where the code counts every class that an estimate may be in: the factor on Vs30 that it
    #: allows for, or "interval" for the estimate's own.
    margin: float | Literal["interval"] | None = None

    @cached_property
    def names(self) -> tuple[str, ...]:
        """From the stiffest ground to the softest, then the classes that only exceptions give."""
        ranked = self.scheme.names if self.quantity == "period" else self.scheme.names[::-1]
        others = (name for shift in self.shifts for name in shift.becomes.values())
        return tuple(dict.fromkeys((*ranked, *others)))

    @property
    def sources(self) -> tuple[str, ...]:
        """The maps without which it gives no class."""
        by_one = {"vs30": ("vs30",), "period": ("f0",)}
        return by_one.get(self.quantity, ("vs30", "thickness", "f0"))

    def index(self, ground: Ground, *, shifted: bool = True) -> NDArray[np.int8]:
        """Position of each place's class in `names`, or -1 where it has none."""
        rank = self.scheme.index(getattr(ground, self.quantity))
        place = self._places({})[rank]
        for shift in self.shifts if shifted else ():
            rows = np.logical_and.reduce([within.holds(ground) for within in shift.when])
            moved = self._places(shift.becomes)[rank[rows]]
            place[rows] = np.where(moved == self._places({})[rank[rows]], place[rows], moved)
        return place

    def in_margin(
        self, vs30_ms: Values, interval_ms: tuple[Values, Values], measured: NDArray[np.bool_]
    ) -> list[str | None]:
        """Every class that the code's `margin` makes a designer consider, as "C, CD, D"."""
        if isinstance(self.margin, float):
            factor = np.where(measured, 1, self.margin)
            interval_ms = vs30_ms / factor, vs30_ms * factor
        return [
            ", ".join(self.scheme.names[low : high + 1][::-1]) if low >= 0 else None
            for low, high in zip(*map(self.scheme.index, interval_ms), strict=True)
        ]

    def _places(self, becomes: Mapping[str, str]) -> NDArray[np.int8]:
        found = [self.names.index(becomes.get(name, name)) for name in self.scheme.names]
        return np.array([*found, -1], dtype=np.int8)
