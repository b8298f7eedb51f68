"""Cells of a few codes as smooth polygons that fit together.

Each border is smoothed once, for the zones on both its sides, and the polygons are the faces
between the borders. So they can have neither gaps nor overlaps.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from geohv.arrays import Floats, Indices
from geohv.deferred import scipy
from geohv.spatial.rasters.grid import Grid
from geohv.spatial.rasters.mask import inside

Codes = NDArray[np.uint8]
Shapes = NDArray[np.object_]

#: A patch of fewer cells than this is a sliver, unless that is over this share of the map.
_LEAST_CELLS, _LEAST_SHARE = 12, 0.005
#: So is a face that is narrower than this many cells on the whole; less, likewise, on a small map.
_LEAST_WIDTH = 1.2
#: A border is averaged over about this many cells to each side, and moves by this many at most.
_SMOOTHING, _FARTHEST = 4.0, 0.7
#: A border that is near a guide for fewer points than this only crosses it.
_LEAST_ALONG = 6
#: Points that bend a border by less than this many cells are dropped.
_TOLERANCE = 0.04


class Known(NamedTuple):
    """An area whose true outline is known, and the code that it takes; 0 leaves it blank."""

    area: Any
    code: int


def outlines(
    codes: Codes, grid: Grid, known: Sequence[Known] = (), guides: Any = None
) -> tuple[Shapes, Indices]:
    """A polygon for each connected area of a code but 0, and its code.

    Slivers go to their neighbours, but no code is lost altogether. Of `known` areas that overlap,
    the last wins. A border that runs along one of the lines `guides` is laid on it.
    """
    if not codes.any():
        return np.empty(0, dtype=object), np.empty(0, dtype=np.intp)
    least_cells = min(_LEAST_CELLS, _LEAST_SHARE * np.count_nonzero(codes))
    known = [each for each in known if not each.area.is_empty]
    blank = [area for area, code in known if not code]
    codes = _without_specks(_run_on(codes, grid, blank), least_cells)
    borders = [_smoothed(corners, is_ring, grid, guides) for corners, is_ring in _borders(codes)]
    around = shapely.box(*grid.bounds).buffer(grid.cell_m, join_style="mitre")
    edges = [area.boundary.intersection(around) for area, _ in known]
    lines = shapely.union_all([*shapely.simplify(borders, _TOLERANCE * grid.cell_m), *edges])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))

    x, y = shapely.get_coordinates(shapely.point_on_surface(faces)).T
    own = _codes_of(faces, codes, grid)
    fixed = np.zeros(len(faces), dtype=bool)
    for area, code in known:
        covered = shapely.contains_xy(area, x, y)
        own[covered & (own > 0)] = code
        fixed |= covered
    joined = _without_slivers(faces, own, fixed, least_cells * grid.cell_m**2, grid.cell_m)
    return _without_crumbs(*joined, grid.cell_m**2)


def _run_on(codes: Codes, grid: Grid, blank: list[Any]) -> Codes:
    """Carry the codes a little way under the blank areas, whose own edges then cut them."""
    if not blank:
        return codes
    under, codes = inside(grid, blank), codes.copy()
    for _ in range(3):
        np.copyto(codes, scipy.ndimage.maximum_filter(codes, 3), where=under & (codes == 0))
    return codes


def _without_specks(codes: Codes, least_cells: float) -> Codes:
    """Small patches take the code of the nearest cell that is in none. Blank cells stay blank."""
    speck = np.zeros(codes.shape, dtype=bool)
    for code in np.flatnonzero(np.bincount(codes.ravel())[1:]) + 1:
        patch, _ = scipy.ndimage.label(codes == code)
        cells = np.bincount(patch.ravel())
        cells[0] = 0
        speck |= ((cells > 0) & (cells < min(least_cells, cells.max())))[patch]
    codes = codes.copy()
    while speck.any():
        beside = scipy.ndimage.maximum_filter(codes * ~speck, 3)
        if not (taken := speck & (beside > 0)).any():
            break  # What is left are islands.
        codes[taken], speck[taken] = beside[taken], False
    return codes


def _borders(codes: Codes) -> list[tuple[Floats, bool]]:
    """Cell corners as (column, row) along each border, and whether it is a ring that meets none."""
    padded, sides = np.pad(codes, 1), []
    for differs, step in (
        (padded[1:-1, 1:] != padded[1:-1, :-1], (0, 1)),
        (padded[1:, 1:-1] != padded[:-1, 1:-1], (1, 0)),
    ):
        start = np.argwhere(differs)[:, ::-1]
        sides.append(np.stack([start, start + step], axis=1))
    merged = shapely.line_merge(shapely.multilinestrings(np.concatenate(sides).astype(float)))
    borders = [shapely.get_coordinates(line) for line in shapely.get_parts(merged)]
    meeting = Counter(tuple(corners[end]) for corners in borders for end in (0, -1))
    return [(corners, meeting[tuple(corners[0])] == 2) for corners in borders]


def _smoothed(corners: Floats, is_ring: bool, grid: Grid, guides: Any) -> Any:
    """A line in the map CRS. Junctions stay where they are, and so does the edge of the grid."""
    size = np.array(grid.shape[::-1])
    points = (corners[:-1] + corners[1:]) / 2
    if not is_ring:
        points = np.vstack([corners[0], points, corners[-1]])
    spread = min(_SMOOTHING, len(points) / 12)
    once = _blurred(points, spread, is_ring)
    # To add back what the blur took keeps a bend from shrinking.
    shift = 2 * once - _blurred(once, spread, is_ring) - points
    shift *= _FARTHEST / np.maximum(np.hypot(*shift.T), _FARTHEST)[:, None]
    shift[((points == 0) | (points == size)).any(axis=1)] = 0
    if not is_ring:
        shift[[0, -1]] = 0
    turns = np.flatnonzero(((corners == 0) | (corners == size)).all(axis=1)[:-1])
    points = np.insert(
        (points + shift).clip(0, size), turns + (not is_ring), corners[turns], axis=0
    )
    t = grid.transform
    xy = points * (t.a, t.e) + (t.c, t.f)
    xy = np.vstack([xy, xy[:1]]) if is_ring else xy
    return shapely.linestrings(xy if guides is None else _guided(xy, guides, grid.cell_m))


def _blurred(points: Floats, spread: float, is_ring: bool) -> Floats:
    """A Gaussian mean along the line, of both coordinates at once as complex numbers."""
    reach = min(int(4 * spread) + 1, len(points) - 1)
    before, after = points[-reach:], points[:reach]
    if not is_ring:  # Turned about each end, a line keeps its ends and runs straight into them.
        before, after = 2 * points[0] - points[reach:0:-1], 2 * points[-1] - points[-2::-1][:reach]
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / spread) ** 2)
    padded = np.concatenate([before, points, after]) @ (1, 1j)
    blurred = np.convolve(padded, kernel / kernel.sum(), "valid")
    return np.asarray(blurred.view(float).reshape(-1, 2))


def _guided(xy: Floats, guides: Any, cell_m: float) -> Floats:
    points = shapely.points(xy)
    near = shapely.dwithin(guides, points, _FARTHEST * cell_m)
    if near.sum() < _LEAST_ALONG:
        return xy
    along = scipy.ndimage.binary_opening(near, np.ones(_LEAST_ALONG))
    along[[0, -1]] = False
    xy[along] = shapely.get_coordinates(shapely.shortest_line(guides, points[along]))[::2]
    return xy


def _codes_of(faces: Shapes, codes: Codes, grid: Grid) -> Indices:
    """The code under the middle of each face, where smoothing has changed nothing."""
    middles = shapely.maximum_inscribed_circle(faces, grid.cell_m)
    x, y = shapely.get_coordinates(middles)[::2].T
    t = grid.transform
    row, column = (np.floor(at).astype(int) + 1 for at in ((y - t.f) / t.e, (x - t.c) / t.a))
    padded = np.pad(codes, 1)
    at = row.clip(0, len(padded) - 1), column.clip(0, padded.shape[1] - 1)
    return np.array(padded[at], dtype=np.intp)


def _without_slivers(
    faces: Shapes, codes: Indices, fixed: NDArray[np.bool_], least_m2: float, cell_m: float
) -> tuple[Shapes, Indices]:
    """Give each sliver to the neighbour with which it shares most, and join faces of one code."""
    area_m2, narrowest_m = shapely.area(faces), _LEAST_WIDTH * np.sqrt(least_m2 / _LEAST_CELLS)
    sliver = (area_m2 < least_m2 / 2) | (2 * area_m2 < narrowest_m * shapely.length(faces))
    sliver &= (codes > 0) & ~fixed
    for code in np.unique(codes):
        sliver[np.argmax(area_m2 * (codes == code))] = False
    tree = shapely.STRtree(faces)
    for face in np.flatnonzero(sliver):
        others = tree.query(faces[face])
        others = others[~sliver[others] & ~fixed[others] & (codes[others] > 0)]
        rims = shapely.clip_by_rect(shapely.boundary(faces[others]), *faces[face].buffer(1).bounds)
        shared_m = shapely.length(shapely.intersection(rims, faces[face].buffer(cell_m / 1000)))
        if shared_m.any():
            codes[face] = codes[others[np.argmax(shared_m)]]
    return _joined(faces, codes)


def _without_crumbs(polygons: Shapes, codes: Indices, cell_m2: float) -> tuple[Shapes, Indices]:
    """Known areas can cut off less than a cell. That joins its largest neighbour, or is dropped."""
    area_m2 = shapely.area(polygons)
    crumb = area_m2 < cell_m2
    for code in np.unique(codes):
        crumb[np.argmax(area_m2 * (codes == code))] = False
    if not crumb.any():
        return polygons, codes
    for face in np.flatnonzero(crumb):
        beside = ~crumb & shapely.relate_pattern(polygons, polygons[face], "****1****")
        codes[face] = codes[np.argmax(area_m2 * beside)] if beside.any() else 0
    return _joined(polygons, codes)


def _joined(faces: Shapes, codes: Indices) -> tuple[Shapes, Indices]:
    present = np.unique(codes[codes > 0])
    joined = [shapely.coverage_union_all(faces[codes == code]) for code in present]
    polygons, index = shapely.get_parts(np.array(joined, dtype=object), return_index=True)
    return polygons, present[index]
