"""The look of the microzones and of the screened buildings."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from geopandas import GeoDataFrame

from geohv.io.results import ResultFolder
from geohv.publish.cartography.colormaps import blend
from geohv.publish.cartography.curve_plot import Trace, curve_svg
from geohv.publish.cartography.overlay import Overlay
from geohv.publish.cartography.symbols import WHITE, Category, Condition, Symbol
from geohv.publish.cartography.wording import RESONANCE_CAVEAT, is_missing, two_figures
from geohv.publish.scales import INK, MICROZONE_COLOURS, MUTED, RESONANCE_COLOURS, ROCK
from geohv.site.buildings import VERDICTS

_RANGES = {
    "f0 (Hz)": "f0_{}_hz",
    "A0 (proxy)": "a0_{}",
    "Thickness (m)": "thickness_{}_m",
    "Vs30 (m/s)": "vs30_{}_ms",
}


@dataclass(frozen=True)
class ZoneSheet:
    """What is told of one microzone."""

    row: dict[str, Any]
    symbol: Symbol
    #: Its type curve, if it has one.
    svg: str

    @property
    def ranges(self) -> dict[str, list[str]]:
        """The least, the median and the greatest of each quantity that its stations have."""
        found = {
            label: [self.row[pattern.format(end)] for end in ("min", "median", "max")]
            for label, pattern in _RANGES.items()
        }
        return {k: [*map(two_figures, own)] for k, own in found.items() if not is_missing(own[0])}


def microzones(features: GeoDataFrame) -> Iterator[Overlay]:
    """From cool for stiff ground to warm for soft, as the site classes are."""
    is_rock = features["rock"].astype(bool)
    soil = int((~is_rock).sum())
    steps = blend(MICROZONE_COLOURS, soil) if soil > 1 else blend(MICROZONE_COLOURS, 3)[1:]
    colours = ("#" + rgb.tobytes().hex() for rgb in steps)
    categories = tuple(
        Category(
            f"{name}: {ground}",
            Symbol("area", ROCK if rock else next(colours), width=1.1, opacity=0.72),
            (Condition("microzone", name),),
        )
        for name, ground, rock in zip(
            features["microzone"], features["ground"], is_rock, strict=True
        )
    )
    yield Overlay(
        "microzones",
        "Microzones",
        "microzones",
        features,
        categories,
        visible=False,
        label="microzone",
        details=("description",),
        note="Borders between stations are interpolated.",
    )


def read_zone_sheets(folder: ResultFolder, zones: Overlay | None) -> list[ZoneSheet]:
    """In the order of the layer. All curves have one scale, so that they can be compared."""
    if zones is None:
        return []
    curves = folder.type_curves()
    highest = max((np.fmax(curve.hv, curve.high).max() for curve in curves.values()), default=0)
    sheets = []
    for row, symbol in zip(zones.features.to_dict("records"), zones.symbols, strict=True):
        curve = curves.get(row["microzone"])
        trace = curve and Trace(curve.frequency_hz, curve.hv, curve.low, curve.high)
        sheets.append(ZoneSheet(row, symbol, curve_svg(trace, [], "H/V", highest) if trace else ""))
    return sheets


def buildings(features: GeoDataFrame) -> Iterator[Overlay]:
    """The likelier the resonance, the darker the colour."""
    labels = {"rock": "Building on rock"}
    for (name, least), most in zip(VERDICTS.items(), [*VERDICTS.values(), 1][1:], strict=True):
        labels[name] = f"Resonance {name}: {100 * least:g} to {100 * most:g} %"
    families = features.geom_type.str.removeprefix("Multi")
    kinds = {"Polygon": Symbol("area", width=0.7), "Point": Symbol("square", size=6, width=0.7)}
    present = [family for family in kinds if (families == family).any()]
    for family in present:
        categories = [
            Category(
                label,
                replace(
                    kinds[family], fill=RESONANCE_COLOURS[name], stroke=INK if level > 1 else MUTED
                ),
                (Condition("resonance", name),),
                level=level,
            )
            for level, (name, label) in enumerate(labels.items())
        ]
        other = Category("Building, not screened", replace(kinds[family], fill=WHITE, stroke=MUTED))
        yield Overlay(
            "buildings" if family == present[0] else "buildings_point",
            "Buildings" if family == present[0] else "Buildings (points)",
            "buildings",
            features[families == family],
            (*reversed(categories), other),
            visible=False,
            geometry_type=family if families.nunique() > 1 else None,
            details=("period_s", "period_source", "ground_period_s", "resonance_probability"),
            note=RESONANCE_CAVEAT,
        ).stacked()
