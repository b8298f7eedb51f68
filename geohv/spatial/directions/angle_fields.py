"""Fields that hold directions, which cannot be averaged as numbers: 175° and 5° would give 90°."""

import re
import unicodedata

import numpy as np

from geohv.arrays import Floats
from geohv.spatial.positions.distances import nearest

#: In English, Italian, Spanish, French and Indonesian.
_DIRECTION = re.compile(
    r"a[zc]imut|strike|bearing|orienta|polari[sz]|downslope|immersione"
    r"|\b(az|azi|azim|dir|dipdir|direction|direzione|direccion|rumbo|arah|axis|aspect)\b"
    r"|\b(ridge|fault|movement|trend) deg"
)
#: Beside such a word, these make it a quantity of another kind.
_NO_DIRECTION = re.compile(
    r"\b(sd|std|stdev|sigma|error|err|spread|scatter|ratio|capacity|hz|f0|freq|frequency"
    r"|amp|amplitude|amplification|m|km|kpa|count|rate)\b"
)

#: Fewer points cannot show that values wrap round.
_LEAST_POINTS = 10


def names_directions(name: str, values: Floats) -> bool:
    """Whether a column's name says that it holds directions, and its values could be degrees.

    >>> [names_directions(name, np.array([5, 175])) for name in ("DipDir", "azimuth_sd_deg")]
    [True, False]
    """
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]+|(?<=[A-Za-z]{2})(?=\d)", " ", plain).lower()
    named = _DIRECTION.search(words) and not _NO_DIRECTION.search(words)
    return bool(named and np.abs(values).max() <= 360)


def wrapping_turn_deg(xy: Floats, values: Floats) -> int | None:
    """180 or 360, if neighbours agree far better once the values wrap round at that turn."""
    if len(values) < _LEAST_POINTS or np.abs(values).max() > 360:
        return None
    apart = np.abs(values[nearest(xy, xy, 4)[1]] - values[:, None])
    for turn in (180, 360):
        # Neighbours across the seam are a whole turn apart. Across a real step they are less.
        seam = np.count_nonzero(apart > 0.8 * turn)
        between = np.count_nonzero((apart > 0.3 * turn) & (apart <= 0.8 * turn))
        if np.ptp(values) <= turn and seam > 2 + 2 * between:
            return turn
    return None
