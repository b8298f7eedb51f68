"""What a legend must say about its map: the law behind it and how wrong it may be."""

import math
from dataclasses import dataclass

from geohv.io.record import LawEntry, RunRecord, SurfaceEntry
from geohv.io.results import ResultFolder
from geohv.publish.cartography.wording import two_figures

#: Entries of run.json, by what they give: "thickness" or "vs30".
Laws = dict[str, LawEntry]

#: The law that each raster rests on, and the surface from which each class raster follows.
_LAW_OF = {"thickness": "thickness", "bedrock": "thickness", "vs30": "vs30"}
CLASS_SOURCE = {"nehrp": "vs30", "ec8": "vs30", "period": "f0"}

#: A smaller error comes from values that are all equal, and validates nothing.
_LEAST_ERROR = 1e-9

_MEANINGS = {
    "a0": "A0 is the height of the H/V peak: a proxy for amplification, not a measure of it.",
    "kg": "Kg = A0²/f0 rests on A0, which is only a proxy for amplification.",
    "bedrock": "Ground elevation less sediment thickness.",
    "ssr": "Amplification measured against the reference station, from earthquakes.",
    "nehrp": "Follows from the Vs30 map.",
    "ec8": "Follows from the Vs30 map, and for class E from thickness and f0.",
    "period": "Follows from the f0 map.",
}


@dataclass(frozen=True)
class Caveats:
    """The same facts at two lengths."""

    #: A few words each, to follow a layer's name.
    brief: tuple[str, ...] = ()
    sentences: tuple[str, ...] = ()
    #: What the run warned of about this map, which no legend may fold away.
    doubts: tuple[str, ...] = ()

    def __add__(self, other: "Caveats") -> "Caveats":
        sentences = dict.fromkeys(self.sentences + other.sentences)
        return Caveats(self.brief + other.brief, tuple(sentences), self.doubts + other.doubts)


_MEASURED = Caveats(("from measured values",), ("Made from measured values alone, with no law.",))


def laws_in_use(folder: ResultFolder) -> Laws:
    """The laws that gave some station its value. Where all were measured, none did."""
    stations = folder.layer("stations")
    sources = {} if stations is None else stations
    return {
        target: law
        for target, law in folder.run.laws.items()
        if "law" in list(sources.get(f"{target}_source", ["law"]))
    }


def describe(record: RunRecord, laws: Laws, name: str, scale_name: str, unit: str) -> Caveats:
    """The caveats of the raster `name`. For classes, `unit` is that of their source."""
    source = CLASS_SOURCE.get(name, name)
    meaning = _MEANINGS.get(scale_name)
    caveats = Caveats(sentences=(meaning,) if meaning else ())
    if target := _LAW_OF.get(source):
        caveats += _of_law(laws[target]) if target in laws else _MEASURED
    surface = record.surfaces.get(source, SurfaceEntry(range=[]))
    warned = (warning.partition(": ")[2] for warning in record.warnings)
    doubts = dict.fromkeys(text for text in warned if text and text in surface.note)
    return caveats + _of_surface(surface, unit, tuple(doubts))


def _of_law(law: LawEntry) -> Caveats:
    origin = f"{law.name} law" + (", borrowed" if law.borrowed else "")
    scatter = law.sd_ln
    error = f"law error {100 * math.expm1(scatter):.0f} %" if scatter else "law error unknown"
    sentences = (f"{law.formula} ({origin}).", law.note)
    return Caveats((origin, error), tuple(filter(None, sentences)))


def _of_surface(surface: SurfaceEntry, unit: str, doubts: tuple[str, ...]) -> Caveats:
    rmse, note = surface.validation.get("loo_rmse") or 0, surface.note
    for doubt in doubts:
        note = note.replace(doubt, "").strip()
    notes = tuple(filter(None, (surface.shaped_by, surface.interval_note, note)))
    if rmse < _LEAST_ERROR:
        return Caveats(("not validated",), ("The interpolation is not validated.", *notes), doubts)
    error = f"{two_figures(rmse)} {unit}".rstrip()
    sentence = f"Interpolation error {error} (RMS, each station left out in turn)"
    if (held := surface.validation.get("coverage_90")) is not None:
        sentence += f"; the 90 % interval held {100 * held:.0f} % of them"
    return Caveats((f"interpolation error {error}",), (sentence + ".", *notes), doubts)
