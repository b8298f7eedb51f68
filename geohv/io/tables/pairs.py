"""Both coordinates in one cell, which become two columns like any others."""

import re
from collections.abc import Iterator
from dataclasses import replace

from geohv.io.tables import vocabulary
from geohv.io.tables.angles import axis_of, hemisphere_of, parse_degrees
from geohv.io.tables.cells import Cells, Raw
from geohv.io.tables.headings import interpret, words
from geohv.io.tables.numbers import UnusableError, is_not_available

Pair = tuple[str, str]

_OTHER = {"lon": "lat", "lat": "lon", "x": "y", "y": "x"}
_BY_LETTER, _BY_DIRECTION = {"x": "X", "y": "Y"}, {"x": "easting", "y": "northing"}
_LONGEST_CELL = 80
_JUDGED_CELLS = 50
_BREAK = re.compile(r"\s*[,;/]\s*|\s+|(?<=[A-Z])(?=[-\d])|(?<=[\d\"°'″])(?=[A-Z])")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_LENGTH = re.compile(r"[-+]?\d+(?:[.,]\d+)?(?: ?m)?(?: ?[ENS])?")
#: As a handheld GPS shows it.
_UTM = re.compile(r"(\d\d? ?[C-X]) +(\d{6,7}\b.*|\d{6,7}m.*)")


def split_pairs(cells: Cells) -> Cells:
    """With the coordinates added as columns, where the table has them only in one."""
    for index, heading, texts in _columns_of_pairs(cells):
        if zoned := _with_zones(texts):
            return _with_columns(cells, index, ["UTM zone", "easting", "northing"], zoned)
        first = _first_in_title(heading)
        pairs = [_halves(text, in_degrees=first not in ("x", "y")) for text in texts]
        if first := first or _first_by_values(pairs):
            rows = [_in_order(pair, text, first) for pair, text in zip(pairs, texts, strict=True)]
            # Whether X is the easting depends on the grid, so that name is kept.
            names = _BY_LETTER if "x" in _title_words(heading) else _BY_DIRECTION
            titles = [names.get(role, role) for role in (first, _OTHER[first])]
            return _with_columns(cells, index, titles, rows)
    return cells


def question_of_order(cells: Cells) -> str | None:
    """What to ask about a column of pairs that `split_pairs` left alone."""
    for _, heading, _ in _columns_of_pairs(cells):
        return (
            f"{cells.name}: the column {heading} holds both coordinates, but not which is first. "
            'Title it "lat/lon" or "lon/lat", or for a grid "easting/northing".'
        )
    return None


def _columns_of_pairs(cells: Cells) -> Iterator[tuple[int, str, list[str]]]:
    single = {interpret(name).role for name in cells.header if not _first_in_title(name)}
    if cells.points is not None or "wkt" in single or {"lon", "lat"} <= single:
        return
    if {"x", "y"} <= single:
        return
    for index, heading in enumerate(cells.header):
        texts = [_text(cell) for cell in cells.column(index)]
        some = list(filter(None, texts))[:_JUDGED_CELLS]
        titled = _first_in_title(heading) or vocabulary.POSITION & set(words(heading))
        if sum(_is_pair(text, bool(titled)) for text in some) > len(some) / 2:
            yield index, heading, texts


def _text(cell: Raw) -> str:
    return "" if is_not_available(cell) else " ".join(str(cell).strip("()[]").split())


def _is_pair(text: str, titled: bool) -> bool:
    """Under any other title, two numbers may be anything unless letters show what they are."""
    if len(_NUMBER.findall(text.replace(",", " "))) < 2:
        return False
    pair = _halves(text, in_degrees=True)
    if titled:
        return bool(pair or _halves(text, in_degrees=False) or _UTM.fullmatch(text))
    return pair is not None and {axis_of(hemisphere_of(half)) for half in pair} == {"lon", "lat"}


