"""Mapped fault lines, which come in pieces, joined into whole traces."""

from typing import Any

import numpy as np
import shapely

from geohv.arrays import Floats
from geohv.deferred import scipy

#: Cosine of the sharpest turn that a trace takes across a gap or at a junction: 60°.
_STRAIGHT_ON = 0.5


def join_traces(lines: Any, gap_m: float, tolerance_m: float) -> list[Floats]:
    """Vertices of each trace. Pieces that run on across a gap of `gap_m` or less become one."""
    parts = shapely.get_parts(shapely.get_parts(shapely.force_2d(lines)))
    parts = parts[(shapely.get_dimensions(parts) == 1) & (shapely.length(parts) > 0)]
    if not len(parts):
        return []
    # Layers often hold a line twice.
    distinct = list({part.wkb: part for part in shapely.normalize(parts)}.values())
    merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(distinct)))
    simple = shapely.remove_repeated_points(shapely.simplify(merged, tolerance_m))
    pieces = [shapely.get_coordinates(piece) for piece in simple]
    partner = _pair_ends(pieces, gap_m)
    # Piece k has the ends 2k and 2k + 1. Chains start at free ends; what is left is rings.
    starts = sorted(range(2 * len(pieces)), key=lambda end: end in partner)
    traces, used = [], set()
    for start in starts:
        chain, end = [], start
        while end >= 0 and end // 2 not in used:
            used.add(end // 2)
            chain.append(pieces[end // 2][:: -1 if end % 2 else 1])
            end = partner.get(end ^ 1, -1)
        if chain:
            traces.append(np.concatenate([*chain, chain[0][:1]] if end == start else chain))
    return traces


def _pair_ends(pieces: list[Floats], gap_m: float) -> dict[int, int]:
    tips = np.array([piece[end] for piece in pieces for end in (0, -1)])
    outward = tips - np.array([piece[inner] for piece in pieces for inner in (1, -2)])
    outward /= np.maximum(np.hypot(*outward.T), 1e-12)[:, None]
    ring = np.repeat([(piece[0] == piece[-1]).all() for piece in pieces], 2)
    first, second = scipy.spatial.KDTree(tips).query_pairs(gap_m, output_type="ndarray").T
    straightness = -(outward[first] * outward[second]).sum(axis=1)
    gap = tips[second] - tips[first]
    gap_length_m = np.hypot(*gap.T)
    # Ends that all but touch are one line at any angle.
    fit = (straightness > _STRAIGHT_ON) | (gap_length_m < gap_m / 10)
    fit &= (first // 2 != second // 2) & ~ring[first] & ~ring[second]
    partner: dict[int, int] = {}
    for pair in np.argsort(gap_length_m / gap_m - straightness, kind="stable"):
        a, b = int(first[pair]), int(second[pair])
        if fit[pair] and a not in partner and b not in partner:
            partner[a], partner[b] = b, a
    return partner
