"""The ground around stations whose curve has no peak.

A flat curve has no frequency, so such a station is no value to interpolate. Nor may its
neighbours' sediment be drawn across it.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.spatial.fields.field import Field, map_field
from geohv.spatial.interpolation.domain import Domain
from geohv.spatial.interpolation.frame import Frame
from geohv.spatial.interpolation.sites import Samples, Sites
from geohv.spatial.positions.distances import nearest
from geohv.spatial.rasters.bands import Bands
from geohv.spatial.rasters.mask import Mask

Mapper = Callable[[Frame, Samples, Mask, Domain], Field]

#: A station on another geological unit than a cell counts as this many times as far from it.
OTHER_UNIT = 3.0
#: A unit is bare if this share of its stations has no peak. A peak on it is then a pocket, such as
#: a landslide, and is mapped only for `POCKET` times a station's usual reach.
BARE_SHARE = 1 / 3
POCKET = 0.2

_NOTES = {
    "blank": "The ground around stations with no peak is left blank.",
    "rock": "Stations with no peak are taken as rock, and the sediment thins to zero around them.",
    "ignore": "Stations with no peak are ignored, so the map may show sediment on rock.",
}


def map_around_flat(
    frame: Frame,
    points: Samples,
    flat_xy: Floats,
    domain: Domain,
    is_thickness: bool,
    mapper: Mapper = map_field,
) -> Field:
    """Map `points`, following the rule `grid.no_peak` around the stations at `flat_xy`."""
    xy, rule = points.sites.xy, frame.settings.no_peak
    if not len(flat_xy):
        return mapper(frame, points, frame.support(xy), domain)
    rule = "blank" if rule == "rock" and not is_thickness else rule
    wanted = frame.support(np.vstack([xy, flat_xy]) if rule == "rock" else xy)
    ratio = _nearness(frame, wanted, frame.sites(flat_xy), points.sites)
    field = mapper(frame, points, wanted & (ratio >= 1) if rule == "blank" else wanted, domain)
    if rule == "rock":
        field.bands = _thinned(field.bands, ratio)
    field.notes.append(_NOTES[rule])
    return field


def _nearness(frame: Frame, wanted: Mask, flat: Sites, others: Sites) -> NDArray[np.float32]:
    """Distance to the nearest no-peak station over that to the nearest other; 1 at most."""
    ratio = np.ones(frame.grid.shape, dtype=np.float32)
    cells = frame.lattice(wanted).sites()
    flat_m, other_m = (_remoteness_m(stations, cells) for stations in (flat, others))
    for unit in np.unique(flat.unit[flat.unit > 0]):
        bare, covered = (np.count_nonzero(stations.unit == unit) for stations in (flat, others))
        if bare >= BARE_SHARE * (bare + covered):
            own = cells.unit == unit
            flat_m[own] = np.minimum(flat_m[own], POCKET * frame.reach_m)
    ratio[wanted] = np.minimum((flat_m + 1e-9) / (other_m + 1e-9), 1)
    return ratio


def _remoteness_m(stations: Sites, cells: Sites) -> Floats:
    away_m = OTHER_UNIT * nearest(stations.xy, cells.xy)[0][:, 0]
    for unit in np.unique(stations.unit):
        own = cells.unit == unit
        within_m = nearest(stations.xy[stations.unit == unit], cells.xy[own])[0][:, 0]
        away_m[own] = np.minimum(away_m[own], within_m)
    return away_m


def _thinned(thickness: Bands, ratio: NDArray[np.float32]) -> Bands:
    """Sediment thins from its full depth, midway to a no-peak station, to none at half that ratio.

    Where between the two it really ends is unknown, so the interval reaches zero at once.
    """
    rise = np.clip(2 * ratio - 1, 0, 1)
    return Bands(
        thickness.estimate * rise * rise * (3 - 2 * rise),
        thickness.low * (ratio >= 1),
        thickness.high * np.sqrt(ratio),
    )
