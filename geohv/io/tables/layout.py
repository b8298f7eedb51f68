"""Finds the header and the data among titles, comments, units and totals."""

import re
from collections import Counter
from pathlib import Path

from geohv.errors import InputError
from geohv.io.tables.cells import Cells, Raw, as_text, check_size
from geohv.io.tables.headings import interpret, words
from geohv.io.tables.quantities import ALL_UNITS
from geohv.io.tables.vocabulary import DURATION_UNITS_S

#: A line's number and its cells.
Line = tuple[int, list[Raw]]

HEADER_SEARCH_ROWS = 200

_COMMENT = re.compile(r"#(?!N/A|REF!|VALUE!|DIV/0!|NAME\?)|//|%\s")
_NUMERIC = re.compile(r"[-+]?[\d.,]*\d")
_TIME_FORM = re.compile(r"(dd|mm|yy|hh|ss|gg|jj|aa){2,}(utc|gmt)?|utc|gmt")
_TOTALS = {
    *("total", "totals", "grandtotal", "subtotal", "totale", "jumlah", "mean", "average"),
    *("median", "promedio", "moyenne", "ratarata", "stdev", "standarddeviation"),
}
#: These may also be a station's code.
_SHORT_TOTALS = {"sum", "min", "max", "minimum", "maximum", "std", "count", "media"}


def find_header(lines: list[Line], names: list[str]) -> tuple[int, int]:
    """The index of the header among `lines`, and how many of its names are known."""
    head = lines[:HEADER_SEARCH_ROWS]
    if not head:
        return 0, 0
    given = {"".join(words(name)) for name in names} - {""}
    known = [_known_names(cells, given) for _, cells in head]
    # A comment may list the columns; it is the header only if no plain line would do.
    index = max(
        range(len(head)), key=lambda n: (known[n] >= 2 and not is_comment(head[n][1]), known[n])
    )
    if known[index] >= 2:
        return index, known[index]
    plain = [n for n, (_, cells) in enumerate(head) if not is_comment(cells)] or [0]
    usual = Counter(_filled(head[n][1]) for n in plain).most_common(1)[0][0]
    index = next(n for n in plain if _filled(head[n][1]) >= usual)
    return index, known[index]


def lay_out(name: str, folder: Path, lines: list[Line], names: list[str]) -> Cells:
    """The table among the non-empty `lines` of a file or sheet."""
    if not lines:
        raise InputError(f"{name} is empty. It needs a header, and a row for each station.")
    index, known = find_header(lines, names)
    number, first = lines[index]
    check_size(name, len(lines) - index - 1, len(first))
    if not known and _numbers(first) >= _filled(first) / 2:
        raise InputError(
            f"{name} has no header: row {number} already holds numbers. Add a first row that "
            "names the columns, such as id,lon,lat,f0."
        )
    header = [re.sub(r"\s+", " ", as_text(cell) or "") for cell in first]
    header[0] = header[0].lstrip("# ") or header[0]
    if index and _filled(above := lines[index - 1][1]) > 1 and not is_comment(above):
        # A name in a cell that is merged over two rows sits in the upper one.
        upper = [as_text(cell) or "" for cell in above] + [""] * len(header)
        header = [own or other for own, other in zip(header, upper, strict=False)]
    body = lines[index + 1 :]
    if body and _continues_header(header, body[0][1]):
        header = _joined(header, body.pop(0)[1])
    body, skipped = _data_lines(body, first, header)
    width = len(header)
    rows = [cells[:width] + [None] * (width - len(cells)) for _, cells in body]
    return Cells(name, folder, header, rows, [number for number, _ in body], passed_over=skipped)


def row_notes(cells: Cells) -> list[str]:
    """What to tell of rows that were passed over, or that end early."""
    notes = []
    skipped = [n for n, row in cells.passed_over.items() if _numbers(row) or not is_comment(row)]
    if skipped:
        listed = ", ".join(map(str, skipped[:10])) + (" and more" if len(skipped) > 10 else "")
        notes.append(
            f"{cells.name}: rows that look like comments or totals were passed over: {listed}."
        )
    if cells.short:
        notes.append(
            f"{cells.place(cells.short[0])}: there are fewer cells than in the header "
            f"({len(cells.short)} such rows). The last ones were taken as empty."
        )
    return notes


