"""Names, units and colours of everything mapped, so that QGIS, figures and web map agree.

Colour maps are Matplotlib's perceptually uniform ones, or rise steadily in lightness.
Single colours come from the Okabe-Ito set, which colour-blind readers can tell apart.
"""

from dataclasses import dataclass

from geohv.site.classes import Code
from geohv.site.codes import CODES, STUDY


@dataclass(frozen=True)
class Scale:
    """How one quantity is named and coloured."""

    label: str
    unit: str
    colormap: str
    log: bool = False
    #: The most decimals worth showing. Large values show fewer, keeping three figures.
    decimals: int = 3

    @property
    def title(self) -> str:
        """The label with its unit."""
        return f"{self.label} ({self.unit})" if self.unit else self.label


SCALES = {
    "f0": Scale("Resonance frequency f0", "Hz", "viridis", log=True),
    "a0": Scale("H/V peak amplitude A0, a proxy", "", "magma_r", decimals=2),
    "kg": Scale("Vulnerability index Kg", "s", "inferno_r", log=True, decimals=2),
    "vs30": Scale("Vs30", "m/s", "plasma", decimals=0),
    "thickness": Scale("Sediment thickness", "m", "viridis_r", decimals=1),
    "bedrock": Scale("Bedrock elevation", "m", "cividis", decimals=1),
    "storeys": Scale("Storeys in resonance", "", "magma_r", log=True, decimals=1),
    "ssr": Scale("Amplification, by spectral ratio", "", "inferno_r", log=True, decimals=2),
    "hv": Scale("H/V", "", "magma"),
    "probability": Scale("Probability of the class", "", "Purples", decimals=2),
    "dem": Scale("Ground elevation", "m", "copper", decimals=1),
}

#: From rock to the softest ground. Five classes take every other one.
_GROUND = (
    *("#31688e", "#3f8fc4", "#56b4e9", "#a9d8a6", "#f0e442"),
    *("#eec21c", "#e69f00", "#c96c00", "#a33b00"),
)
#: For each number of classes, the steps of that ramp that they take.
_STEPS = {2: (4, 8), 3: (2, 4, 8), 4: (2, 4, 6, 8), 5: (0, 2, 4, 6, 8), 7: (0, 2, 3, 4, 6, 7, 8)}
#: Classes that are no step from stiff to soft, in the order that a code brings them in.
_ASIDE = ("#cc79a7", "#6a3d7a")


def _class_colours(code: Code) -> dict[str, str]:
    ranked = [name for name in code.names if name in code.scheme.names and name != STUDY]
    steps = _STEPS.get(len(ranked), (0, 1, 2, 3, 4, 6, 7, 8))
    colours = {name: _GROUND[step] for name, step in zip(ranked, steps, strict=True)}
    aside = (name for name in code.names if name not in code.scheme.names)
    colours |= dict(zip(aside, _ASIDE, strict=False))
    return colours | ({STUDY: "#8c8c8c"} if STUDY in code.names else {})


#: By code, then by class, from the stiffest ground to the softest.
CLASS_COLOURS = {name: _class_colours(code) for name, code in CODES.items()}
#: Microzones take even steps through these, from the stiffest to the softest.
MICROZONE_COLOURS = ("#3d85c6", "#8fd0ee", "#4fb58f", "#f0e442", "#e69f00", "#d1562b", "#7d2a5c")
RESONANCE_COLOURS = {
    "rock": "#d9d6d0",
    "unlikely": "#cfe6f5",
    "possible": "#fbd75b",
    "close": "#e8711a",
    "likely": "#8f0f2e",
}

INK = "#1c2530"
MUTED = "#7a8591"
BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
RED = "#d55e00"
PINK = "#cc79a7"
ROCK = "#c4c1c0"
#: Of the wavelet bands, in their order.
ROSE_COLOURS = (BLUE, ORANGE, GREEN, PINK)

_UNIT_COLOURS = (
    "#eedd88",
    "#77aadd",
    "#ee8866",
    "#44bb99",
    "#ffaabb",
    "#99ddff",
    "#bbcc33",
    "#bbbbbb",
)
#: The grey that is mixed in, and its share.
_UNIT_SHADES = ((0, 0.0), (0, 0.35), (255, 0.6), (0, 0.6))


def unit_colours(units: list[str]) -> dict[str, str]:
    """A pale colour for each geological unit. Pass all of the layer's units, in any order."""
    ordered = sorted(set(units))
    return {unit: _unit_colour(place) for place, unit in enumerate(ordered)}


def _unit_colour(place: int) -> str:
    """Each time that the hues run out, they come again in another shade."""
    turn, hue = divmod(place, len(_UNIT_COLOURS))
    level, share = _UNIT_SHADES[turn % len(_UNIT_SHADES)]
    channels = bytes.fromhex(_UNIT_COLOURS[hue][1:])
    return "#" + bytes(round(c + share * (level - c)) for c in channels).hex()
