"""What shaped a map, in words that its reader can hold against the ground."""

from collections import defaultdict

import numpy as np

from geohv.spatial.fields.field import Field
from geohv.spatial.interpolation.average import weights_at
from geohv.spatial.interpolation.frame import Frame
from geohv.spatial.interpolation.surface import Surface
from geohv.spatial.positions.distances import nearest

#: Models with this share of the weight speak for all.
MOST = 0.7
#: A measure of the terrain is named if its models have this share of the weight.
NOTABLE = 0.2
#: Sediment that has half its thickness this near to the edge ends at a step.
STEP_M = 25.0
#: A shorter share of the edge is not mentioned.
LEAST_EDGE = 0.1


def influences(frame: Frame, field: Field) -> str:
    """A few sentences: the stations, then each layer that was given, whether or not it helped."""
    surface = field.surface
    flat = len(field.thin_cover)
    measured = len(set(field.sample_of[: len(field.sample_of) - flat].tolist()) - {-1})
    flats = f" and {flat} flat curve{'s' * (flat > 1)}" if flat else ""
    sentences = [f"The map follows the values at {measured} places{flats}."]
    if frame.settings.chooses_model:
        sentences += [_terrain(frame, surface), _geology(frame, surface), _faults(frame, surface)]
        sentences.append(_grain(frame, surface))
    sentences.append(_edge(frame, field))
    return " ".join(filter(None, sentences))


def terrain_shares(surface: Surface) -> dict[str, float]:
    """The weight of the models that use each measure of the terrain, the heaviest first."""
    shares: dict[str, float] = defaultdict(float)
    for member, weight in zip(surface.members, surface.weights.tolist(), strict=True):
        for term in member.model.drift:
            if term.kind == "terrain":
                shares[term.name] += weight
    return dict(sorted(shares.items(), key=lambda pair: -pair[1]))


def _terrain(frame: Frame, surface: Surface) -> str:
    if shares := terrain_shares(surface):
        alone = [n for n, share in shares.items() if share >= NOTABLE and n != "landforms"]
        chiefly = f", chiefly the {' and the '.join(alone[:2])}" if alone else ""
        return f"Between them it follows the shape of the terrain{chiefly}."
    if surface.uses("elevation"):
        return "Between them it follows the height of the ground."
    if not (frame.dem and {"elevation", "terrain"} & set(frame.settings.drift)):
        return ""
    if np.isnan(surface.samples.sites.elevation_m).any():
        return "The DEM misses too many of the stations, so the terrain is not used."
    return "The stations show no clear tie to the terrain, so it is not used."


def _geology(frame: Frame, surface: Surface) -> str:
    if not surface.uses("geology"):
        offered = frame.unit_numbers and "geology" in frame.settings.drift
        return "The geological units do not improve it." if offered else ""
    steps = any(term.contacts for member in surface.members for term in member.model.drift)
    change = "a step at some contacts" if steps else "a gradual change between them"
    return f"Each geological unit has its own level, with {change}."


def _faults(frame: Frame, surface: Surface) -> str:
    if surface.uses("faults"):
        return "It steps across a fault, where the stations on the two sides differ."
    offered = "faults" in frame.layers and "faults" in frame.settings.drift
    return "The stations show no step across the faults." if offered else ""


def _grain(frame: Frame, surface: Surface) -> str:
    if not surface.model or surface.model.variogram.ratio == 1:
        return ""
    variogram = surface.model.variogram
    bearing_deg = round(variogram.bearing_deg + frame.convergence_deg) % 180
    return f"Values stay alike {variogram.ratio:.1f} times as far along {bearing_deg}° as across."


def _edge(frame: Frame, field: Field) -> str:
    if not (field.rock & frame.rock_cells).any():
        return ""
    if not field.surface.domain.exponent:
        return "It has no value on the rock that the layers mark."
    surface, edge = field.surface, frame.rock.edge if frame.rock else np.empty((0, 2))
    tapers = [member.taper for member in surface.members if member.taper]
    edge = edge[nearest(surface.samples.sites.xy, edge)[0][:, 0] < frame.reach_m]
    if not tapers or tapers[0].half_m < STEP_M or not len(edge):
        return "The sediment ends at a step, against the rock that the layers mark."
    share = weights_at(surface.members, edge)[[bool(m.taper) for m in surface.members]].sum(axis=0)
    gentle, step = float(np.mean(share >= MOST)), float(np.mean(share <= 1 - MOST))
    half = f"(to half its thickness {float(f'{tapers[0].half_m:.2g}'):.0f} m from it)"
    ways = {
        f"thins gently towards the mapped rock {half}": gentle,
        "ends at a step against the mapped rock": step,
        "may either thin gently or end at a step": 1 - gentle - step,
    }
    told = [(way, part) for way, part in ways.items() if part >= LEAST_EDGE]
    if len(told) == 1:
        return f"At its edge the sediment {told[0][0]}."
    parts = [f"along {10 * round(10 * part)} % of its edge it {way}" for way, part in told]
    return f"The sediment ends in more than one way: {'; '.join(parts)}."
