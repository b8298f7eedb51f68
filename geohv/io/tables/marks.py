"""Columns that say yes or no."""

from geohv.io.tables.cells import Raw, as_text
from geohv.io.tables.headings import words
from geohv.io.tables.numbers import is_not_available
from geohv.io.tables.reader import Reader
from geohv.io.tables.results import own_column

_YES = {"yes", "y", "true", "t", "1", "x", "si", "s", "oui", "ya", "vero", "verdadero", "vrai"}
_YES |= {"benar", "ref", "reference", "exclude", "excluded"}
_NO = {"no", "n", "false", "f", "0", "non", "tidak", "falso", "faux", "salah"}


def read_reference(reader: Reader) -> list[bool]:
    """A column of that name may as well cite the literature; it is then carried through."""
    found = reader.columns.candidates("reference")
    answers = [_answer(cell) for cell in reader.cells.column(found[0])] if found else []
    if "reference" not in reader.columns.given and answers.count(None) > answers.count(True):
        return [False] * reader.count
    return _marks(reader, "reference", unclear=False)


def read_exclude(reader: Reader) -> list[bool]:
    """Any remark in the column excludes its row, as does an earlier run's verdict on a result."""
    marks = _marks(reader, "exclude", unclear=True)
    verdicts = zip(own_column(reader, "status"), own_column(reader, "mapped"), strict=True)
    for row, (status, mapped) in enumerate(verdicts):
        if status == "ok" and _answer(mapped) is False and not marks[row]:
            marks[row] = True
            reader.notes[row].append("The earlier run kept this station off the surfaces.")
    return marks


def _marks(reader: Reader, role: str, unclear: bool) -> list[bool]:
    index = reader.columns.find(role)
    if index is None:
        return [False] * reader.count
    marks = []
    for row, cell in enumerate(reader.cells.column(index)):
        answer = _answer(cell)
        if answer is None:
            reader.notes[row].append(
                f'{reader.columns.names[index]} "{str(cell)[:60]}" is neither yes nor no; it was '
                f"taken as {'yes' if unclear else 'no'}."
            )
        marks.append(unclear if answer is None else answer)
    return marks


def _answer(cell: Raw) -> bool | None:
    text = as_text(cell) or ""
    if text in ("✓", "✔", "☑", "*", "+"):
        return True
    word = "".join(words(text.removesuffix(".0").removesuffix(",0")))
    return True if word in _YES else False if word in _NO or is_not_available(cell) else None
