"""The valley's relief: hills cut by a branching network of streams, with landslides on them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy import ndimage

from geohv.sample import valley
from geohv.sample.valley import Field

CELL_M = 15.0
EAST_M = np.arange(-valley.HALF_WIDTH_M + CELL_M / 2, valley.HALF_WIDTH_M, CELL_M)
NORTH_M = np.arange(valley.HALF_HEIGHT_M - CELL_M / 2, -valley.HALF_HEIGHT_M, -CELL_M)

_STREAM_STEP_M = 25.0
#: Gradient of the slopes beside a stream, and how far from it they are felt.
_SIDE_SLOPE, _REACH_M = 0.52, 600.0
#: Where each landslide starts: metres east, and the flank (1 is the northern).
_SLIDES = (
    *((east_m, 1) for east_m in (-1750, -1100, -450, 650, 1250, 1900)),
    *((east_m, -1) for east_m in (-1650, -1000, 0, 600, 1200, 1850)),
)


@dataclass(frozen=True)
class Landslide:
    """One slide, with its centre and its direction of movement from grid north."""

    name: str
    outline: shapely.Polygon
    east_m: float
    north_m: float
    downslope_deg: float


def _roughness(size_m: float, rng: np.random.Generator) -> Field:
    """A smooth random field of unit variance, with features about this large."""
    field = ndimage.gaussian_filter(
        rng.standard_normal((NORTH_M.size, EAST_M.size)), size_m / CELL_M
    )
    return np.asarray(field / field.std())


def _floor_m(east_m: Field | float) -> Field:
    """The river falls eastwards."""
    return np.asarray(412 - 0.009 * east_m)


def _stream(
    mouth: tuple[float, float, float], heading: float, length_m: float, rng: np.random.Generator
) -> Iterator[tuple[float, float, float]]:
    """Points (east, north, elevation) up a wandering stream and up all its branches."""
    east_m, north_m, bed_m = mouth
    steps, bend = int(length_m / _STREAM_STEP_M), 0.0
    for step in range(steps):
        bend = 0.85 * bend + rng.normal(0, 0.2)
        east_m += _STREAM_STEP_M * np.sin(heading + bend)
        north_m += _STREAM_STEP_M * np.cos(heading + bend)
        # Beds steepen upstream, and short streams are steeper than long ones.
        bed_m += _STREAM_STEP_M * (0.04 + 50 / length_m + 0.17 * step / steps)
        yield east_m, north_m, bed_m
        if length_m > 350 and step % 9 == 8:
            side = 1 if step % 18 == 8 else -1
            branch_m = length_m * rng.uniform(0.2, 0.36)
            yield from _stream((east_m, north_m, bed_m), heading + side * 0.95, branch_m, rng)


def _cut(elevation_m: Field, east_m: float, north_m: float, bed_m: float) -> None:
    """Lower the ground to a cone that stands on one point of a stream's bed."""
    columns = np.flatnonzero(np.abs(EAST_M - east_m) < _REACH_M)
    rows = np.flatnonzero(np.abs(NORTH_M - north_m) < _REACH_M)
    if rows.size and columns.size:
        window = elevation_m[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        distance_m = np.sqrt((EAST_M[columns] - east_m) ** 2 + (NORTH_M[rows, None] - north_m) ** 2)
        np.minimum(window, bed_m + _SIDE_SLOPE * distance_m, out=window)


def make_relief(rng: np.random.Generator) -> Field:
    """Elevation in metres at `NORTH_M` by `EAST_M`."""
    east_m, north_m = np.meshgrid(EAST_M, NORTH_M)
    across = np.abs(valley.across_floor(east_m, north_m))
    outside_m = np.maximum(across - 1, 0) * valley.floor_half_width_m(east_m)
    hills = np.tanh(outside_m / 1250) * (520 + 35 * _roughness(260, rng))
    elevation_m = _floor_m(east_m) + hills
    for flank in (1, -1):
        for place_m in np.arange(-2750, 2900, 640) + rng.uniform(-130, 130, 9):
            edge_m = valley.axis_north_m(place_m) + flank * valley.floor_half_width_m(place_m)
            mouth = (float(place_m), float(edge_m), float(_floor_m(place_m)))
            heading = (0 if flank > 0 else np.pi) + place_m * flank / 20_000 + rng.normal(0, 0.12)
            length_m = valley.HALF_HEIGHT_M - flank * edge_m + rng.uniform(-350, 350)
            for point in _stream(mouth, heading, float(length_m), rng):
                _cut(elevation_m, *point)
    rough_m = 3.0 * _roughness(55, rng) + 0.8 * _roughness(18, rng)
    elevation_m += rough_m * (0.05 + np.tanh(outside_m / 200))
    # Fans lift the edges of the floor, and the river has cut a winding channel into it.
    elevation_m += 14 * np.minimum(across, 1) ** 2
    meander = valley.across_floor(east_m, north_m) - 0.22 * np.sin(
        east_m / 170 + np.sin(east_m / 400)
    )
    elevation_m -= 3 * np.exp(-((meander * valley.floor_half_width_m(east_m) / 30) ** 2))
    return np.asarray(ndimage.gaussian_filter(elevation_m, 0.9, mode="nearest"))


def make_landslides(elevation_m: Field, rng: np.random.Generator) -> list[Landslide]:
    """Tongues that run down the flanks, each where the ground near its place faces the floor."""
    south_rise, east_rise = np.gradient(elevation_m, CELL_M)
    # Descent as a complex number whose angle is a bearing, averaged over a slide's size.
    descent = ndimage.gaussian_filter(south_rise - 1j * east_rise, 80 / CELL_M)
    east_m, north_m = np.meshgrid(EAST_M, NORTH_M)
    slides = []
    for number, (place_m, flank) in enumerate(_SLIDES, 1):
        edge_m = valley.axis_north_m(place_m) + flank * (valley.floor_half_width_m(place_m) + 290)
        near = (np.abs(east_m - place_m) < 190) & (np.abs(north_m - edge_m) < 60)
        cell = np.unravel_index(np.argmax(-flank * descent.real * near), near.shape)
        heading = descent[cell] / abs(descent[cell])
        turn = np.linspace(0, 2 * np.pi, 36, endpoint=False)
        ragged = 1 + sum(0.05 * np.sin(k * turn + rng.uniform(0, 7)) for k in (2, 3, 5))
        length_m = rng.uniform(130, 230)
        # Wider at the crown than at the toe.
        width_m = length_m * rng.uniform(0.45, 0.62) * (1 - 0.25 * np.cos(turn))
        offset = heading * ragged * (length_m * np.cos(turn) + 1j * width_m * np.sin(turn))
        centre = float(east_m[cell]), float(north_m[cell])
        outline = shapely.Polygon(np.column_stack([offset.imag, offset.real]) + centre)
        downslope_deg = float(np.angle(heading, deg=True) % 360)
        slides.append(Landslide(f"Slide {number}", outline, *centre, downslope_deg))
    return slides
