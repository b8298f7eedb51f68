"""What shaped a map, in words that its reader can hold against the ground."""

from collections import defaultdict

from geohv.spatial.fields.field import Field
from geohv.spatial.interpolation.frame import Frame
from geohv.spatial.interpolation.surface import Surface

#: Models with this share of the weight speak for all.
MOST = 0.75
#: A measure of the terrain is named if its models have this share of the weight.
NOTABLE = 0.2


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
    for member in surface.members:
        for term in member.model.drift:
            if term.kind == "terrain":
                shares[term.name] += member.weight
    return dict(sorted(shares.items(), key=lambda pair: -pair[1]))


def _terrain(frame: Frame, surface: Surface) -> str:
    if shares := terrain_shares(surface):
        alone = [n for n, share in shares.items() if share >= NOTABLE and n != "landforms"]
        chiefly = f", chiefly its {' and its '.join(alone[:2])}" if alone else ""
        return (
            f"Between them it follows the shape of the ground{chiefly}: "
            "places on alike ground are taken to be alike."
        )
    if surface.share("elevation"):
        return "Between them it follows the height of the ground."
    offered = frame.dem and {"elevation", "terrain"} & set(frame.settings.drift)
    return "The stations show no clear tie to the terrain, so it is not used." if offered else ""


def _geology(frame: Frame, surface: Surface) -> str:
    if not surface.share("geology"):
        offered = frame.unit_numbers and "geology" in frame.settings.drift
        return "The geological units do not improve it." if offered else ""
    steps = any(term.contacts for member in surface.members for term in member.model.drift)
    change = "a step at some contacts" if steps else "a gradual change between them"
    return f"Each geological unit has its own level, with {change}."


def _faults(frame: Frame, surface: Surface) -> str:
    if surface.share("faults"):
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
    tapered = [(m.taper.half_m, m.weight) for m in field.surface.members if m.taper]
    gentle = [(half_m, weight) for half_m, weight in tapered if half_m > frame.grid.cell_m]
    share = sum(weight for _, weight in gentle)
    if share <= 1 - MOST:
        return "The sediment ends at a step, against the rock that the layers mark."
    half_m = float(f"{sum(half_m * weight for half_m, weight in gentle) / share:.2g}")
    thins = f"thins to nothing at the rock, with half its full thickness {half_m:.0f} m from it"
    if share >= MOST:
        return f"The sediment {thins}."
    return f"The sediment either {thins}, or ends at a step. The stations fit both, so both count."
