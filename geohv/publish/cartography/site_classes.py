"""The legend of a class raster."""

from dataclasses import dataclass

from geohv.publish.scales import CLASS_COLOURS
from geohv.site.codes import CODES


@dataclass(frozen=True)
class SiteClass:
    """One value of a class raster."""

    code: int
    name: str
    colour: str
    #: The name with the range of values that it stands for.
    label: str


def site_classes(scheme_name: str, codes: dict[str, str]) -> tuple[SiteClass, ...]:
    """From the stiffest ground to the softest. `codes` gives the class of each cell value."""
    code_of = {name: int(code) for code, name in codes.items()}
    return tuple(
        SiteClass(code_of[name], name, colour, class_label(scheme_name, name))
        for name, colour in CLASS_COLOURS[scheme_name].items()
        if name in code_of
    )


def class_label(scheme_name: str, name: str) -> str:
    """A class and what it stands for.

    >>> [class_label("nehrp", name) for name in "ADE"]
    ['A: over 1500 m/s', 'D: 180 to 360 m/s', 'E: under 180 m/s']
    """
    code = CODES[scheme_name]
    if code.meanings and name in code.meanings:
        return f"{name}: {code.meanings[name]}"
    scheme, unit = code.scheme, "s" if code.quantity == "period" else "m/s"
    place = scheme.names.index(name)
    if place == 0:
        return f"{name}: under {scheme.breaks[0]:g} {unit}"
    if place == len(scheme.breaks):
        return f"{name}: over {scheme.breaks[-1]:g} {unit}"
    return f"{name}: {scheme.breaks[place - 1]:g} to {scheme.breaks[place]:g} {unit}"
