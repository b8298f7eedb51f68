"""What the maps are good for, and what would make them better."""

from geohv.io.record import LawEntry
from geohv.publish.cartography.atlas import Atlas
from geohv.publish.cartography.caveats import is_screening
from geohv.site.codes import CODES

#: From `python -m benchmarks.laws`.
_TRACK_RECORD = (
    "At 342 sites with measured Vs30 in California, Indonesia and New Zealand, the NEHRP class "
    "from this law was right at 54 %."
)
_MEASUREMENT = {"thickness": "borehole to bedrock", "vs30": "Vs30 measurement"}


def fitness(atlas: Atlas) -> list[str]:
    """Paragraphs for the head of the report."""
    found = [_classes(atlas), *(_next(atlas, target, law) for target, law in atlas.laws.items())]
    return [paragraph for paragraph in found if paragraph]


def _classes(atlas: Atlas) -> str:
    shares = [
        f"{100 * entry.probability:.0f} % for {CODES[name].short}"
        for name, entry in atlas.record.classes.items()
        if entry.probability is not None
    ]
    sentences = []
    if is_screening(atlas.laws, "vs30"):
        sentences.append(
            "No Vs30 measured here has tested the law, so Vs30 and its classes are screening "
            "estimates: use them to plan measurements, not to design from."
        )
        sentences += [_TRACK_RECORD] * (atlas.laws["vs30"].name == "kuo-2015")
    if shares:
        sentences.append(
            f"By the maps' own intervals, the class shown is right in this share of the mapped "
            f"area: {', '.join(shares)}."
        )
    return " ".join(sentences)


def _next(atlas: Atlas, target: str, law: LawEntry) -> str:
    if not law.next:
        return ""
    first, *others = (place["id"] for place in law.next)
    then = f", then at {' and '.join(others)}" if others else ""
    updates = atlas.record.settings[target]["fit"] == "update"
    how = "" if updates else f' For that, set {target}.fit = "update".'
    return (
        f"The next {_MEASUREMENT[target]} would help most at station {first}{then}. That should "
        f"remove about {100 * law.next[-1]['gain']:.0f} % of the variance that the law leaves "
        f"over the survey.{how}"
    )
