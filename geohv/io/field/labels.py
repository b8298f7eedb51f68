"""Names as people vary them: P1, p-01, 001."""

import re
import unicodedata
from typing import NamedTuple

Key = tuple[str, ...]

_WORD = re.compile(r"[^\W_]+")
_TOKEN = re.compile(r"\d+|[^\W\d_]+")
#: A date and whatever digits follow it, as recorders put them in file names.
_STAMP = re.compile(r"(?<!\d)(?:(?:19|20)\d\d[-._]?\d\d[-._]?\d|\d{6})[\d\-._:t]*")
_MOST_WORDS = 12


class Number(NamedTuple):
    """The number in a name, and the letters before it."""

    prefix: str
    key: Key


def spelling(name: str) -> Key:
    """Letters and numbers, less case, accents, separators and leading zeros.

    >>> spelling("Città-01") == spelling("CITTA 1") != spelling("citta 10")
    True
    """
    key: list[str] = []
    for token in _TOKEN.findall(_folded(name)):
        if token.isdecimal():
            key.append("".join(str(int(digit)) for digit in token).lstrip("0") or "0")
        elif key and not key[-1].isdecimal():
            key[-1] += token
        else:
            key.append(token)
    return tuple(key)


def has_letters(key: Key) -> bool:
    """A bare number says less than a name: recorders and GPS units both count from 1."""
    return not all(map(str.isdecimal, key))


def spellings_within(name: str) -> list[Key]:
    """Those of each run of whole words, the longest first.

    >>> spellings_within("S1b_day")
    [('s', '1', 'bday'), ('s', '1', 'b'), ('day',)]
    """
    words = _WORD.findall(_folded(name))[:_MOST_WORDS]
    sizes = range(len(words), 0, -1)
    runs = (words[at : at + size] for size in sizes for at in range(len(words) - size + 1))
    return [spelling(" ".join(run)) for run in runs]


def number_of(name: str) -> Number | None:
    """A letter that clings to the number belongs to it, and a date does not.

    >>> [number_of(name) for name in ("st-01", "P12b_20240501_1030", "church")]
    [Number(prefix='st', key=('1',)), Number(prefix='p', key=('12', 'b')), None]
    """
    text = _STAMP.sub(" ", _folded(name))
    numbers = re.findall(r"\d+(?:[^\W\d_](?![^\W_])|bis|ter)?", text)
    if not numbers:
        return None
    first = spelling(text)[0]
    return Number("" if first.isdecimal() else first, spelling(" ".join(numbers)))


def _folded(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name[:200].casefold())
    return "".join(char for char in letters if not unicodedata.combining(char))
