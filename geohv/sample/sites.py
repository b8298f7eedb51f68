"""The survey's plan: where each station stands, what lies under it and when it was recorded."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

import numpy as np
import shapely

from geohv.sample import valley
from geohv.sample.signals import Resonance
from geohv.sample.terrain import Landslide

_SPRING, _AUTUMN = datetime(2024, 4, 15, 8, tzinfo=UTC), datetime(2024, 10, 7, 9, tzinfo=UTC)
_ON_PROFILE, _IN_BASIN = 12, 38
#: Scatter of f0 about the valley's law, in natural logarithms.
_LAW_SD_LN = 0.035
_ANISOTROPY = 2.6
#: Stations on slides: the slide's index, the axis's angle to the slope, whether it was recorded
#: twice beside the reference, and the sensor's orientation.
_ON_SLIDES = (
    (1, 4, True, None),
    (2, -9, False, None),
    (3, 8, True, 40.0),
    (4, 86, True, None),
    (7, -6, True, None),
    (9, 12, False, None),
    (10, -3, False, None),
)
#: Stations on rock: metres east, and the flank. The first is the reference.
_ON_ROCK = ((150, 1), (-2050, 1), (1650, 1), (-1350, -1), (-350, -1), (1550, -1))


@dataclass(frozen=True)
class Site:
    """One station and its truth."""

    id: str
    #: What the station shows: `basin`, `repeated`, `industrial`, `windy`, `footsteps`,
    #: `two-layer`, `directional`, `rock` or `reference`.
    kind: str
    east_m: float
    north_m: float
    thickness_m: float = 0.0
    #: Lowest first; none on rock.
    resonances: tuple[Resonance, ...] = ()
    starts: tuple[datetime, ...] = ()
    orientation_deg: float | None = None

    @property
    def vs30_ms(self) -> float:
        """The true Vs30."""
        f0_hz = self.resonances[0].frequency_hz if self.resonances else np.inf
        return valley.vs30_ms(self.thickness_m, f0_hz)


def _basin_places(rng: np.random.Generator) -> list[tuple[float, float]]:
    """Stations along the section, then others, each as far as it can be from those before."""
    line = shapely.LineString(valley.PROFILE_M)
    shares = np.linspace(0.02, 0.98, _ON_PROFILE)
    on_line = shapely.line_interpolate_point(line, shares, normalized=True)
    places = shapely.get_coordinates(on_line) + rng.normal(0, 10, (_ON_PROFILE, 2))
    east_m = rng.uniform(-2000, 2100, 600)
    across_m = rng.uniform(-0.93, 0.93, 600) * valley.floor_half_width_m(east_m)
    north_m = valley.axis_north_m(east_m) + across_m
    off_fault = np.abs(valley.east_of_fault_m(east_m, north_m)) > 50
    candidates = np.column_stack([east_m, north_m])[off_fault]
    while len(places) < _IN_BASIN:
        gap_m = np.linalg.norm(candidates[:, None] - places, axis=2).min(axis=1)
        places = np.vstack([places, candidates[gap_m.argmax()]])
    return sorted((float(east), float(north)) for east, north in places)


def _resonance(thickness_m: float, rng: np.random.Generator) -> Resonance:
    """Deep sediment rings lower, and a little louder."""
    f0_hz = valley.law_f0_hz(thickness_m) * np.exp(rng.normal(0, _LAW_SD_LN))
    a0 = (3.4 + 2.6 * np.tanh(thickness_m / 90)) * np.exp(rng.normal(0, 0.05))
    return Resonance(round(float(f0_hz), 3), round(float(a0), 2))


def _basin_sites(rng: np.random.Generator) -> list[Site]:
    sites = []
    for number, place in enumerate(_basin_places(rng), 1):
        thickness_m = round(float(valley.basin_thickness_m(*place)), 1)
        peak = _resonance(thickness_m, rng)
        sites.append(Site(f"B{number:02}", "basin", *place, thickness_m, (peak,)))

    def mark(
        kind: str, count: int, near: tuple[float, float], low_hz: float, high_hz: float
    ) -> None:
        """Give a kind to the plain stations nearest to a place, among those with such an f0."""
        plain = [s for s in sites if s.kind == "basin"]
        fitting = [s for s in plain if low_hz < s.resonances[0].frequency_hz < high_hz]
        fitting.sort(key=lambda site: np.hypot(site.east_m - near[0], site.north_m - near[1]))
        for site in fitting[:count]:
            peaks = site.resonances
            if kind == "two-layer":
                # A soft top layer, whose peak is the higher one but is not f0.
                f0_hz = peaks[0].frequency_hz
                peaks = (Resonance(f0_hz, 3.6), Resonance(round(6 * f0_hz, 3), 5.0))
            sites[sites.index(site)] = replace(site, kind=kind, resonances=peaks)

    mark("industrial", 4, (-1600, -400), 2.6, 10)
    mark("windy", 3, (1500, 500), 1.8, 10)
    mark("two-layer", 1, (700, -100), 0.7, 1.3)
    mark("footsteps", 3, (-500, 200), 0.7, 4)
    mark("repeated", 3, (300, 200), 0.7, 10)
    return sites


def _slope_sites(slides: list[Landslide], rng: np.random.Generator) -> list[Site]:
    sites = []
    for number, (index, angle_deg, twice, orientation_deg) in enumerate(_ON_SLIDES, 1):
        slide, thickness_m = slides[index], round(rng.uniform(9, 22), 1)
        axis_deg = float(round(slide.downslope_deg + angle_deg) % 180)
        peak = replace(_resonance(thickness_m, rng), azimuth_deg=axis_deg, anisotropy=_ANISOTROPY)
        site = Site(f"L{number}", "directional", slide.east_m, slide.north_m, thickness_m, (peak,))
        starts = (_SPRING, _AUTUMN) if twice else ()
        sites.append(replace(site, starts=starts, orientation_deg=orientation_deg))
    taken = shapely.union_all([slide.outline for slide in slides]).buffer(130)
    for number, (east_m, flank) in enumerate(_ON_ROCK, 1):
        north_m = float(
            valley.axis_north_m(east_m) + flank * (valley.floor_half_width_m(east_m) + 220)
        )
        while shapely.contains_xy(taken, east_m, north_m):
            north_m += flank * 20
        site = Site(f"R{number}", "rock", east_m, north_m)
        if number == 1:
            site = replace(site, kind="reference", starts=(_SPRING, _AUTUMN))
        sites.append(site)
    return sites


def plan_sites(slides: list[Landslide], rng: np.random.Generator) -> list[Site]:
    """All stations. Those not recorded with the reference are visited one by one, ten a day."""
    sites = _basin_sites(rng) + _slope_sites(slides, rng)
    for visit, site in enumerate(sites):
        if not site.starts:
            delay = timedelta(days=1 + visit // 10, minutes=50 * (visit % 10))
            campaigns = (_SPRING, _AUTUMN) if site.kind == "repeated" else (_SPRING,)
            sites[visit] = replace(site, starts=tuple(start + delay for start in campaigns))
    return sites
