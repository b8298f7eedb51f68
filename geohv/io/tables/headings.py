"""What one column heading says: which of our columns it could be, and in what unit."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from geohv.io.tables import vocabulary as known
from geohv.io.tables.quantities import ALL_UNITS, ANY, QUANTITIES
from geohv.io.tables.time_zones import split_zone

#: How surely a heading names its column, best first.
OWN, SURE, QUALIFIED, SHORT, DOUBTFUL, UNKNOWN = range(6)

#: Only these are recognised beside a word that we do not know, as in "f0_ip" or "Lambert-X".
_MAY_BE_QUALIFIED = ("f0", "t0", "a0", "lon", "lat", "x", "y")
#: Beside an unknown word these may be a law's estimates, which must not pass for measurements.
_MEASURED = ("thickness", "vs30", "elevation")
_MOST_WORDS = 12
#: In "1/f0" or "Kg (A0²/f0)", our names are only what another value was worked out from.
_FORMULA = re.compile(r"(?i)[^\s=(\[]{0,20}(\s*/\s*[(\d*×·\s]*[ft][0o₀]|\^\s*2)\b")
#: "f0 ± σ" is f0, with its error in the same cell.
_WITH_ERROR = re.compile(r"(?<=[\w)\]]) ?(±|\+/-) ?\d?[^\W\d][\w.]*")


@dataclass(frozen=True)
class Heading:
    """`role` is our name for the column."""

    role: str | None = None
    rank: int = UNKNOWN
    #: Nothing but the name and a unit.
    bare: bool = False


def words(text: str) -> list[str]:
    """Small letters and digits, without accents.

    >>> words("Fréquence F₀ (Hz)"), words("H/V [°]")
    (['frequence', 'f0', 'hz'], ['hv', 'deg'])
    """
    # Where ° is hard to type, a raised letter or zero stands in for it.
    text = re.sub(r"[°º˚ᵒ]|(?<=[(\[])(⁰|[o0](?=[NSEW][)\]]))", " deg ", text)
    text = re.sub(r"(?i)(?<=[a-z])['’]s\b", "", text)
    text = text.replace("%", " percent ").replace("σ", " sigma ")
    text = re.sub(r"(?i)\bh\s*/\s*v\b", "hv", text)
    text = re.sub(r"[\u4e00-\u9fff]+", r" \g<0> ", text)  # Chinese has no space before a unit.
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


@lru_cache(maxsize=4096)
def interpret(heading: str) -> Heading:
    """The column that a heading names.

    >>> [interpret(name).role for name in ("Periodo (s)", "f0 std", "f0 max", "Nama titik")]
    ['t0', 'f0_error', None, 'id']
    """
    heading = _WITH_ERROR.sub("", _FORMULA.sub(" formula ", heading))
    found = _interpret(words(heading))
    if found.role is None:  # "PeakFrequencyHz"
        found = _interpret(words(re.sub(r"(?<=[a-z0-9])(?=[A-Z][a-z])", " ", heading)))
    if found.role is None and (zoneless := split_zone(heading)[0]) != heading:
        timed = _interpret(words(zoneless))
        return timed if timed.role in known.TIME_ROLES else found
    return found


def id_rank(heading: str) -> int | None:
    """0 for `id` itself, more for less sure names, None for other columns."""
    return _id_rank(_without_little(words(heading)))


def unit_of(heading: str, role: str) -> str | None:
    """The unit in a heading. It may be one that does not suit the role."""
    parts = words(re.sub(r"(?<=[a-z0-9])(?=[A-Z][a-z])", " ", heading))[1:_MOST_WORDS]
    factors = QUANTITIES.get(role, ANY).factors
    for spelled in (words(heading)[1:_MOST_WORDS], parts):
        if span := next((s for s in _spans(spelled) if "".join(spelled[s]) in factors), None):
            return "".join(spelled[span])
    bracketed = ["".join(words(text)) for text in re.findall(r"[(\[](.*?)[)\]]", heading)]
    return next((unit for unit in bracketed if unit in ALL_UNITS), None)


def is_south_or_west(heading: str, axis: str, header: Iterable[str]) -> bool:
    """Whether a heading such as "Lat (°S)" gives the sign that its numbers lack."""
    parts = set(words(heading))
    if parts & {"m", "min"}:  # Then s is for seconds.
        parts.discard("s")
    # No latitude is west, so "Lat (o)" shows that this table writes o for degrees.
    if any("o" in words(other) and interpret(other).role in ("lat", "y") for other in header):
        parts.discard("o")
    return bool(parts & known.NEGATIVE_HEMISPHERE[axis]) and not parts & known.NORTH_OR_EAST


def _interpret(parts: list[str]) -> Heading:
    parts = _without_little(parts)
    if not 0 < len(parts) <= _MOST_WORDS:
        return Heading()
    for letter, other in ("xy", "yx"):  # "X (north)" is what we call y; "X (UTM north)" is not.
        rest = set(parts) - {letter, *QUANTITIES[letter].factors}
        if letter in parts and rest and rest <= (known.SURE[other] | known.SHORT[other]) - {other}:
            return Heading(other, SURE, bare=True)
    found = [
        heading
        for span in _spans(parts)
        for heading in _readings("".join(parts[span]), parts[: span.start], parts[span.stop :])
    ]
    best = min(found, key=lambda heading: heading.rank, default=Heading())
    if best.rank > SURE and _id_rank(parts) is not None:
        return Heading("id", SURE, bare=True)
    return best


def _readings(name: str, before: list[str], after: list[str]) -> Iterator[Heading]:
    for names, rank in ((known.SURE, SURE), (known.SHORT, SHORT), (known.DOUBTFUL, DOUBTFUL)):
        for role in (role for role in names if name in names[role]):
            rest = _beyond_name(role, before, after)
            unknown = set(rest) - known.NEUTRAL_WORDS
            if not unknown:
                own = not rest and name == role.replace("_", "")
                yield Heading(role, OWN if own else rank, bare=not rest)
            elif role in ("f0", "t0", "a0") and unknown & known.NOT_THE_GROUND:
                continue
            elif rank == SURE and not unknown & known.OTHER_WORDS:
                if role in _MAY_BE_QUALIFIED:
                    yield Heading(role, QUALIFIED)
                elif role in _MEASURED:
                    yield Heading(role, DOUBTFUL)
    for role, spellings in known.PARTS.items():
        beside = known.TIME_WORDS if role in known.TIME_ROLES else frozenset()
        if name in spellings and set(before + after) <= beside:
            yield Heading(role, SURE, bare=True)


def _beyond_name(role: str, before: list[str], after: list[str]) -> list[str]:
    """The words of a heading that are neither its name, another name for it, nor its unit."""
    factors = QUANTITIES.get(role, ANY).factors
    unit = next((span for span in _spans(after) if "".join(after[span]) in factors), slice(0, 0))
    same = known.SURE.get(role, frozenset()) | known.SHORT.get(role, frozenset())
    same |= known.DOUBTFUL.get(role, frozenset())
    if role in ("lon", "lat"):
        same = same.union(*known.NEGATIVE_HEMISPHERE.values(), known.NORTH_OR_EAST, "xy")
    elif role == "f0_error":
        same |= {"percent", "pct"}
    elif role == "duration":
        same = same.union(known.TIME_WORDS, known.DURATION_UNITS_S)
    elif role in ("start", "end"):
        same |= known.TIME_WORDS
        if known.PARTS["time"] & {*before, *after}:  # "Start date and time"
            same |= known.PARTS["date"]
    return [word for word in before + after[: unit.start] + after[unit.stop :] if word not in same]


def _id_rank(parts: list[str]) -> int | None:
    if parts == ["id"]:
        return 0
    if parts == ["feature", "id"]:
        return len(known.ID_WORDS)
    parts = [part for part in parts if part not in ("hv", "hvsr")]
    ranks = [
        next((rank for rank, names in enumerate(known.ID_WORDS, 1) if part in names), 0)
        for part in parts
    ]
    return min(ranks) if ranks and all(ranks) else None


def _without_little(parts: list[str]) -> list[str]:
    return parts[:1] + [part for part in parts[1:] if part not in known.LITTLE_WORDS]


def _spans(parts: list[str]) -> Iterator[slice]:
    """Every run of neighbouring words, longest first."""
    for length in range(len(parts), 0, -1):
        for start in range(len(parts) - length + 1):
            yield slice(start, start + length)