def _known_names(cells: list[Raw], given: set[str]) -> int:
    if _numbers(cells) > _filled(cells) / 2:
        return 0
    texts = [cell for cell in cells if isinstance(cell, str) and len(cell) < 80]
    found = {text if "".join(words(text)) in given else interpret(text).role for text in texts}
    return len(found - {None})


def _continues_header(header: list[str], cells: list[Raw]) -> bool:
    """A row of units, or the lower row of a header in two."""
    texts = [as_text(cell) or "" for cell in cells if cell is not None]
    if _numbers(cells) or is_comment(cells):
        return False
    # S or M under `id` is a station.
    under = (c for c, title in zip(cells, header, strict=False) if interpret(title).role != "id")
    units = [_is_unit(as_text(cell) or "") for cell in under]
    if sum(units) > sum(bool(words(text)) for text in texts) / 2:
        return True
    return len(texts) > 1 and all(interpret(text).rank <= 1 for text in texts)


def _is_unit(text: str) -> bool:
    """Or the form of a time, such as hh:mm."""
    name = "".join(words(text))
    return name in ALL_UNITS or name in DURATION_UNITS_S or bool(_TIME_FORM.fullmatch(name))


def _joined(header: list[str], cells: list[Raw]) -> list[str]:
    joined = list(header)
    for index, cell in enumerate(cells[: len(header)]):
        if (text := as_text(cell)) and words(text) and text != header[index]:
            is_unit = _is_unit(text) and interpret(header[index]).role
            is_name = interpret(text).role and not is_unit
            joined[index] = text if is_name else f"{header[index]} ({text.strip('()[]')})".strip()
    return joined


def _data_lines(
    body: list[Line], first: list[Raw], header: list[str]
) -> tuple[list[Line], dict[int, list[Raw]]]:
    # Where every row starts with #, that is how the stations are numbered.
    full = [cells for _, cells in body if _filled(cells) > 1]
    hashed = bool(full) and all(is_comment(cells) for cells in full)
    roles = [interpret(text).role for text in header]
    kept, skipped = [], {}
    for number, cells in body:
        texts = [cell for cell in cells if cell is not None]
        if is_comment(cells) and not (hashed and len(texts) > 1):
            skipped[number] = cells
        elif cells == first or all(re.fullmatch(r"[-=_+:|` ]+", str(text)) for text in texts):
            continue
        elif _is_summary(cells, roles) or _is_remark(cells, roles):
            skipped[number] = cells
        else:
            kept.append((number, cells))
    return kept, skipped


def _is_summary(cells: list[Raw], roles: list[str | None]) -> bool:
    index, label = next((n, cell) for n, cell in enumerate(cells) if cell is not None)
    word = re.sub(r"[\W_]", "", label.lower()) if isinstance(label, str) else ""
    if word not in _TOTALS and word not in _SHORT_TOTALS:
        return False
    if word in _TOTALS and roles[index : index + 1] == ["id"]:
        return True
    # Otherwise the word may be a code or a remark, and a position or a recording shows a station.
    own = [c for c, role in zip(cells, roles, strict=False) if role in ("lon", "x", "file")]
    return all(cell is None or cell == label for cell in own)


def _is_remark(cells: list[Raw], roles: list[str | None]) -> bool:
    """A sentence alone on its line. A lone name or file is a station with nothing else."""
    if _filled(cells) > 1 or len(roles) < 3:
        return False
    index, text = next((n, cell) for n, cell in enumerate(cells) if cell is not None)
    role = roles[index] if index < len(roles) else None
    return role != "file" and (role != "id" or len(str(text).split()) > 2 or ":" in str(text))


def is_comment(cells: list[Raw]) -> bool:
    """Whether a line begins with a mark for comments."""
    first = cells[0]
    if first == "#":  # The heading of a column of row numbers.
        return _filled(cells) == 1
    return isinstance(first, str) and _COMMENT.match(first) is not None


def _filled(cells: list[Raw]) -> int:
    return len(cells) - cells.count(None)


def _numbers(cells: list[Raw]) -> int:
    return sum(
        isinstance(cell, int | float) or (isinstance(cell, str) and bool(_NUMERIC.fullmatch(cell)))
        for cell in cells
    )
