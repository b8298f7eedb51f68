"""Numbers from an inventory's own fields: movement directions and critical accelerations."""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

#: Fields that are taken for the direction of movement without being named. `aspect` and
#: `azimuth` are not among them, since they may describe the slope or a scarp.
_DIRECTION_FIELD = re.compile(
    r"(mov|move|movement|slide|sliding|slip|runout)_?(dir|direction|az|azimuth)(_?deg)?"
    r"|movement_?deg|movement_?d|direction(_?deg)?"
)
_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_COMPASS_DEG = {point: 22.5 * index for index, point in enumerate(_POINTS.split())}


def direction_field_in(columns: Iterable[str]) -> str | None:
    """The field whose name says that it holds the direction of movement, if there is just one."""
    found = [c for c in columns if _DIRECTION_FIELD.fullmatch(c.strip().lower().replace(" ", "_"))]
    return found[0] if len(found) == 1 else None


def numbers(cells: Iterable[object]) -> NDArray[np.float64]:
    """Each cell as a number, with a point or a comma; NaN where it is none.

    >>> numbers(["0,15", 2, None, "high"]).tolist()
    [0.15, 2.0, nan, nan]
    """

    def number(cell: object) -> float:
        try:
            return float(str(cell).replace(",", ".").removesuffix("°"))
        except ValueError:
            return np.nan

    return np.array([number(cell) for cell in cells], dtype=float)


def directions_deg(cells: Iterable[object]) -> NDArray[np.float64]:
    """Degrees or compass points, in [0, 360). Codes such as -1 and 999 are NaN.

    >>> directions_deg([360, "south-west", "NNE", -1]).tolist()
    [0.0, 225.0, 22.5, nan]
    """
    degrees = numbers(_COMPASS_DEG.get(_initials(cell), cell) for cell in cells)
    return np.where((degrees >= 0) & (degrees <= 360), np.nan_to_num(degrees) % 360, np.nan)


def look_like_codes(cells: Iterable[object]) -> bool:
    """Whether the cells are class numbers, such as 1 to 8 for the compass, and not degrees.

    >>> look_like_codes([1, 8, 3, 999]), look_like_codes([1, 8, 3, 200])
    (True, False)
    """
    values = numbers(cells)
    # A mark for no data, such as 999, must not make the rest pass for degrees.
    values = values[(values >= 0) & (values <= 360)]
    whole = (values == values.round()) & (values <= len(_COMPASS_DEG))
    return bool(values.size > 1 and whole.all())


def _initials(cell: object) -> str:
    return re.sub(r"ORTH|OUTH|AST|EST|[\s_-]", "", str(cell).upper())
