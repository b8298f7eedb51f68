"""Columns that say yes or no."""

from geohv.io.tables.cells import Raw, as_text
from geohv.io.tables.headings import words
from geohv.io.tables.numbers import is_not_available
from geohv.io.tables.reader import Reader
from geohv.io.tables.results import own_column
from geohv.io.tables.vocabulary import NO, YES


def read_reference(reader: Reader) -> list[bool]:
    """A column of that name may as well cite the literature; it is then carried through."""
    found = reader.columns.candidates("reference")
    answers = [yes_or_no(cell) for cell in reader.cells.column(found[0])] if found else []
    if "reference" not in reader.columns.given and answers.count(None) > answers.count(True):
        return [False] * reader.count
    return _marks(reader, "reference", unclear=False)


def read_exclude(reader: Reader) -> list[bool]:
    """Any remark in the column excludes its row, as does an earlier run's verdict on a result."""
    marks = _marks(reader, "exclude", unclear=True)
    verdicts = zip(own_column(reader, "status"), own_column(reader, "mapped"), strict=True)
    for row, (status, mapped) in enumerate(verdicts):
        if status in ("ok", "no-peak") and yes_or_no(mapped) is False and not marks[row]:
            marks[row] = True
            reader.notes[row].append("The earlier run kept this station off the surfaces.")
    return marks


def read_review(reader: Reader) -> list[str]:
    """Why an earlier run asked for review. Its doubt holds, since the curve is not at hand."""
    asked = zip(own_column(reader, "review"), own_column(reader, "review_reason"), strict=True)
    return [
        (as_text(reason) or "The earlier run asked for review.") if yes_or_no(review) else ""
        for review, reason in asked
    ]


def _marks(reader: Reader, role: str, unclear: bool) -> list[bool]:
    index = reader.columns.find(role)
    if index is None:
        return [False] * reader.count
    marks = []
    for row, cell in enumerate(reader.cells.column(index)):
        answer = yes_or_no(cell)
        if answer is None:
            reader.notes[row].append(
                f'{reader.columns.names[index]} "{str(cell)[:60]}" is neither yes nor no; it was '
                f"taken as {'yes' if unclear else 'no'}."
            )
        marks.append(unclear if answer is None else answer)
    return marks


def yes_or_no(cell: Raw) -> bool | None:
    """What a cell answers. An empty one says no, and None stands for any other remark."""
    text = as_text(cell) or ""
    if text in ("✓", "✔", "☑", "✅", "✔️", "√", "*", "+"):
        return True
    word = "".join(words(text.removesuffix(".0").removesuffix(",0")))
    return True if word in YES else False if word in NO or is_not_available(cell) else None
