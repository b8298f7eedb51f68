"""One quantity, from its points to its cells."""

from dataclasses import dataclass, field, replace

import numpy as np

from geohv.arrays import Indices
from geohv.errors import InputError
from geohv.spatial.interpolation.contacts import Contacts
from geohv.spatial.interpolation.domain import Domain
from geohv.spatial.interpolation.drift import Geology, Term, elevation_terms
from geohv.spatial.interpolation.faults import fault_terms
from geohv.spatial.interpolation.frame import LEAST_PLACES, Frame, too_few
from geohv.spatial.interpolation.sites import Samples, Sites
from geohv.spatial.interpolation.surface import Surface, fit_surface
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
    sample_of: Indices
    #: Sentences for the legend.
    notes: list[str] = field(default_factory=list)


def map_field(frame: Frame, points: Samples, wanted: Mask, domain: Domain) -> Field:
    """Interpolate over the `wanted` cells."""
    samples, sample_of = points.merged()
    surface = fit_in_frame(frame, samples, domain)
    mapped = Field(surface, surface.on(frame.lattice(wanted)), sample_of)
    if len(samples) < len(points):
        mapped.notes.append("Values that share a position were averaged.")
    if frame.settings.mask == "auto" and frame.sea(samples.sites.xy).any():
        mapped.notes.append("Flats at exactly 0 m in the DEM are taken as sea and left blank.")
    uses_dem = surface.model and any(term.kind == "elevation" for term in surface.model.drift)
    if uses_dem and (void := wanted & np.isnan(frame.elevation_m)).any():
        plain = fit_in_frame(frame, replace(samples, sites=_level(samples.sites)), domain)
        mapped.bands[void] = plain.on(frame.lattice(void))[void]
        mapped.notes.append("Where the DEM has no height, the surface does without it.")
    if not np.isfinite(mapped.bands.estimate).any():
        raise InputError("No cell centre lies among the stations. Make grid.cell smaller.")
    return mapped


def fit_in_frame(frame: Frame, samples: Samples, domain: Domain) -> Surface:
    """Fit samples at distinct places, with the frame's layers as possible drift."""
    if len(samples) < LEAST_PLACES:
        raise InputError(too_few(len(samples)))
    settings = frame.settings
    samples = replace(samples, sites=_with_voids_filled(samples.sites))
    free = settings.method == "kriging" and settings.variogram is None
    return fit_surface(
        samples,
        settings,
        _terms(frame, samples.sites) if free else [],
        geology=_geology(frame, samples.sites) if free else None,
        domain=domain,
        convergence_deg=frame.convergence_deg if settings.anisotropy else 0.0,
    )


def _terms(frame: Frame, sites: Sites) -> list[Term]:
    terms = elevation_terms(sites)
    if "faults" in frame.layers and "faults" in frame.settings.drift:
        terms += fault_terms(frame.layers["faults"].geometry.to_numpy(), sites.xy)
    return [term for term in terms if term.kind in frame.settings.drift]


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
