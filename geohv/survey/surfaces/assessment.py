"""A surface held against its own stations: its model, and how well it validated."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from geohv.axial import wrap_axis
from geohv.io.record import SurfaceEntry
from geohv.spatial.fields.field import Field
from geohv.spatial.fields.influences import influences, terrain_shares
from geohv.spatial.fields.structure import Structure, structure_of
from geohv.spatial.fields.validation import LEAST_SKILL, Validation, find_outliers, validate
from geohv.spatial.interpolation.average import Member
from geohv.spatial.interpolation.drift import Term
from geohv.spatial.interpolation.frame import Frame
from geohv.spatial.interpolation.surface import Surface

NEW_STATION = "The 90 % interval is for the value that a new station would give."
_FROM_ERRORS = (
    "The method has no error model, so its 90 % interval has one width everywhere, taken from "
    "its leave-one-out errors."
)

#: Under this many stations, a validation says little.
FEW_STATIONS = 10
#: A user's variogram is queried when errors are this many times larger or smaller than it says.
MISFIT_FACTOR = 2.0


@dataclass(frozen=True)
class Assessment:
    """What the stations say of a surface."""

    validation: Validation
    structure: Structure
    #: The points that disagree with their neighbours, each with the value that those suggest.
    outliers: dict[int, float]
    #: The points that lie on mapped rock, and so are not on the map.
    on_rock: list[int]
    #: Sentences that must reach the user.
    doubts: list[str]


def assess(frame: Frame, field: Field, ids: Sequence[str]) -> tuple[SurfaceEntry, Assessment]:
    """Describe and validate a field. `ids` name the points that it was given."""
    surface = field.surface
    validation = validate(surface)
    odd = find_outliers(surface, validation)
    expected = dict(zip(validation.index[odd], validation.predicted.estimate[odd], strict=True))
    points = np.flatnonzero(np.isin(field.sample_of, validation.index[odd])).tolist()
    outliers = {point: float(expected[field.sample_of[point]]) for point in points}
    # Thin cover only stands in for a value, so it is no test of the map.
    validation = validation[np.isin(validation.index, field.sample_of[: len(ids)])]
    scores = validation.scores
    if surface.domain.relative or surface.transform.name == "log":
        scores |= validation.scores_ln
    doubts, values = _doubts(surface, scores), surface.samples.values[field.sample_of]
    names, on_rock = [*ids, *field.thin_cover], np.flatnonzero(field.sample_of < 0).tolist()
    entry = SurfaceEntry(
        stations=len(ids),
        method=frame.settings.method,
        model=_model_record(frame, surface),
        range=list(field.bands[~field.rock].usual_range()),
        validation=scores,
        outliers=[
            {"id": names[p], "value": float(values[p]), "expected": e} for p, e in outliers.items()
        ],
        on_rock=[ids[point] for point in on_rock],
        shaped_by=influences(frame, field),
        interval_note=NEW_STATION if surface.model else _FROM_ERRORS,
        note=" ".join(doubts + field.notes),
    )
    return entry, Assessment(validation, structure_of(surface), outliers, on_rock, doubts)


def _model_record(frame: Frame, surface: Surface) -> dict[str, Any]:
    common = {"transform": surface.transform.name, "interval_factor": surface.spread}
    if surface.model is None:
        return common | ({"power": frame.settings.power} if frame.settings.method == "idw" else {})
    variogram, members = surface.model.variogram, surface.members
    drift = dict.fromkeys(term for member in members for term in member.model.drift)
    largest = min(member.largest_system for member in members)
    anisotropy: Mapping[str, float] | None = None
    if variogram.ratio > 1:
        bearing_deg = float(wrap_axis(variogram.bearing_deg + frame.convergence_deg))
        anisotropy = {"bearing": bearing_deg, "ratio": variogram.ratio}
    return common | {
        "variogram": {
            "model": variogram.model,
            "nugget": variogram.nugget,
            "sill": variogram.sill,
            "range": variogram.range_m,
        },
        "fitted": not surface.given,
        "anisotropy": anisotropy,
        "drift": _names(drift),
        "stepped_contacts": [list(pair) for term in drift for pair in term.contacts],
        "terrain": terrain_shares(surface),
        "members": [*map(_member_record, members, surface.weights.tolist())],
        "station_sd_ln": surface.new_sd_ln or None,
        "neighbourhood": "local" if len(surface.samples) > largest else "global",
    }


def _member_record(member: Member, weight: float) -> dict[str, Any]:
    taper = member.taper
    return {
        "weight": weight,
        "drift": _names(member.model.drift),
        "terrain": [term.name for term in member.model.drift if term.kind == "terrain"],
        "taper": {"width_m": taper.width_m, "power": taper.power} if taper else None,
    }


def _names(terms: Iterable[Term]) -> list[str]:
    return list(dict.fromkeys("terrain" if t.kind == "terrain" else t.name for t in terms))


def _doubts(surface: Surface, scores: Mapping[str, Any]) -> list[str]:
    values, held = surface.samples.values, surface.held_out
    if not np.ptp(values):
        return ["All values are equal, so the surface is level and its error cannot be judged."]
    doubts, skill = [], scores.get("skill_ln" if surface.domain.relative else "skill")
    if len(values) < FEW_STATIONS:
        doubts.append(f"With {len(values)} places, the surface and its interval are rough.")
    elif skill is not None and skill < LEAST_SKILL:
        doubts.append(
            "The surface predicts a hidden station hardly or no better than the mean of the "
            "others does, so do not rely on its pattern."
        )
    misfit = math.sqrt(np.mean(held.residual**2 / held.variance)) if surface.given else 1
    if not 1 / MISFIT_FACTOR < misfit < MISFIT_FACTOR:
        doubts.append(
            f"Its errors are {misfit:.2g} times what grid.variogram implies, so the interval is "
            'wrong. If that variogram is of logarithms, set grid.transform = "log".'
        )
    return doubts
