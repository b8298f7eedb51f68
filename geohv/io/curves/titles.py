"""What the titles over a table of numbers say: frequency, period, a ratio, or other things."""

import re

from geohv.io.tables.headings import SURE, interpret, words

_FREQUENCY = re.compile(
    r"(?i)^\W*(fr[eé][qck]|f([\W_]+hz\W*)?$|hz\b|[频頻]率|周波数|주파수|частот|συχν)"
)
_PERIOD = re.compile(r"(?i)^\W*(p[eé]r[ií]y?[oó][dt]|[周週]期|주기|период|період|περ[ίι]οδ)")
#: As the last word of a title.
_HERTZ = {"hz", "hertz", "гц", "赫兹"}
_SECONDS = {"s", "sec", "secs", "second", "seconds", "seg", "sn", "sek", "detik", "秒", "с", "сек"}
_TIME = re.compile(r"(?i)time|temp[os]|tiempo|waktu|zeit|zaman|时间|時間|время")
_RATIO = re.compile(
    r"(?i)h\W?v|(?<![a-z])(ratio|rapporto?|razón|razão|rasio|oran)(?![a-z])|[谱譜]比"
)
#: What a program calls columns of which it knows nothing.
_MEANINGLESS = re.compile(
    r"(?i)\W*([a-z]|col(umn|onna|umna|onne)?|var|field|unnamed|val(ue)?)?[\W\d_]*"
)
_OTHER_THING = re.compile(
    r"\b(spt|nspt|n60|cpt|qc|blows?|colpi|golpes|distan\w+|jarak|chainage|offset|v[sp]|vs30"
    r"|resistiv\w+|densit\w+|temperatur\w*|year|month|day|m|km|cm|ft|[km]pa)\b"
)
_PLACES = ("lon", "lat", "x", "y")


def is_frequency(title: str) -> bool:
    """Whether a title begins with a word for frequency."""
    return bool(_FREQUENCY.match(title))


def is_period(title: str) -> bool:
    """Whether a title begins with a word for period."""
    return bool(_PERIOD.match(title))


def is_in_hertz(title: str) -> bool:
    """Whether the unit is Hz, whatever the language."""
    return bool(_HERTZ & set(words(title)[-1:])) or "1/s" in title


def is_in_seconds(title: str) -> bool:
    """Whether the unit is seconds, whatever the language."""
    return bool(_SECONDS & set(words(title)[-1:])) and "/" not in title


def may_be_period(title: str) -> bool:
    """Whether it is T, or in seconds and not called time.

    >>> [may_be_period(title) for title in ("T", "Okres [s]", "Time (s)", "v (m/s)")]
    [True, True, False, False]
    """
    return (words(title) == ["t"] or is_in_seconds(title)) and not _TIME.search(title)


def is_ratio(title: str) -> bool:
    """Whether it names H/V or a ratio."""
    return bool(_RATIO.search(title))


def is_amplitude(title: str) -> bool:
    """Whether it names an amplitude, which may as well be that of a recording."""
    return interpret(title).role == "a0"


def is_meaningless(title: str) -> bool:
    """Whether it is blank, or such as x or col2."""
    return bool(_MEANINGLESS.fullmatch(title))


def is_position(title: str) -> bool:
    """Whether it names a coordinate. X, N and East may be a sensor's axes, or a plot's."""
    found = interpret(title)
    on_grid = bool(re.search("(?i)ing|utm|coord", title))
    return found.rank <= SURE and found.role in _PLACES[: 4 if on_grid else 2]


def names_other_thing(title: str) -> bool:
    """Whether it is known to be neither an axis nor a value of an H/V curve."""
    if is_ratio(title) or is_meaningless(title):
        return False
    known = interpret(title).role in ("elevation", "thickness", "vs30", "azimuth")
    return known or is_position(title) or bool(_OTHER_THING.search(" ".join(words(title))))
