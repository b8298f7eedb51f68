"""Which column of a picks file is which. Titles are understood as in station tables."""

from geohv.errors import InputError, Warn
from geohv.io.tables import vocabulary
from geohv.io.tables.cells import Cells
from geohv.io.tables.headings import OWN, SURE, Heading, id_rank, interpret, words
from geohv.io.tables.quantities import QUANTITIES

_SHARED = ("id", "file", "f0", "t0", "exclude")
_UNITS = {"in", *QUANTITIES["f0"].factors, *vocabulary.DURATION_UNITS_S}


def pick_titles() -> list[str]:
    """Titles that show the header of a picks file, beyond those of station tables."""
    return [title for titles in vocabulary.PICKS.values() for title in titles]


def find_pick_columns(cells: Cells, warn: Warn) -> dict[str, list[int]]:
    """For each of our names, the columns that bear it, surest first. The others are told.

    "name" stands for any title of a station but `id`. Beside a measurement it may be a person's.
    """
    headings = [_heading(title) for title in cells.header]
    found: dict[str, list[int]] = {}
    for index in sorted(range(len(headings)), key=lambda index: headings[index].rank):
        if (role := headings[index].role) and headings[index].bare:
            found.setdefault(role, []).append(index)
    if "name" in found:
        found["name"] = [min(found["name"], key=lambda index: id_rank(cells.header[index]) or 0)]
    if not {"measurement", "id", "name"} & found.keys():
        raise InputError(
            f"{cells.name}: the header needs a column `measurement` or `id`. It has "
            f"{', '.join(cells.header)[:200]}."
        )
    # Beside a plain f0, a column such as f0_old is the user's own.
    loose = [index for index, heading in enumerate(headings) if heading.role in ("f0", "t0")]
    if loose and not {"f0", "t0"} & found.keys():
        titles = " and ".join(cells.header[index] for index in loose)
        if len(loose) > 1:
            raise InputError(f"{cells.name}: {titles} could each be your pick. Title one `f0`.")
        role = str(headings[loose[0]].role)
        found[role] = loose
        warn(f"{cells.name}: the column {titles} is read as your pick of {role}.")
    if unused := _unused(cells, found):
        warn(
            f"{cells.name}: geohv does not know the column {', '.join(unused)[:200]}, and did not "
            "use it. It knows measurement, id, file, f0, fmin, fmax, drop, restore, no_peak, "
            "exclude, accepted and note."
        )
    return found


def _heading(title: str) -> Heading:
    parts = words(title)
    while len(parts) > 1 and parts[-1] in _UNITS and "".join(parts) not in pick_titles():
        parts.pop()
    name = "".join(parts)
    for role, titles in vocabulary.PICKS.items():
        if name in titles:
            return Heading(role, OWN if name == role.replace("_", "") else SURE, bare=True)
    found = interpret(title)
    if found.role == "id":
        return Heading("id" if name == "id" else "name", SURE, bare=True)
    if found.role not in _SHARED:
        return Heading()
    return Heading(found.role, found.rank, found.bare and found.rank <= SURE)


def _unused(cells: Cells, found: dict[str, list[int]]) -> list[str]:
    used = {index for indices in found.values() for index in indices}
    return [
        title or f"number {index + 1}"
        for index, title in enumerate(cells.header)
        if index not in used and (title or any(cells.column(index)))
    ]
