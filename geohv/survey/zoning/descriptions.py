"""One microzone in figures and in words."""

from typing import Any

import numpy as np
import shapely
from pandas import DataFrame

from geohv.arrays import Floats
from geohv.spatial.microzones.signatures import FLAT_HZ
from geohv.spatial.positions.point_arrays import numbers

#: All that is read of the stations.
TOLD = (
    "id",
    "flags",
    "unit",
    "f0_hz",
    "t0_s",
    "a0",
    "thickness_m",
    "vs30_ms",
    "thickness_source",
    "vs30_source",
)

#: The station column of each range, and the pattern of its three names.
_RANGES = {
    "f0_hz": "f0_{}_hz",
    "a0": "a0_{}",
    "thickness_m": "thickness_{}_m",
    "vs30_ms": "vs30_{}_ms",
}
#: Words for the median, each up to a limit. They are our own, and no code's.
_GROUND = {
    0.5: "Very deep sediment",
    1.5: "Deep sediment",
    4.0: "Moderately deep sediment",
    10.0: "Shallow sediment",
    np.inf: "Thin cover or rock",
}
_PEAKS = {3.0: "weak", 5.0: "clear", np.inf: "strong"}
#: A station is unlike its zone if its f0 is this many times over or under the median.
_UNLIKE = 3.0
#: A zone is mixed if more than this share of its stations are.
_MIXED_SHARE = 0.25
_MOST_NAMED = 6


def describe_zone(name: str, area: Any, stations: DataFrame, *, is_rock: bool) -> dict[str, Any]:
    """Its row of the layer `microzones`."""
    row: dict[str, Any] = {"microzone": name}
    row["ground"], sentences = _of_rock(stations) if is_rock else _of_sediment(stations)
    if (parts := shapely.get_num_geometries(area)) > 1 and not is_rock:
        sentences.append(f"The zone is in {parts} parts.")
    row |= {"description": " ".join(sentences), "rock": is_rock, "stations": len(stations)}
    for column, pattern in _RANGES.items():
        values = _known(stations, column)
        ends = np.quantile(values, [0, 0.5, 1]) if len(values) else np.full(3, np.nan)
        row |= {
            pattern.format(end): v for end, v in zip(("min", "median", "max"), ends, strict=True)
        }
    return row | {"area_m2": area.area}


def _of_rock(stations: DataFrame) -> tuple[str, list[str]]:
    sentences = ["Rock at the surface, as your layers mark it."]
    peaked = stations[stations["f0_hz"].notna()]
    if len(peaked):
        sentences.append(f"A peak was measured all the same at {_named(peaked)}.")
    elif len(stations):
        sentences.append("No station on it shows a peak.")
    else:
        sentences.append("No station confirms it.")
    return "Rock", sentences


def _of_sediment(stations: DataFrame) -> tuple[str, list[str]]:
    if stations.empty:
        return "Unmeasured ground", ["No station stands in it."]
    f0_hz = numbers(stations, "f0_hz")
    ln_f0 = np.log(np.fmin(f0_hz, FLAT_HZ))
    middle = np.sort(ln_f0)[(len(ln_f0) - 1) // 2]
    unlike = np.abs(ln_f0 - middle) > np.log(_UNLIKE)
    mixed = unlike.mean() > _MIXED_SHARE
    usual = stations if mixed else stations[~unlike]
    peaked = usual[usual["f0_hz"].notna()]
    flat = len(usual) - len(peaked)
    if flat > len(peaked) and not mixed:
        title = "Rock or thin cover, no peak"
        sentences = [f"Rock or thin cover: no peak at {flat} of its {len(stations)} stations."]
        sentences += [f"Others resonate at {_span(peaked, 'f0_hz')} Hz."] if len(peaked) else []
    else:
        ground = "Mixed ground" if mixed else _word(_GROUND, np.exp(middle))
        title = f"{ground}, {_span(peaked, 'f0_hz')} Hz"
        sentences = [f"{ground} that resonates at {_span(peaked, 'f0_hz')} Hz", *_values(peaked)]
        sentences[0] += f" ({_span(peaked, 't0_s')} s)."
        sentences += [f"There is no peak at {flat} of its stations."] if flat else []
    if "unit" in usual and usual["unit"].notna().any():
        units = usual["unit"].value_counts()
        if 3 * units.iloc[0] >= 2 * len(usual):
            sentences.append(f"Its stations stand mostly on {units.index[0]}.")
    if mixed:
        sentences.append("It changes over short distances, so use the maps for any one site.")
    elif unlike.any():
        sentences.append(f"Unlike the rest: {_named(stations[unlike])}.")
    return title, sentences


def _values(stations: DataFrame) -> list[str]:
    sentences = []
    if len(a0 := _known(stations, "a0")):
        strength = _word(_PEAKS, float(np.median(a0)))
        sentences.append(f"The peak is {strength}, with A0 of {_span(stations, 'a0')}.")
    if 2 * stations["flags"].astype(str).str.contains("multi-peak", na=False).sum() > len(stations):
        sentences.append("Most curves have a further peak, from a shallower layer.")
    for name, column, unit in (("Thickness", "thickness_m", "m"), ("Vs30", "vs30_ms", "m/s")):
        if len(_known(stations, column)):
            sources = set(stations.get(f"{name.lower()}_source", ()))
            by_law = f", {'partly ' * ('measured' in sources)}by law" * ("law" in sources)
            sentences.append(f"{name} is {_span(stations, column)} {unit}{by_law}.")
    return sentences


def _known(stations: DataFrame, column: str) -> Floats:
    values = numbers(stations, column)
    return values[np.isfinite(values)]


def _word(words: dict[float, str], value: float) -> str:
    return next(word for limit, word in words.items() if value < limit)


def _span(stations: DataFrame, column: str) -> str:
    values = _known(stations, column)
    return " to ".join(dict.fromkeys(map(_rounded, (values.min(), values.max()))))


def _rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):.10g}"


def _named(stations: DataFrame) -> str:
    first = stations.iloc[:_MOST_NAMED]
    names = [
        f"{name} ({'no peak' if np.isnan(f0_hz) else f'{_rounded(f0_hz)} Hz'})"
        for name, f0_hz in zip(first["id"], numbers(first, "f0_hz"), strict=True)
    ]
    more = len(stations) - len(first)
    return ", ".join(names) + (f" and {more} more" if more else "")
