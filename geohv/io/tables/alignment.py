"""Text whose columns are lined up with blanks, so that a cell may be empty or hold a space."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise

from geohv.io.tables.headings import SURE, interpret

Span = tuple[int, int]

_WORD = re.compile(r'"[^"]*"|[^ ]+')
_PHRASE = re.compile(r"[^ ]+(?: [^ ]+)*")
_UNDERLINE = re.compile(r" *[-=_]+(?: +[-=_]+)+ *")
#: Rows that are enough to find the columns.
_JUDGED_ROWS = 500
_LONGEST_LINE = 4_000


def cut_aligned(header: str, rows: Sequence[str]) -> list[list[str] | None] | None:
    """The titles and then each row's cells, or None if the lines are not aligned.

    Cells may be set left, right or on the decimal point. A row that is out of line is None.

    >>> cut_aligned("name       f0  a0", ["Old mill        4", "Well      1.5   3"])
    [['name', 'f0', 'a0'], ['Old mill', '', '4'], ['Well', '1.5', '3']]
    """
    if not rows or max(map(len, (header, *rows))) > _LONGEST_LINE:
        return None
    found = _cut(header, rows)
    # On the screen a Chinese character takes two places, but not every program counts it so.
    if not all(map(str.isascii, (header, *rows))):
        wide = _cut(_as_shown(header), [_as_shown(row) for row in rows])
        if wide and (not found or wide.count(None) < found.count(None)):
            return wide
    return found


def _cut(header: str, rows: Sequence[str]) -> list[list[str] | None] | None:
    underline = next(filter(_UNDERLINE.fullmatch, rows[:2]), None)
    judged = [row for row in rows[:_JUDGED_ROWS] if row != underline]
    cuts = _cuts(underline or header, judged, ruled=underline is not None)
    spans = list(pairwise([0, *cuts, _LONGEST_LINE * 2]))
    edges = Counter(edge for line in (header, *judged) for edge in _edges(line, spans))
    lines = [_cells(line, spans, edges) for line in rows]
    in_line = sum(cells is not None for cells in lines)
    titles = [_text(header[start:end]) for start, end in spans]
    if not cuts or in_line < len(rows) / 2 or any(map(_is_several, titles)):
        return None
    # A long name pushes the rest of its row along, and the wide gaps still part its cells.
    phrases = ([_text(cell) for cell in _PHRASE.findall(row)] for row in rows)
    return [
        titles,
        *(
            cells or (own if len(own) == len(spans) else None)
            for cells, own in zip(lines, phrases, strict=True)
        ),
    ]


def _cuts(header: str, rows: Sequence[str], ruled: bool) -> list[int]:
    """For each gap between two titles, the place in it that the rows leave clearest."""
    inked = Counter(
        at for row in rows for word in _WORD.finditer(row) for at in range(*word.span())
    )
    titles = [word.span() for word in _WORD.finditer(header)]
    if not titles:
        return []
    gaps = [(before[1], after[0]) for before, after in pairwise(titles)]
    gutters = {gap: _gutter(gap, inked) for gap in gaps}
    widths = [end - start for gap, (start, end) in gutters.items() if gap[1] - gap[0] > 1]
    roomy = min(widths, default=1) > 1
    cuts = [
        gutters[gap][0]
        for gap in gaps
        if ruled or gap[1] - gap[0] > 1 or _parts_columns(header, gap[0], rows, inked, roomy)
    ]
    if titles[0][0] > 2:  # Row numbers with no title, as data frames are printed.
        start, end = _gutter((1, titles[0][0]), inked)
        if end - start > 1 and not inked[start] and all(row[:start].strip() for row in rows):
            cuts.insert(0, start)
    return cuts


def _gutter(gap: Span, inked: Counter[int]) -> Span:
    """The clearest run in a gap; then the widest, and then one that touches a title."""
    runs = [(count, list(run)) for count, run in groupby(range(*gap), inked.__getitem__)]
    _, best = min(
        runs or [(0, [gap[0]])],
        key=lambda run: (run[0], -len(run[1]), run[1][-1] != gap[1] - 1, run[1][0] != gap[0]),
    )
    return best[0], best[-1] + 1


def _parts_columns(
    header: str, at: int, rows: Sequence[str], inked: Counter[int], roomy: bool
) -> bool:
    """Whether a single space in the header lies between two titles, and not inside one.

    In a `roomy` table the other columns are at least two blanks apart.
    """
    phrase = next(found for found in _PHRASE.finditer(header) if found.end() > at)
    before, after = header[:at].split()[-1], header[at:].split()[0]
    if after[0] in "([" or interpret(phrase[0]).rank <= SURE:
        return False
    if _is_several(f"{before} {after}"):
        return True
    both_filled = all(
        any(inked[place] for place in side)
        for side in (range(at - len(before), at), range(at + 1, at + 1 + len(after)))
    )
    return inked[at] <= len(rows) / 5 and (both_filled or not roomy)


def _is_several(title: str) -> bool:
    """Whether the words name different columns of ours, as in "lon lat"."""
    roles = {found.role for found in map(interpret, title.split()) if found.rank <= SURE}
    return len(roles) > 1 and interpret(title).rank > SURE


def _edges(line: str, spans: Sequence[Span]) -> list[int]:
    """Where each cell starts and, as a negative number, where it ends."""
    cells = ((start, line[start:end]) for start, end in spans)
    return [
        edge
        for start, cell in cells
        if cell.strip(" ")
        for edge in (start + len(cell) - len(cell.lstrip(" ")), -start - len(cell.rstrip(" ")))
    ]


def _cells(line: str, spans: Sequence[Span], edges: Counter[int]) -> list[str] | None:
    """None if a word runs over two columns, or if several only happen to fall into one."""
    if any(line[start : start + 1].strip(" ") for start, _ in spans[1:]):
        return None
    cells = [line[start:end].strip(" ") for start, end in spans]
    if any(len(_WORD.findall(cell)) > 1 for cell in cells[:-1]):
        own = _edges(line, spans)
        shared = [edges[a] > 1 or edges[b] > 1 for a, b in zip(own[::2], own[1::2], strict=True)]
        loose = shared.count(False) > len(shared) / 3
        if loose or any(len(_PHRASE.findall(cell)) > 1 for cell in cells[:-1]):
            return None
    elif "" in cells and len(_WORD.findall(line)) == len(cells) and "  " not in line.strip():
        return None
    return [_text(cell) for cell in cells]


def _text(cell: str) -> str:
    text = cell.replace("\0", "").strip(" ")
    return text[1:-1] if re.fullmatch('"[^"]*"', text) else text


def _as_shown(line: str) -> str:
    return "".join(c + "\0" * (unicodedata.east_asian_width(c) in "WF") for c in line)
