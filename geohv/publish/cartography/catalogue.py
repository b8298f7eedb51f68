"""The look of each layer of survey.gpkg."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import cycle

from geopandas import GeoDataFrame

from geohv.io.results import ResultFolder
from geohv.publish.cartography import zoning
from geohv.publish.cartography.overlay import Overlay
from geohv.publish.cartography.symbols import (
    HALO_PX,
    WHITE,
    Bands,
    Category,
    Condition,
    Proportion,
    Symbol,
)
from geohv.publish.scales import (
    BLUE,
    CLASS_COLOURS,
    INK,
    MUTED,
    ORANGE,
    PINK,
    RED,
    ROCK,
    ROSE_COLOURS,
    unit_colours,
)
from geohv.site.classes import SURE

#: Fixed, so that a colour means one frequency on every survey. Lightness rises with frequency.
FREQUENCY_BANDS = Bands(
    "f_hz",
    (1, 2, 5, 10),
    ("#1b0c6b", "#7e03a8", "#c9366f", "#ee7a2f", "#e9b500"),
    ("under 1 Hz", "1 to 2 Hz", "2 to 5 Hz", "5 to 10 Hz", "10 Hz and over"),
)
_PEAK_DETAILS = ("id", "method", "f_hz", "amplitude", "azimuth_deg", "directivity")
_FAULT_RED = "#a4161a"
#: Pale fills keep their hue over a surface, where strong ones would turn muddy.
_ALIGNMENT_COLOURS = {
    "parallel": ("#fbd0ae", RED),
    "oblique": ("#f3d9e8", "#a8457c"),
    "transverse": ("#bfe0f5", BLUE),
}


def read_overlays(folder: ResultFolder) -> dict[str, Overlay]:
    """Every layer that has something to draw, by name, in drawing order from the bottom up."""
    overlays: dict[str, Overlay] = {}
    for table, describe in _DESCRIBERS.items():
        features = folder.layer(table)
        if features is None:
            continue
        features = features[features.geometry.notna() & ~features.geometry.is_empty]
        if len(features):
            overlays |= {overlay.name: overlay for overlay in describe(features)}
    return overlays


def _plain(table: str, title: str, features: GeoDataFrame, symbol: Symbol) -> Overlay:
    return Overlay(table, title, table, features, (Category(title, symbol),))


def _when(features: GeoDataFrame, *conditions: Condition) -> tuple[Condition, ...]:
    """The conditions whose columns exist; spectral-ratio folders lack some."""
    return tuple(condition for condition in conditions if condition.column in features)


def _stations(features: GeoDataFrame) -> Iterator[Overlay]:
    ok, mapped = Condition("status", "ok"), Condition("mapped", True)
    dot = Symbol("circle", WHITE, width=1.3, size=7)
    # Older folders have no review list, and their flags stand in for it.
    listed = "review_reason" in features
    sound = Condition("review", False) if listed else Condition("flags", "")
    # The more a station needs attention, the higher its level, so that no neighbour hides it.
    categories = [
        Category("Station", dot, _when(features, ok, mapped, sound)),
        Category(
            "Station, to review" if listed else "Station, flagged",
            replace(dot, fill=ORANGE),
            (ok, *_when(features, mapped), replace(sound, holds=False)),
            level=2,
        ),
        Category(
            "Left off the surfaces",
            Symbol("diamond", MUTED, size=9, halo=HALO_PX),
            (ok, Condition("mapped", False)),
            level=3,
        ),
        Category(
            "No peak, to review",
            Symbol("triangle", ORANGE, size=9, halo=HALO_PX),
            (Condition("status", "no-peak"), Condition("review", True)),
            level=2,
        ),
        Category(
            "No peak",
            Symbol("triangle", INK, WHITE, size=9),
            (Condition("status", "no-peak"),),
            level=1,
        ),
        Category("Failed", Symbol("cross", None, _FAULT_RED, 2, size=7, halo=HALO_PX), level=4),
    ]
    usable = tuple(c for c in categories if _when(features, *c.when) == c.when)
    yield Overlay("stations", "Stations", "stations", features, usable, label="id").stacked()


def _arrows(features: GeoDataFrame) -> Iterator[Overlay]:
    arrow = Symbol("arrow", width=2.4, halo=HALO_PX)
    by_ratio, of_noise = Condition("method", "ssr"), Condition("method", "ssr", holds=False)
    confirmed = Condition("directivity", "site-specific")
    categories = (
        Category("Axis, confirmed", arrow, (of_noise, confirmed)),
        Category("Spectral ratio, confirmed", replace(arrow, width=4), (by_ratio, confirmed)),
        Category(
            "Spectral ratio, unconfirmed",
            replace(arrow, width=3.5, dash=(6, 3)),
            (by_ratio, replace(confirmed, holds=False)),
        ),
        Category("Axis, unconfirmed", replace(arrow, width=1.6, dash=(5, 2.5), halo=1.2)),
    )
    yield Overlay(
        "arrows",
        "Resonance axes",
        "arrows",
        features,
        categories,
        bands=FREQUENCY_BANDS,
        details=_PEAK_DETAILS,
        note=f"Length grows with {_amplitude_meaning(features)}.",
    )


def _amplitude_meaning(features: GeoDataFrame) -> str:
    by_ratio = features["method"] == "ssr"
    meanings = {"H/V, a proxy": not by_ratio.all(), "the measured amplification": by_ratio.any()}
    return ", or with ".join(meaning for meaning, present in meanings.items() if present)


def _circles(features: GeoDataFrame) -> Iterator[Overlay]:
    ring = Symbol("circle", width=1.5, size=12, halo=HALO_PX)
    source = (Condition("directivity", "source"),)
    yield Overlay(
        "circles",
        "Peaks with no direction",
        "circles",
        features,
        (
            Category("Polarized by the noise source", replace(ring, dash=(1.5, 3)), source),
            Category("Peak with no direction", ring),
        ),
        visible=False,
        bands=FREQUENCY_BANDS,
        size=Proportion("amplitude", (2, 10), (12, 32)),
        details=_PEAK_DETAILS,
        note=f"Size grows with {_amplitude_meaning(features)}.",
    )


def _roses(features: GeoDataFrame) -> Iterator[Overlay]:
    categories = tuple(
        Category(
            f"Polarization, {band}",
            Symbol("area", colour, colour, opacity=0.35),
            (Condition("band", band),),
        )
        for band, colour in zip(features["band"].unique(), cycle(ROSE_COLOURS))
    )
    yield Overlay(
        "roses",
        "Polarization roses",
        "roses",
        features,
        categories,
        visible=False,
        details=("id", "band", "azimuth_deg", "share"),
        note="A petal grows with the share of motion along it. Flat ground has petals too.",
    )


def _direction_field(features: GeoDataFrame) -> Iterator[Overlay]:
    yield replace(
        _plain("direction_field", "Direction field", features, Symbol("line", width=1.4)),
        visible=False,
        opacity=Proportion("agreement", (0, 1), (0.05, 0.9)),
        details=("azimuth_deg", "agreement"),
        note="Fades where stations disagree.",
    )


def _landslides(features: GeoDataFrame) -> Iterator[Overlay]:
    kinds = {
        "Polygon": Symbol("area", opacity=0.6, width=1.2),
        "LineString": Symbol("line", width=2),
        "Point": Symbol("square", size=6),
    }
    families = features.geom_type.str.removeprefix("Multi")
    present = [family for family in kinds if (families == family).any()]
    for family in present:
        symbol = kinds[family]
        categories = [
            Category(
                f"Landslide, {alignment} to the axis",
                replace(symbol, fill=fill, stroke=stroke),
                (Condition("alignment", alignment),),
            )
            for alignment, (fill, stroke) in _ALIGNMENT_COLOURS.items()
            if "alignment" in features
        ]
        other = replace(symbol, fill="#e3d9cc", stroke="#5c4a3a", width=min(symbol.width, 0.8))
        first = family == present[0]
        yield Overlay(
            "landslides" if first else f"landslides_{family.lower()}",
            "Landslides" if first else f"Landslides ({family.removesuffix('String').lower()}s)",
            "landslides",
            features[families == family],
            (*categories, Category("Landslide, no axis to compare", other)),
            geometry_type=family if families.nunique() > 1 else None,
            details=("alignment", "angle_deg", "azimuth_deg", "downslope_deg", "slope_deg"),
        )


def _sea(features: GeoDataFrame) -> Iterator[Overlay]:
    yield _plain("sea", "Sea", features, Symbol("area", "#c4dff0", "#7fa9c6", 0.5, opacity=0.75))


def _geology(features: GeoDataFrame) -> Iterator[Overlay]:
    area = Symbol("area", "#e4e4e4", "#6b6257", width=0.6, opacity=0.55)
    units = [unit for unit in features["unit"].dropna() if unit]
    categories = [
        Category(unit, replace(area, fill=colour), (Condition("unit", unit),))
        for unit, colour in unit_colours(units).items()
    ]
    unnamed = Category("Unnamed unit", area)
    yield Overlay(
        "geology", "Geology", "geology", features, (*categories, unnamed), details=("unit",)
    )


def _zones(features: GeoDataFrame) -> Iterator[Overlay]:
    for quantity, part in features.groupby("quantity", sort=False):
        subset = Condition("quantity", str(quantity))
        categories = tuple(
            Category(
                f"Class {name}",
                Symbol("area", colour, width=0.5, opacity=0.3),
                (subset, Condition("class", name)),
            )
            for name, colour in CLASS_COLOURS[str(quantity)].items()
        )
        yield Overlay(
            f"zones_{quantity}",
            "Zones",
            "zones",
            part,
            categories,
            subset=subset,
            details=tuple(name for name in ("class", "probability", "runner_up") if name in part),
        )


def _uncertain(features: GeoDataFrame) -> Iterator[Overlay]:
    for quantity, part in features.groupby("quantity", sort=False):
        subset = Condition("quantity", str(quantity))
        categories = tuple(
            Category(
                f"Uncertain: may be {name}",
                Symbol("line", None, colour, 1.2, halo=0.8),
                (subset, Condition("runner_up", name)),
            )
            for name, colour in CLASS_COLOURS[str(quantity)].items()
        )
        yield Overlay(
            f"uncertain_{quantity}",
            "Uncertain classes",
            "uncertain",
            part,
            categories,
            subset=subset,
            note=f"Striped where the class is under {100 * SURE:.0f} % sure, in the colour of "
            "the next likeliest.",
        )


def _contours(features: GeoDataFrame) -> Iterator[Overlay]:
    for quantity, part in features.groupby("quantity", sort=False):
        subset = Condition("quantity", str(quantity))
        # With a thinner halo the two blend to a grey, which vanishes on the middle of a ramp.
        line = Category("Contour", Symbol("line", width=0.8, opacity=0.55, halo=1.4), (subset,))
        yield Overlay(
            f"contours_{quantity}",
            "Contours",
            "contours",
            part,
            (line,),
            subset=subset,
            label="level",
        )


def _rock(features: GeoDataFrame) -> Iterator[Overlay]:
    # Grey is in none of the ramps, and it must hide the colour of a thickness of 0.
    yield _plain("rock", "Rock", features, Symbol("area", ROCK, "#57524c", 0.7, opacity=0.9))


def _basin(features: GeoDataFrame) -> Iterator[Overlay]:
    outline = Symbol("area", "#f3e3b5", "#8a6d1d", 0.9, opacity=0.4)
    yield replace(_plain("basin", "Basin, as given", features, outline), visible=False)


def _outcrop(features: GeoDataFrame) -> Iterator[Overlay]:
    outline = Symbol("area", ROCK, "#57524c", 0.7, dash=(2, 2), opacity=0.3)
    yield replace(_plain("outcrop", "Outcrop, as given", features, outline), visible=False)


def _boundary(features: GeoDataFrame) -> Iterator[Overlay]:
    yield _plain("boundary", "Boundary", features, Symbol("area", width=1.2, dash=(8, 3, 2, 3)))


def _faults(features: GeoDataFrame) -> Iterator[Overlay]:
    yield _plain("faults", "Faults", features, Symbol("line", None, _FAULT_RED, 1.8, halo=1.2))


def _profiles(features: GeoDataFrame) -> Iterator[Overlay]:
    line = Symbol("line", width=1.1, dash=(9, 4), halo=1)
    yield replace(
        _plain("profiles", "Section lines", features, line), label="name", details=("name",)
    )


def _boreholes(features: GeoDataFrame) -> Iterator[Overlay]:
    yield replace(
        _plain(
            "boreholes", "Boreholes", features, Symbol("square", None, BLUE, 1.3, size=11, halo=1.5)
        ),
        details=("id", "thickness_m", "vs30_ms"),
    )


def _suggested(features: GeoDataFrame) -> Iterator[Overlay]:
    marker = Symbol("diamond", PINK, size=12, halo=HALO_PX)
    yield replace(
        _plain("suggested", "Where to measure next", features, marker),
        visible=False,
        label="rank",
        details=("rank",),
    )


_DESCRIBERS: dict[str, Callable[[GeoDataFrame], Iterator[Overlay]]] = {
    "geology": _geology,
    "sea": _sea,
    "basin": _basin,
    "outcrop": _outcrop,
    "zones": _zones,
    "uncertain": _uncertain,
    "contours": _contours,
    "microzones": zoning.microzones,
    "rock": _rock,
    "boundary": _boundary,
    "landslides": _landslides,
    "buildings": zoning.buildings,
    "faults": _faults,
    "direction_field": _direction_field,
    "profiles": _profiles,
    "roses": _roses,
    "circles": _circles,
    "arrows": _arrows,
    "boreholes": _boreholes,
    "suggested": _suggested,
    "stations": _stations,
}
