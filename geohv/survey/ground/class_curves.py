"""Mean H/V curves by site class and by range of Vs30, after Kuo (2015)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import pairwise

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame, concat

from geohv.arrays import Floats
from geohv.publish import late
from geohv.publish.products import Products, figure
from geohv.seismic.curve import Curve
from geohv.seismic.curve_groups import CurveGroup, station_curve
from geohv.settings.hv import HvSettings
from geohv.site.codes import CODES
from geohv.survey.stations.measurement import Measurement

# NEHRP's classes C and D, each in three. The limits within them are our choice.
_VS30_BREAKS_MS = (180, 240, 300, 360, 490, 620, 760)
_VS30_RANGES = (
    f"under {_VS30_BREAKS_MS[0]} m/s",
    *(f"{low} to {high} m/s" for low, high in pairwise(_VS30_BREAKS_MS)),
    f"{_VS30_BREAKS_MS[-1]} m/s and over",
)
_POINTS = 160


def curves_by_class(
    stations: GeoDataFrame, rows: Sequence[Measurement], hv: HvSettings
) -> Products:
    """A figure and its table, if two stations or more have both a curve and a Vs30."""
    repeats: dict[str, list[Curve]] = defaultdict(list)
    for row in rows:
        if row.result and not row.exclude and not {"dead-channel", "duplicate"} & set(row.flags):
            repeats[row.placed.station].append(row.result.curve)
    known = stations.reindex(columns=["id", "vs30_ms", "vs30_source"])
    known = known[known["id"].isin(repeats) & known["vs30_ms"].notna()]
    if len(known) < 2:
        return Products()
    frequency_hz = np.geomspace(hv.fmin, hv.fmax, _POINTS)
    ln_hv = np.array([station_curve(repeats[name], frequency_hz) for name in known["id"]])
    vs30_ms = known["vs30_ms"].to_numpy(float)
    # From Vs30 itself, since `site.codes` may leave NEHRP's column out.
    classes = CODES["nehrp"].scheme.classify(vs30_ms)
    by_class = {name: ln_hv[classes == name] for name in sorted(set(classes))}
    ranges = np.digitize(vs30_ms, _VS30_BREAKS_MS)
    by_vs30 = {_VS30_RANGES[place]: ln_hv[ranges == place] for place in np.unique(ranges)[::-1]}
    groups = {"nehrp": _groups(by_class, frequency_hz), "vs30": _groups(by_vs30, frequency_hz)}
    title = "Mean H/V by site class and by Vs30"
    estimated = int((known["vs30_source"] != "measured").sum())
    draw = partial(late.class_curves_figure, groups["nehrp"], groups["vs30"], estimated, title)
    table = concat([_rows(by, group) for by, own in groups.items() for group in own])
    numbers = Products(tables={"tables/hv_by_class.csv": table})
    return numbers + figure("hv_by_class", "classes", title, draw)


def _groups(members: Mapping[str, Floats], frequency_hz: Floats) -> list[CurveGroup]:
    return [CurveGroup(name, frequency_hz, ln_hv) for name, ln_hv in members.items()]


def _rows(by: str, group: CurveGroup) -> DataFrame:
    hv, factor = group.hv, group.factor
    values = {"frequency_hz": group.frequency_hz, "hv": hv}
    values |= {"hv_low": hv / factor, "hv_high": hv * factor}
    single = {name: column.astype(np.float32) for name, column in values.items()}
    return DataFrame({"by": by, "group": group.name, **single, "stations": group.count})
