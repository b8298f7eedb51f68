"""The ground around stations whose curve has no peak.

A flat curve has no frequency, but it says that the cover is thin. So its neighbours' sediment may
not be drawn across it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.spatial.fields.field import Field, map_field
from geohv.spatial.interpolation.domain import Domain
from geohv.spatial.interpolation.frame import Frame
from geohv.spatial.interpolation.sites import Samples, Sites
from geohv.spatial.positions.distances import nearest
from geohv.spatial.rasters.mask import Mask

#: A station on another geological unit than a cell counts as this many times as far from it.
OTHER_UNIT = 3.0
#: A unit is bare if this share of its stations has no peak. A peak on it is then a pocket, such as
#: a landslide, and is mapped only for `POCKET` times a station's usual reach.
BARE_SHARE = 1 / 3
POCKET = 0.2

_NOTES = {
    "thin": "Stations with a flat curve count as thin cover.",
    "blank": "The ground around stations with no peak is left blank.",
    "rock": "Stations with no peak are taken as rock, and the sediment thins to zero around them.",
    "ignore": "Stations with no peak are ignored, so the map may show sediment on rock.",
}
_HIDDEN = "Stations whose peak may be hidden, as by wind, are left out."


@dataclass(frozen=True)
class Flats:
    """The stations with no peak and no value."""

    xy: Floats
    ids: list[str]
    #: Whether the curve is flat beyond doubt, and does not just hide its peak.
    trusted: NDArray[np.bool_]


NO_FLATS = Flats(np.empty((0, 2)), [], np.empty(0, dtype=bool))


def map_around_flat(frame: Frame, points: Samples, flats: Flats, domain: Domain) -> Field:
    """Map `points`, following the rule `grid.no_peak` around the `flats`."""
    settings, xy = frame.settings, points.sites.xy
    counted = flats.trusted | (settings.no_peak != "thin")
    rule = settings.no_peak
    # A user's own model was not made for values that stand in.
    stands_in = settings.chooses_model and np.isfinite(domain.on_thin_cover)
    if (rule == "thin" and not stands_in) or (rule == "rock" and not domain.exponent):
        rule = "blank"
    # On mapped rock they bear out the layers, which say better where it ends.
    bears_out = frame.on_rock(flats.xy)
    reaching = bears_out | (counted & (rule in ("thin", "rock")))
    wanted = frame.support(np.vstack([xy, flats.xy[reaching]]))
    chosen = np.flatnonzero(counted & ~bears_out)
    flat = frame.sites(flats.xy[chosen])
    if not len(flat) or rule == "ignore":
        field = map_field(frame, points, wanted, domain)
    elif rule == "blank":
        nearer_flat = _nearness(frame, wanted, flat, points.sites) < 1
        field = map_field(frame, points, wanted & (frame.rock_cells | ~nearer_flat), domain)
    elif stands_in:
        field = map_field(frame, _with_thin_cover(frame, points, flat, domain), wanted, domain)
        field.thin_cover = [flats.ids[index] for index in chosen]
    else:
        field = map_field(frame, points, wanted, domain)
    if len(flat) and rule == "rock":
        _thin_out(field, _nearness(frame, wanted, flat, points.sites))
    field.notes += [_NOTES[rule]] * bool(len(flat)) + [_HIDDEN] * (not counted.all())
    return field


def _with_thin_cover(frame: Frame, points: Samples, flat: Sites, domain: Domain) -> Samples:
    more = (0, len(flat))
    return Samples(
        frame.sites(np.vstack([points.sites.xy, flat.xy])),
        np.pad(points.values, more, constant_values=domain.on_thin_cover),
        np.pad(points.sd_ln, more, "median"),
        np.pad(points.nugget_share, more, constant_values=1),
    )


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


def _thin_out(field: Field, ratio: NDArray[np.float32]) -> None:
    """Sediment thins from its full depth, midway to a no-peak station, to none at half that ratio.

    Where between the two it really ends is unknown, so the interval reaches zero at once.
    """
    domain, bands = field.surface.domain, field.bands
    rise = np.clip(2 * ratio - 1, 0, 1)
    thinnest, thickest = (ratio >= 1).astype(np.float32), np.sqrt(ratio)
    ends = (thinnest, thickest) if domain.exponent > 0 else (thickest, thinnest)
    shares = (rise * rise * (3 - 2 * rise), *ends)
    for band, share in zip((bands.estimate, bands.low, bands.high), shares, strict=True):
        with np.errstate(divide="ignore"):
            band[:] = np.clip(band * share**domain.exponent, domain.floor, domain.ceiling)
    field.lay_bare((rise == 0) & np.isfinite(bands.estimate))
