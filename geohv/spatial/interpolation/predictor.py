"""What every interpolation method offers. All values here are transformed ones."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from geohv.arrays import Floats, Indices
from geohv.spatial.interpolation.sites import Lattice, Sites
from geohv.spatial.positions.distances import compact_groups

#: Spatial blocks hidden in turn, unless they would hold more than `LARGEST_BLOCK` stations.
BLOCKS = 10
LARGEST_BLOCK = 100


@dataclass(frozen=True)
class HeldOut:
    """Each station's value less its prediction from others; NaN where there is none."""

    residual: Floats
    #: That the method expects of `residual`.
    variance: Floats
    #: With the station's whole block hidden.
    block_residual: Floats
    #: Number of that block.
    block: Indices


class Predictor(Protocol):
    """A method that has been given its stations."""

    def at(self, sites: Sites) -> tuple[Floats, Floats]:
        """Mean and variance of a new value at each site."""

    def on(self, lattice: Lattice) -> tuple[Floats, Floats]:
        """The same on a lattice, with NaN in cells that are not wanted."""

    def held_out(self) -> HeldOut:
        """Cross-validation."""


def validation_blocks(xy: Floats) -> Indices:
    """Number of the spatial block of each station."""
    block = np.empty(len(xy), dtype=np.intp)
    for number, members in enumerate(compact_groups(xy, max(BLOCKS, len(xy) // LARGEST_BLOCK))):
        block[members] = number
    return block


def cell_by_cell(predictor: Predictor, lattice: Lattice) -> tuple[Floats, Floats]:
    """`Predictor.on` for a method that gains nothing from the lattice's order."""
    mean, variance = np.full((2, *lattice.wanted.shape), np.nan)
    mean[lattice.wanted], variance[lattice.wanted] = predictor.at(lattice.sites())
    return mean, variance
