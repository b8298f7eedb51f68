"""Site classes of cells or stations, each with the chance that it is the true class."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from types import MappingProxyType

import numpy as np
from numpy.typing import NDArray

from geohv.deferred import scipy
from geohv.settings.site import USUAL_CODES
from geohv.site.classes import Code, Ground
from geohv.site.codes import CODES
from geohv.spatial.rasters.bands import Bands, Values

#: Another class must be this likely to be named as the runner-up.
_LEAST_RIVAL = 0.01

#: Grounds tried at each place, for a code of several quantities; and the steps that spread them
#: evenly over f0, thickness and Vs30. Chances come within about 0.02.
_DRAWS, _STEPS = 127, (1, 24, 68)
#: Places classified at once, whose draws then fit in the processor's cache.
_CHUNK = 1000

_SOURCES = ("f0", "thickness", "vs30")
_UNRELATED: Mapping[str, Values] = MappingProxyType({})


@dataclass(frozen=True)
class Classes:
    """Code 1 is the first of `names`, and 0 is no class."""

    names: tuple[str, ...]
    #: The class of the estimates themselves, so that it agrees with their maps.
    codes: NDArray[np.uint8]
    probability: NDArray[np.float32]
    #: The likeliest of the other classes.
    runner_up: NDArray[np.uint8]

    def named(self, codes: NDArray[np.uint8]) -> NDArray[np.object_]:
        """`codes` or `runner_up` as names, with None for no class."""
        return np.array([None, *self.names], dtype=object)[codes]


def classify(
    rasters: Mapping[str, Bands],
    names: Iterable[str] = USUAL_CODES,
    with_f0: Mapping[str, Values] = _UNRELATED,
) -> dict[str, Classes]:
    """By those of the named codes that "vs30", "f0" and "thickness" allow, of any one shape.

    `with_f0` is the correlation of a quantity's error with that of f0, where one gave the other.
    """
    return {
        name: _by_code(CODES[name], rasters, with_f0)
        for name in names
        if all(source in rasters for source in CODES[name].sources)
    }


def _by_code(code: Code, rasters: Mapping[str, Bands], with_f0: Mapping[str, Values]) -> Classes:
    leading = rasters[code.sources[0]].estimate
    codes, runner_up = np.zeros((2, *leading.shape), np.uint8)
    probability = np.full(leading.shape, np.nan, np.float32)
    filled = np.flatnonzero(np.isfinite(leading))
    for start in range(0, len(filled), _CHUNK):
        at = np.unravel_index(filled[start : start + _CHUNK], leading.shape)
        unknown = Bands(*np.full((3, len(at[0])), np.nan, np.float32))
        bands = {name: rasters[name][at] if name in rasters else unknown for name in _SOURCES}
        place = code.index(Ground(**{name: band.estimate for name, band in bands.items()}))
        chances = _chances(code, bands, {name: own[at] for name, own in with_f0.items()})
        given = (place, np.arange(len(place)))
        codes[at], probability[at] = place + 1, np.where(place < 0, np.nan, chances[given])
        chances[given] = 0
        rivalled = (place >= 0) & (chances.max(axis=0) >= _LEAST_RIVAL)
        runner_up[at] = (chances.argmax(axis=0) + 1) * rivalled
    return Classes(code.names, codes, probability, runner_up)


def _chances(code: Code, bands: Mapping[str, Bands], with_f0: Mapping[str, Values]) -> Values:
    """By class and place. The scheme's own are exact; draws find what the exceptions move."""
    if len(code.sources) > 1:
        return _shares(code, code.index(_draws(bands, with_f0)))
    own = bands["vs30"] if code.quantity == "vs30" else bands["f0"].reciprocal()
    below = own.chance_below(np.array(code.scheme.breaks)[:, None])
    chances = np.zeros((len(code.names), len(own.estimate)))
    chances[[code.names.index(name) for name in code.scheme.names]] = np.diff(
        below, axis=0, prepend=0, append=1
    )
    if code.shifts:
        ground = _draws(bands, with_f0)
        plain, shifted = (code.index(ground, shifted=each) for each in (False, True))
        chances = (chances + _shares(code, shifted) - _shares(code, plain)).clip(0, 1)
    return chances


def _shares(code: Code, places: NDArray[np.int8]) -> Values:
    counts = [(places == place).sum(axis=0, dtype=np.uint8) for place in range(len(code.names))]
    return np.asarray(np.array(counts) / _DRAWS)


def _draws(bands: Mapping[str, Bands], with_f0: Mapping[str, Values]) -> Ground:
    scores = dict(zip(_SOURCES, _normal_scores(), strict=True))
    for name, shared in with_f0.items():
        shared = np.nan_to_num(shared).astype(np.float32)
        scores[name] = shared * scores["f0"] + np.sqrt(1 - shared**2) * scores[name]
    drawn = {name: band.quantile(scores[name]) for name, band in bands.items()}
    # The tail of a frequency that is barely known may reach zero.
    return Ground(**{name: np.maximum(values, 1e-6) for name, values in drawn.items()})


@cache
def _normal_scores() -> Values:
    """A rank-one lattice: each quantity takes every one of its quantiles once."""
    shares = (np.outer(_STEPS, np.arange(_DRAWS)) + np.c_[[0, 41, 83]]) % _DRAWS + 0.5
    return np.asarray(scipy.special.ndtri(shares / _DRAWS)[..., None], dtype=np.float32)
