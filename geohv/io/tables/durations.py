"""How long a recording lasted: 20, "20 min", "1h30", "0:20:00"."""

import re
from collections.abc import Callable, Sequence
from datetime import timedelta

from geohv.io.tables.cells import Raw, as_text
from geohv.io.tables.headings import words
from geohv.io.tables.numbers import UnusableError, plain
from geohv.io.tables.vocabulary import DURATION_UNITS_S

_NUMBER = r"\d{1,9}(?:[.,]\d+)?"
_PART = re.compile(rf"({_NUMBER}) ?([^\W\d]*)\.?,? ?")
_COLONS = re.compile(r"(?:(\d{1,4}) days?,? )?(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
#: With no unit, the shorter reading is taken wherever it is long enough for H/V. A part of the
#: site's recording does no harm, but a part of the next site's would.
_MOST_MINUTES, _MOST_HOURS = 180, 3


def duration_parser(
    heading: str, cells: Sequence[Raw], tell: Callable[[str], None]
) -> Callable[[Raw], timedelta]:
    """Reads the cells of one column. `tell` gets the unit, where that had to be assumed."""
    units_s = [DURATION_UNITS_S[word] for word in words(heading) if word in DURATION_UNITS_S]
    texts = [_text(cell) for cell in cells]
    unit_s = max(units_s, default=0)
    bare = [float(text.replace(",", ".")) for text in texts if re.fullmatch(_NUMBER, text)]
    if bare and not unit_s:
        unit_s = 60 if max(bare) <= _MOST_MINUTES else 1
        tell("minutes" if unit_s == 60 else "seconds")
    pairs = [int(m[2]) for text in texts if (m := _COLONS.fullmatch(text)) and m[4] is None]
    hours_first = 3600 in units_s or (1 not in units_s and max(pairs, default=0) <= _MOST_HOURS)

    def parse(cell: Raw) -> timedelta:
        seconds = _seconds(_text(cell), unit_s, hours_first)
        if not 0 < seconds < 1e8:
            raise UnusableError("is not a duration (write it as 20 min)")
        return timedelta(seconds=seconds)

    return parse


def _text(cell: Raw) -> str:
    text = plain(as_text(cell) or "")[:60].lower().removeprefix("pt").lstrip("~ ")
    return re.sub("['’′]", "min", re.sub("''|[\"”″]|′′", "s", text))


def _seconds(text: str, unit_s: int, hours_first: bool) -> float:
    """0 for what is no duration."""
    if match := _COLONS.fullmatch(text):
        days, first, second, third = (float(part or 0) for part in match.groups())
        if match[4] is None and not hours_first:
            return first * 60 + second
        return days * 86_400 + first * 3600 + second * 60 + third
    total, at = 0.0, 0
    while match := _PART.match(text, at):
        if match[2]:
            unit_s = DURATION_UNITS_S.get("".join(words(match[2])), 0)
        elif at:
            unit_s //= 60  # The 30 of 1h30.
        if not unit_s:
            return 0
        total, at = total + float(match[1].replace(",", ".")) * unit_s, match.end()
    return total if at == len(text) else 0
