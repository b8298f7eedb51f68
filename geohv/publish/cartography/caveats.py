"""What a legend must say about its map: the law behind it and how wrong it may be."""

from dataclasses import dataclass

from geohv.io.record import ClassEntry, LawEntry, RunRecord, SurfaceEntry
from geohv.io.results import ResultFolder
from geohv.publish.cartography.wording import RESONANCE_CAVEAT, error_text, factor_text
from geohv.publish.scales import SCALES, Scale
from geohv.site.classes import Code
from geohv.site.codes import CODES

#: Entries of run.json, by what they give: "thickness" or "vs30".
Laws = dict[str, LawEntry]

#: The law that each raster rests on.
_LAW_OF = {"thickness": "thickness", "bedrock": "thickness", "vs30": "vs30"}

#: A smaller error comes from values that are all equal, and validates nothing.
_LEAST_ERROR = 1e-9

_SCREENING = (
    "No local Vs30 has tested the law. Use this map to plan measurements, not to design from."
)
_MEANINGS = {
    "a0": "A0 is the height of the H/V peak: a proxy for amplification, not a measure of it.",
    "kg": "Kg = A0²/f0 rests on A0, which is only a proxy for amplification.",
    "bedrock": "Ground elevation less sediment thickness.",
    "storeys": f"The number of storeys whose period is the ground's. {RESONANCE_CAVEAT}",
    "ssr": "Amplification measured against the reference station, from earthquakes.",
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


def is_screening(laws: Laws, name: str) -> bool:
    """Whether a map rests on a Vs30 law that no local measurement has tested."""
    return _source(name) == "vs30" and "vs30" in laws and laws["vs30"].untested


def titled(title: str, laws: Laws, name: str) -> str:
    """The title of the raster `name`, with what it is good for."""
    return f"{title}, screening estimate" if is_screening(laws, name) else title


def describe(record: RunRecord, laws: Laws, name: str, scale_name: str) -> Caveats:
    """The caveats of the raster `name`."""
    source = _source(name)
    meaning = _MEANINGS.get(scale_name)
    caveats = Caveats(sentences=(meaning,) if meaning else ())
    if is_screening(laws, name):
        caveats += Caveats(("for screening only",), (_SCREENING,))
    if name in record.classes:
        caveats += _of_classes(CODES[name], record.classes[name])
    if target := _LAW_OF.get(source):
        caveats += _of_law(laws[target]) if target in laws else _MEASURED
    if name == "storeys":  # It has no validation of its own, and shares the doubts of its source.
        entry, f0 = record.surfaces[name], describe(record, laws, "f0", "f0")
        return caveats + Caveats(("screening only",), (entry.note, entry.interval_note), f0.doubts)
    surface = record.surfaces.get(source, SurfaceEntry(range=[]))
    warned = (warning.partition(": ")[2] for warning in record.warnings)
    doubts = dict.fromkeys(text for text in warned if text and text in surface.note)
    scale = SCALES[source if name in CODES else scale_name]
    return caveats + _of_surface(surface, scale, tuple(doubts))


def _source(name: str) -> str:
    """The surface that a raster chiefly follows from."""
    return CODES[name].sources[0] if name in CODES else name


def _of_classes(code: Code, entry: ClassEntry) -> Caveats:
    also = code.quantity == "cover" or code.shifts
    follows = f"Follows from the {'f0' if code.quantity == 'period' else 'Vs30'} map"
    follows += ", with those of thickness and f0." if also else "."
    if entry.probability is None:
        return Caveats(sentences=(follows, code.unseen))
    share = f"{100 * entry.probability:.0f} %"
    right = f"By its own intervals, the class shown is right in about {share} of the mapped area."
    return Caveats((f"right in about {share}",), (follows, right, code.unseen))


def _of_law(law: LawEntry) -> Caveats:
    state = ", updated here" if law.updated else ", borrowed" if law.borrowed else ""
    origin = f"{law.name} law{state}"
    error = f"law error {factor_text(law.sd_ln)}" if law.sd_ln else "law error unknown"
    sentences = (f"{law.formula} ({origin}).", law.note)
    return Caveats((origin, error), tuple(filter(None, sentences)))


def _of_surface(surface: SurfaceEntry, scale: Scale, doubts: tuple[str, ...]) -> Caveats:
    rmse, note = surface.validation.get("loo_rmse") or 0, surface.note
    for doubt in doubts:
        note = note.replace(doubt, "").strip()
    notes = tuple(filter(None, (surface.shaped_by, surface.interval_note, note)))
    if rmse < _LEAST_ERROR:
        return Caveats(("not validated",), ("The interpolation is not validated.", *notes), doubts)
    error = error_text(surface, "loo", scale)
    sentence = f"Interpolation error {error} (RMS, each station left out in turn)"
    # The interval of a map that follows from another holds a law's error, which this does not test.
    if (held := surface.validation.get("coverage_90")) is not None and not surface.follows:
        sentence += f"; the 90 % interval held {100 * held:.0f} % of them"
    return Caveats((f"interpolation error {error}",), (sentence + ".", *notes), doubts)
