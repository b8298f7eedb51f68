"""Each station's wavelet roses, as a layer and as a map."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np
import shapely
from geopandas import GeoDataFrame

from geohv.publish import late
from geohv.publish.products import Products, figure
from geohv.seismic.directivity.results import Rose
from geohv.spatial.directions.arrows import rose_outlines, station_spacing_m
from geohv.survey.directivity.marks import placed
from geohv.survey.stations.measurement import Measurement

# The longest petal of a survey, in station spacings.
_LONGEST_PETAL = 0.5


def roses_on_the_map(
    stations: GeoDataFrame, rows: Sequence[Measurement], landslides: GeoDataFrame | None
) -> Products:
    """A polygon for each station and band, averaged over its repeats. All share one scale."""
    shown = placed(stations[~stations["exclude"].astype(bool)]).set_index("id").geometry
    repeats: dict[tuple[str, tuple[float, float]], list[Rose]] = defaultdict(list)
    for row in rows:
        found = row.result and row.result.directivity
        if found and found.polarization and not row.exclude and row.placed.station in shown.index:
            for rose in found.polarization.roses:
                repeats[row.placed.station, rose.band_hz].append(rose)
    if not repeats:
        return Products()
    names, bands_hz = map(list, zip(*repeats, strict=True))
    share = np.array([np.mean([rose.share for rose in own], axis=0) for own in repeats.values()])
    azimuth_deg = next(iter(repeats.values()))[0].azimuth_deg
    xy = shapely.get_coordinates(shown[names].array)
    radius_m = _LONGEST_PETAL * station_spacing_m(xy) * share / share.max()
    columns = {
        "id": names,
        "band": ["{:g}–{:g} Hz".format(*band) for band in bands_hz],
        "fmin_hz": [low for low, _ in bands_hz],
        "fmax_hz": [high for _, high in bands_hz],
        "azimuth_deg": azimuth_deg[share.argmax(axis=1)],
        "share": share.max(axis=1),
    }
    outlines = rose_outlines(xy, azimuth_deg, radius_m, stations.crs)
    roses = GeoDataFrame(columns, geometry=outlines, crs=stations.crs)
    title = "Strike of wavelet polarization at each station"
    draw = partial(late.rose_map, roses, landslides, title)
    return Products({"roses": roses}) + figure("roses", "roses", title, draw)
