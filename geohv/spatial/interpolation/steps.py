"""Fields that jump across a line and are smooth everywhere else.

Each is the line's double-layer potential: the angle that its pieces subtend at a place, weighted
by the throw along them. It jumps by the throw across the line, however that bends, and fades
around its tips. Along a line with no ends, a constant throw gives a plain step.
"""

from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats

_CHUNK = 200_000


@dataclass(frozen=True)
class Steps:
    """Several patterns of throw on one line."""

    vertices: Floats
    #: At each vertex (rows), for each pattern (columns). Linear between vertices.
    throw: Floats

    def at(self, xy: Floats) -> Floats:
        """Each pattern's field; positive on the line's left.

        >>> line = Steps(np.array([[0, -1e9], [0, 1e9]]), np.ones((2, 1)))
        >>> line.at(np.array([[-5.0, 0], [5, 0]])).round(6).tolist()
        [[0.5], [-0.5]]
        """
        parts = np.array_split(xy, 1 + len(xy) * len(self.vertices) // _CHUNK)
        return np.concatenate([self._at(part) for part in parts])

    def _at(self, xy: Floats) -> Floats:
        east = self.vertices[:, 0] - xy[:, :1]
        north = self.vertices[:, 1] - xy[:, 1:]
        cross = east[:, :-1] * north[:, 1:] - north[:, :-1] * east[:, 1:]
        dot = east[:, :-1] * east[:, 1:] + north[:, :-1] * north[:, 1:]
        angle = np.arctan2(cross, dot)
        field = angle @ self.throw[:-1]
        rise = np.diff(self.throw, axis=0)
        if rise.any():
            # The same integral, weighted by the share of each piece that has been travelled.
            squared = np.maximum(east * east + north * north, 1e-12)
            length_squared = np.maximum((np.diff(self.vertices, axis=0) ** 2).sum(axis=1), 1e-12)
            spread = cross / 2 * np.diff(np.log(squared), axis=1)
            field += (((squared[:, :-1] - dot) * angle + spread) / length_squared) @ rise
        return np.asarray(field / (2 * np.pi))
