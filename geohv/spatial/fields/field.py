"""One quantity, from its points to its cells."""

from dataclasses import dataclass, field, replace

import numpy as np

from geohv.arrays import Indices
from geohv.errors import InputError
from geohv.spatial.interpolation.contacts import Contacts
from geohv.spatial.interpolation.domain import Domain
from geohv.spatial.interpolation.drift import Geology, elevation_terms, terrain_terms
from geohv.spatial.interpolation.faults import fault_terms
from geohv.spatial.interpolation.frame import LEAST_PLACES, Frame, too_few
from geohv.spatial.interpolation.selection import Clues
from geohv.spatial.interpolation.sites import Samples, Sites
from geohv.spatial.interpolation.surface import Surface, fit_surface
from geohv.spatial.interpolation.taper import possible_tapers
from geohv.spatial.positions.distances import nearest
from geohv.spatial.rasters.bands import Bands
from geohv.spatial.rasters.mask import Mask

#: The DEM serves as drift if it covers this share of the stations.
DEM_COVER = 0.9


@dataclass
class Field:
    """A surface and its rasters."""

    surface: Surface
    bands: Bands
    #: For each point given, its sample in `surface`: repeats at one place share one.
    #: It is -1 for a point on mapped rock.
    sample_of: Indices
    #: The cells that are drawn as rock. Thickness is 0 there, and other fields have no value.
    rock: Mask
    #: Sentences for the legend.
    notes: list[str] = field(default_factory=list)
    #: The stations whose flat curves stand for thin cover. They are the last of the points.
    thin_cover: list[str] = field(default_factory=list)

    def lay_bare(self, cells: Mask) -> None:
        """Make rock of these cells."""
        self.rock = self.rock | cells
        for band in (self.bands.estimate, self.bands.low, self.bands.high):
            band[cells] = self.surface.domain.on_rock


def map_field(frame: Frame, points: Samples, wanted: Mask, domain: Domain) -> Field:
    """Interpolate over those of the `wanted` cells that are not rock, from the points off it."""
    covered = ~frame.on_rock(points.sites.xy)
    samples, merged_into = points[covered].merged()
    if len(samples) < LEAST_PLACES and not covered.all():
        raise InputError(
            f"{too_few(len(samples))} Another {np.count_nonzero(~covered)} lie on mapped rock. "
            "Check that `basin` holds the sediment, and `outcrop` and grid.rock_units the rock."
        )
    sample_of = np.full(len(points), -1)
    sample_of[covered] = merged_into
    rock, wanted = wanted & frame.rock_cells, wanted & ~frame.rock_cells
    surface = fit_in_frame(frame, samples, domain)
    mapped = Field(surface, surface.on(frame.lattice(wanted)), sample_of, rock)
    if len(samples) < len(merged_into):
        mapped.notes.append("Values that share a position were averaged.")
    if frame.settings.mask == "auto" and frame.sea(points.sites.xy).any():
        mapped.notes.append("Flats at exactly 0 m in the DEM are taken as sea and left blank.")
    if (
        surface.uses("elevation", "terrain")
        and (void := wanted & np.isnan(frame.elevation_m)).any()
    ):
        plain = fit_in_frame(frame, replace(samples, sites=_level(samples.sites)), domain)
        mapped.bands[void] = plain.on(frame.lattice(void))[void]
        mapped.notes.append("Where the DEM has no height, the surface does without it.")
    if not np.isfinite(mapped.bands.estimate).any():
        raise InputError("No cell centre lies among the stations. Make grid.cell smaller.")
    mapped.lay_bare(rock)
    return mapped


def fit_in_frame(frame: Frame, samples: Samples, domain: Domain) -> Surface:
    """Fit samples at distinct places, with what the frame's layers offer."""
    if len(samples) < LEAST_PLACES:
        raise InputError(too_few(len(samples)))
    settings = frame.settings
    samples = replace(samples, sites=_with_voids_filled(samples.sites))
    return fit_surface(
        samples,
        settings,
        _clues(frame, samples.sites, domain) if settings.chooses_model else Clues(),
        domain=domain,
        convergence_deg=frame.convergence_deg if settings.anisotropy else 0.0,
    )


def _clues(frame: Frame, sites: Sites, domain: Domain) -> Clues:
    allowed, rock = frame.settings.drift, frame.rock
    terms = elevation_terms(sites) if "elevation" in allowed else []
    if "faults" in frame.layers and "faults" in allowed:
        terms += fault_terms(frame.layers["faults"].geometry.to_numpy(), sites.xy)
    landforms = frame.landforms if "terrain" in allowed else None
    return Clues(
        terms,
        _geology(frame, sites),
        terrain_terms(sites, landforms) if landforms else (),
        possible_tapers(lambda at: rock.edge_m(at.xy), sites, domain.exponent) if rock else (),
    )


def _geology(frame: Frame, sites: Sites) -> Geology | None:
    """None unless two units hold more than one station each."""
    if "geology" not in frame.settings.drift or (np.bincount(sites.unit) > 1).sum() < 2:
        return None
    return Contacts(frame, sites).best_term


def _with_voids_filled(sites: Sites) -> Sites:
    """The few stations that the DEM misses take the height of the nearest that it has."""
    known = np.isfinite(sites.elevation_m)
    if known.all() or known.mean() < DEM_COVER:
        return sites
    closest = nearest(sites.xy[known], sites.xy)[1][:, 0]
    return replace(sites, elevation_m=sites.elevation_m[known][closest])


def _level(sites: Sites) -> Sites:
    return replace(sites, elevation_m=np.full(len(sites), np.nan))