def _first_in_title(heading: str) -> str | None:
    """The first of the two coordinates that a title names.

    >>> [_first_in_title(title) for title in ("Lat, Lon", "LonLat", "UTM (E/N)", "Lat (N)")]
    ['lat', 'lon', 'x', None]
    """
    roles = [role for part in _title_words(heading) if (role := interpret(part).role) in _OTHER]
    in_degrees = [role for role in roles if role in ("lon", "lat")]
    named = list(dict.fromkeys(in_degrees or roles))
    return named[0] if len(named) == 2 else None


def _title_words(heading: str) -> list[str]:
    return words(re.sub(r"(?i)^(lat|lo?ng?|x|y)(lat|lo?ng?|x|y)$", r"\1 \2", heading))[:12]


def _first_by_values(pairs: list[Pair | None]) -> str | None:
    """By the letters of a hemisphere, or by a number that no latitude reaches."""
    known = [pair for pair in pairs if pair]
    firsts = [first for pair in known if (first := _first_by_letters(pair))]
    if len(firsts) > len(known) / 2:
        return max(("lat", "lon"), key=firsts.count)
    sizes = ([abs(_degrees(half) or 0) for half in pair] for pair in known)
    firsts = ["lon" if a > 90 else "lat" for a, b in sizes if min(a, b) <= 90 < max(a, b)]
    return firsts[0] if len(firsts) > len(known) / 2 and len(set(firsts)) == 1 else None


def _first_by_letters(pair: Pair) -> str | None:
    first, second = (axis_of(hemisphere_of(half)) for half in pair)
    return first or (_OTHER[second] if second else None)


def _in_order(pair: Pair | None, text: str, first: str) -> list[Raw]:
    """A cell that is no pair goes whole into the first column, whose reader says what is wrong."""
    if pair is None:
        return [text or None, None]
    return list(pair[::-1] if _first_by_letters(pair) == _OTHER[first] else pair)


def _halves(text: str, *, in_degrees: bool) -> Pair | None:
    """The one way to cut a text into two coordinates of one form.

    >>> [_halves(text, in_degrees=True) for text in ("42,35, 13,4", "N42 21 E13 24", "42,35")]
    [('42,35', '13,4'), ('N42 21', 'E13 24'), None]
    """
    if len(text) > _LONGEST_CELL or re.fullmatch(r"[-+]?\d+,\d+", text):
        return None
    cuts = {(text[: mark.start()], text[mark.end() :]) for mark in _BREAK.finditer(text)}
    valid = [
        pair
        for pair in cuts
        if all(_degrees(h) is not None if in_degrees else _LENGTH.fullmatch(h) for h in pair)
    ]
    if len(valid) > 1:
        valid = [pair for pair in valid if _form(pair[0]) == _form(pair[1])]
    return valid[0] if len(valid) == 1 else None


def _form(half: str) -> tuple[int, bool, bool]:
    return len(_NUMBER.findall(half)), half[0].isalpha(), half[-1].isalpha()


def _degrees(half: str) -> float | None:
    try:
        return parse_degrees(half, axis_of(hemisphere_of(half)) or "lon") if half else None
    except UnusableError:
        return None


def _with_zones(texts: list[str]) -> list[list[Raw]] | None:
    found = [_UTM.fullmatch(text) for text in texts]
    if sum(map(bool, found)) <= sum(map(bool, texts)) / 2:
        return None
    return [
        [match[1], *_in_order(_halves(match[2], in_degrees=False), text, "x")]
        if match
        else [None, text or None, None]
        for match, text in zip(found, texts, strict=True)
    ]


def _with_columns(cells: Cells, index: int, titles: list[str], rows: list[list[Raw]]) -> Cells:
    """In place of the column at `index`."""
    return replace(
        cells,
        header=[*cells.header[:index], *titles, *cells.header[index + 1 :]],
        rows=[
            [*row[:index], *parts, *row[index + 1 :]]
            for row, parts in zip(cells.rows, rows, strict=True)
        ],
    )
