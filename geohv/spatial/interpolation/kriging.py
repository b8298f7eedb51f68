"""Kriging from all stations at once, with drift and each station's own error."""

from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from geohv.arrays import Floats, Indices
from geohv.spatial.interpolation.algebra import invert
from geohv.spatial.interpolation.drift import Drift, Term, design, prior_precision
from geohv.spatial.interpolation.far_field import NEAR, split_covariance, tile_side
from geohv.spatial.interpolation.predictor import HeldOut, cell_by_cell, validation_blocks
from geohv.spatial.interpolation.sites import Lattice, Sites
from geohv.spatial.interpolation.variogram import Variogram

#: Stations in one system of equations. Larger surveys are kriged in local neighbourhoods.
LARGEST_SYSTEM = 2000

#: Error of the far field's shortcut, as a share of the values' standard deviation,
#: above which a tile takes more stations as near, and then all of them.
SHORTCUT_TOLERANCE = 2e-4

#: A variogram with no nugget gets this share of its sill, to keep rounding errors small.
_LEAST_NOISE = 1e-9
#: Sites predicted at once: enough for a quick matrix product, ...
_LEAST_STEP = 256
#: ... and else so few that this many covariances stay in the processor's cache.
_CHUNK = 100_000


@dataclass(frozen=True)
class Model:
    """All that kriging needs besides the stations, in the units of the transformed values."""

    variogram: Variogram
    drift: Drift
    #: Multiplies the variance that each station claims for itself.
    error_factor: float
    #: Its columns count as distance too, so that near places on unlike ground are far apart.
    terrain: Term | None = None

    def coordinates(self, sites: Sites) -> Floats:
        """Those in which the variogram holds."""
        if self.terrain is None:
            return sites.xy
        return np.column_stack([sites.xy, sites.recall(self.terrain.columns)])


class Kriging:
    """The kriging equations, solved once. `noise` is each value's nugget plus own variance."""

    def __init__(self, model: Model, sites: Sites, values: Floats, noise: Floats) -> None:
        self._model, self._xy, self._level = model, sites.xy, float(np.median(values))
        self._places, variogram = model.coordinates(sites), model.variogram
        covariance = variogram.covariance(self._places, self._places)
        covariance[np.diag_indices(len(sites))] += np.maximum(noise, _LEAST_NOISE * variogram.sill)
        self._inverse, _ = invert(covariance)
        terms = design(model.drift, sites)
        self._solved_terms = self._inverse @ terms
        normal = terms.T @ self._solved_terms + prior_precision(terms.shape[1])
        self._coefficient_covariance, _ = invert(normal)
        centred = values - self._level
        self._coefficients = self._coefficient_covariance @ (self._solved_terms.T @ centred)
        self._weights = self._inverse @ (centred - terms @ self._coefficients)
        self._tolerance = SHORTCUT_TOLERANCE * float(values.std())

    def at(self, sites: Sites) -> tuple[Floats, Floats]:
        """Mean and variance of a new value at each site."""
        mean, variance = np.empty((2, len(sites)))
        places, terms = self._model.coordinates(sites), design(self._model.drift, sites)
        step = max(_CHUNK // len(self._xy), _LEAST_STEP)
        for start in range(0, len(sites), step):
            part = slice(start, start + step)
            covariance = self._model.variogram.covariance(self._places, places[part])
            mean[part], variance[part] = self._predict(
                terms[part], covariance, self._inverse, self._weights, self._solved_terms
            )
        return mean, variance

    def on(self, lattice: Lattice) -> tuple[Floats, Floats]:
        """The same on a lattice, tile by tile."""
        if self._model.terrain:
            return cell_by_cell(self, lattice)  # The far field is not smooth across a tile.
        shape = lattice.wanted.shape
        mean, variance = np.full((2, *shape), np.nan)
        side = tile_side(self._xy, lattice)
        spans = [_even_spans(length, side) for length in shape]
        for window in product(*spans):
            tile = lattice.window(*window)
            if tile.wanted.any():
                mean[window][tile.wanted], variance[window][tile.wanted] = self._on_tile(tile)
        return mean, variance

    def held_out(self, block: Indices | None = None) -> HeldOut:
        """Cross-validation in closed form (Dubrule 1983), with the variogram held.

        `block` numbers each station's spatial block; stations marked -1 are in none.
        """
        solved = self._solved_terms
        precision = self._inverse - solved @ self._coefficient_covariance @ solved.T
        block = validation_blocks(self._xy) if block is None else block
        block_residual = np.full(len(block), np.nan)
        for number in range(block.max() + 1):
            hidden = np.flatnonzero(block == number)
            within = precision[np.ix_(hidden, hidden)]
            block_residual[hidden] = invert(within)[0] @ self._weights[hidden]
        variance = 1 / precision.diagonal()
        return HeldOut(self._weights * variance, variance, block_residual, block)

    def error_covariance(self, sites: Sites) -> Floats:
        """Between the errors of the surface at these sites, without the nugget."""
        variogram, places = self._model.variogram, self._model.coordinates(sites)
        covariance = variogram.covariance(self._places, places)
        unmet = design(self._model.drift, sites) - covariance.T @ self._solved_terms
        errors = variogram.covariance(places, places)
        errors -= covariance.T @ (self._inverse @ covariance)
        return errors + unmet @ self._coefficient_covariance @ unmet.T

    def _on_tile(self, tile: Lattice) -> tuple[Floats, Floats]:
        sites, variogram = tile.sites(), self._model.variogram
        probes = np.linspace(0, len(sites) - 1, 7).astype(int)
        exact = self._weights @ variogram.covariance(self._xy, sites.xy[probes])
        for near_radii in (NEAR, 2 * NEAR):
            split = split_covariance(variogram, self._xy, tile, sites.xy, near_radii)
            if split is None:
                break
            weights = split.reduce(self._weights)
            if np.abs(weights @ split.features[:, probes] - exact).max() <= self._tolerance:
                inverse = split.reduce(split.reduce(self._inverse).T)
                solved_terms = split.reduce(self._solved_terms)
                terms = design(self._model.drift, sites)
                return self._predict(terms, split.features, inverse, weights, solved_terms)
        return self.at(sites)

    def _predict(
        self, terms: Floats, covariance: Floats, inverse: Floats, weights: Floats, solved: Floats
    ) -> tuple[Floats, Floats]:
        """`covariance` has a column for each site, and a row for each row of the other three."""
        mean = self._level + terms @ self._coefficients + weights @ covariance
        unmet = terms - covariance.T @ solved
        variance = self._model.variogram.sill - np.einsum(
            "ij,ij->j", covariance, inverse @ covariance
        )
        variance += np.einsum("ij,ij->i", unmet, unmet @ self._coefficient_covariance)
        return mean, np.maximum(variance, 0) + self._model.variogram.nugget


def _even_spans(length: int, longest: int) -> list[slice]:
    edges = np.linspace(0, length, -(-length // longest) + 1).round().astype(int).tolist()
    return [slice(*pair) for pair in pairwise(edges)]
