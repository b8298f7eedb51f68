"""Site classes of the cells, each with the chance that it is the true class."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geohv.site.classes import EC8, EC8_E_THICKNESS_M, NEHRP, PERIOD, Scheme, is_ec8_e
from geohv.spatial.rasters.bands import Bands

#: Cells classified at once, which bounds the memory that a large grid takes.
_STRIP_CELLS = 1_000_000


@dataclass(frozen=True)
class Classes:
    """Code 1 is the first of `names`, and 0 is no class."""

    names: tuple[str, ...]
    codes: NDArray[np.uint8]
    probability: NDArray[np.float32]


def classify(rasters: Mapping[str, Bands]) -> dict[str, Classes]:
    """All the class rasters that follow from "vs30", "f0" and "thickness"."""
    classes = {}
    if vs30 := rasters.get("vs30"):
        classes["nehrp"] = _by_scheme(NEHRP, vs30, ("A", "B", "C", "D", "E"))
        classes["ec8"] = _by_scheme(EC8, vs30, ("A", "B", "C", "D", "E"))
        if "f0" in rasters and "thickness" in rasters:
            _add_ec8_e(classes["ec8"], rasters["f0"], rasters["thickness"])
    if f0 := rasters.get("f0"):
        classes["period"] = _by_scheme(PERIOD, f0.reciprocal(), PERIOD.names)
    return classes


def _by_scheme(scheme: Scheme, bands: Bands, names: tuple[str, ...]) -> Classes:
    shape = bands.estimate.shape
    classes = Classes(names, np.zeros(shape, np.uint8), np.empty(shape, np.float32))
    code_of = np.array([*(names.index(name) + 1 for name in scheme.names), 0])
    edges = np.array([0, *scheme.breaks, np.inf])
    step = max(_STRIP_CELLS // shape[1], 1)
    for rows in (slice(top, top + step) for top in range(0, shape[0], step)):
        strip = bands[rows]
        index = scheme.index(strip.estimate)
        classes.codes[rows] = code_of[index]
        below, above = strip.chance_below(edges[index]), strip.chance_below(edges[index + 1])
        classes.probability[rows] = above - below
    return classes


def _add_ec8_e(ec8: Classes, f0: Bands, thickness: Bands) -> None:
    """The chance of class E is that of its thickness, with f0 held at its estimate."""
    known = (ec8.codes > 0) & np.isfinite(f0.estimate) & np.isfinite(thickness.estimate)
    f0_hz, thickness = f0.estimate[known], thickness[known]
    thinnest_m, thickest_m = EC8_E_THICKNESS_M
    # Thicker soil with this f0 would be too fast, by the quarter-wavelength rule.
    slow_m = np.clip(EC8.breaks[1] / (4 * f0_hz), thinnest_m, thickest_m)
    chance = thickness.chance_below(slow_m) - thickness.chance_below(thinnest_m)
    is_e = is_ec8_e(f0_hz, thickness.estimate)
    ec8.codes[known] = np.where(is_e, ec8.names.index("E") + 1, ec8.codes[known])
    ec8.probability[known] = np.where(is_e, chance, ec8.probability[known] * (1 - chance))
