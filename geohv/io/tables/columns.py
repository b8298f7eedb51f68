"""Which of the table's columns is which of ours. Doubt becomes a question, never a guess."""

import re
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from itertools import islice

from geohv.errors import InputError, SettingsError, Warn
from geohv.io.tables import vocabulary
from geohv.io.tables.cells import Cells, as_text
from geohv.io.tables.headings import DOUBTFUL, OWN, QUALIFIED, SHORT, id_rank, interpret, words
from geohv.io.tables.numbers import is_not_available, says_no_peak
from geohv.io.tables.quantities import QUANTITIES

ROLES = ("id", *vocabulary.SURE, "date", "timezone")

_MEANINGS = {
    "thickness": "the measured thickness of the sediments",
    "vs30": "a measured Vs30",
    "elevation": "the elevation of the ground",
    "f0": "the frequency of the peak",
    "f0_error": "the standard deviation of f0",
}
#: A column that holds only these, under a name like "frequency", is the recorder's rate.
_SAMPLING_RATES_HZ = {50, 64, 100, 125, 128, 200, 250, 256, 500, 512, 1000, 1024}
#: Cells that are enough to tell a column of numbers from one of words.
_JUDGED_CELLS = 200
_NUMBER_OR_DATE = re.compile(r"[-+\d.,/: ]+")
_STARTS_AS_NUMBER = re.compile(r"[\s~<>≈+\-−–(]*(?:[NSEWO]|L[SU]|B[TB])?\s*[.,]?\d")


def how_to_set(role: str, heading: str = "NAME") -> str:
    """The two ways to name a column, for messages."""
    option = f"columns.{role}={heading}"
    option = option if re.fullmatch(r"[\w.=]+", option) else f'"{option}"'
    return f'{role} = "{heading}" under [columns], or --set {option}'


class Columns:
    """Finds columns on demand, so that doubt about one that is not needed stops nothing."""

    def __init__(
        self, cells: Cells, given: Mapping[str, str], expect: Collection[str], warn: Warn
    ) -> None:
        self.cells = cells
        #: The columns that have been read as ours. The rest are carried through.
        self.used: set[int] = set()
        #: The answers of `find` so far.
        self.found: dict[str, int | None] = {}
        self.names = _distinct(cells.header)
        self._expect, self._warn = expect, warn
        self._headings = [interpret(name) for name in cells.header]
        #: From [columns]; None where the user says that there is no such column.
        self.given = {_role(role): self._given(role, name) for role, name in given.items()}

    def find(self, role: str) -> int | None:
        """The index of the column, which then counts as used."""
        index = self.choose(role)
        self.found[role] = index
        if index is not None:
            self.used.add(index)
        return index

    def candidates(self, role: str, worst: int = SHORT) -> list[int]:
        """The columns that could be `role`, surest first. Empty columns do not compete."""
        if role in self.given:
            return [index for index in [self.given[role]] if index is not None]
        found = [
            index
            for index, heading in enumerate(self._headings)
            if heading.role == role
            and heading.rank <= worst
            and index not in self.given.values()
            and self._suits(index, role)
        ]
        filled = [index for index in found if self.is_filled(index)]
        if role == "f0":
            filled = [index for index in filled if not self.holds_rates(index)] or filled
        return sorted(filled or found[:1], key=lambda index: self._headings[index].rank)

    def named(self, name: str) -> int | None:
        """The column of this name; failing that, the only one that is spelled nearly so."""
        for spelling in (str, str.casefold, lambda text: "".join(words(text))):
            found = [n for n, own in enumerate(self.names) if spelling(own) == spelling(name)]
            if len(found) == 1 and spelling(name):
                return found[0]
        return None

    def is_filled(self, index: int) -> bool:
        return any(row[index] is not None for row in self.cells.rows)

    def holds_rates(self, index: int) -> bool:
        """Whether every value is a usual sampling rate, and the title does not say f0."""
        texts = {as_text(cell) or "" for cell in self.cells.column(index)} - {""}
        bare = {re.sub(r"(?i)([.,]0{1,2})? ?(hz|sps)?$", "", text) for text in texts}
        named = {"f0", "fo"} & set(words(self.names[index]))
        return bool(bare) and not named and bare <= set(map(str, _SAMPLING_RATES_HZ))

    def listing(self) -> str:
        """The table's columns, for messages."""
        shown = [name[:40] for name in self.cells.header if name]
        return ", ".join(shown[:40]) + (" and more" if len(shown) > 40 else "")

    def _question(self, role: str, indices: list[int]) -> InputError:
        """The error for several columns that could all be `role`."""
        names = [self.names[index] for index in indices]
        return InputError(
            f"{self.cells.name}: the columns {', '.join(names[:-1])} and {names[-1]} could each "
            f"be {role}. Say which, for example with {how_to_set(role, names[0])}."
        )

    def _given(self, role: str, name: str) -> int | None:
        if not name.strip():
            return None
        index = self.named(name.strip())
        if index is None:
            plausible = [own for at, own in enumerate(self.names) if self._could_be(at, role)]
            near = get_close_matches(name, plausible, n=1)
            hint = f"Did you mean {near[0]}? " if near else ""
            raise InputError(
                f"{self.cells.name} has no column {name}, which [columns] names as {role}. {hint}"
                f"Its columns are: {self.listing()}."
            )
        return index

    def _could_be(self, index: int, role: str) -> bool:
        """Whether a column is worth suggesting."""
        heading = self._headings[index]
        if heading.role not in (None, role) and heading.rank < QUALIFIED:
            return False
        return self._suits(index, role) and not (role == "f0" and self.holds_rates(index))

    def _suits(self, index: int, role: str) -> bool:
        """A column of words is no quantity, unless it bears our own name."""
        if role not in QUANTITIES or self._headings[index].rank == OWN:
            return True
        filled = (row[index] for row in self.cells.rows if not is_not_available(row[index]))
        cells = list(islice(filled, _JUDGED_CELLS))
        numbers = sum(
            bool(_STARTS_AS_NUMBER.match(cell)) or says_no_peak(cell)
            if isinstance(cell, str)
            else type(cell) in (int, float)
            for cell in cells
        )
        if self._headings[index].rank >= QUALIFIED:
            return numbers > len(cells) / 2
        return numbers > 0 or not cells or role in ("azimuth", "orientation")

    def choose(self, role: str) -> int | None:
        """The likeliest column, or a question. It does not yet count as used."""
        if role in self.given:
            return self.given[role]
        if role == "id":
            return self._choose_id()
        found = self.candidates(role, DOUBTFUL)
        if not found:
            return None
        first = self._headings[found[0]]
        rivals = [index for index in found if self._headings[index].rank == first.rank]
        if role in ("f0", "t0") and first.rank < SHORT:
            # Everything rests on f0, so a surer name alone does not settle it.
            rivals = [index for index in found if self._headings[index].rank < SHORT]
            bare = [index for index in rivals if self._headings[index].bare]
            if len(bare) == 1 and len(rivals) > 1 and first.rank == OWN:
                others = ", ".join(self.names[index] for index in rivals if index not in bare)
                self._tell(role, bare[0], f", and not {others}")
                return bare[0]
        if first.rank == DOUBTFUL and role not in self._expect:
            name = self.names[found[0]]
            self._warn(
                f"{self.cells.name}: the column {name} may be {_MEANINGS[role]}, or something "
                f"else. It was not used; to use it, give {how_to_set(role, name)}."
            )
            return None
        if any(self.cells.column(index) != self.cells.column(rivals[0]) for index in rivals[1:]):
            raise self._question(role, sorted(rivals))
        plain_enough = role in ("x", "y") or (role == "elevation" and not first.bare)
        if first.rank >= QUALIFIED and not plain_enough:
            self._tell(role, rivals[0])
        return rivals[0]

    def _tell(self, role: str, index: int, aside: str = "") -> None:
        self._warn(
            f"{self.cells.name}: the column {self.names[index]} is read as {role}{aside}. "
            f"`{role}` under [columns] settles it."
        )

    def _choose_id(self) -> int | None:
        """A wrong choice only names the stations oddly, so the likeliest column is taken."""
        ranks = {
            index: rank
            for index, name in enumerate(self.cells.header)
            if self._headings[index].role == "id"
            and (rank := id_rank(name)) is not None
            and self.is_filled(index)
            and index not in self.given.values()
        }
        repeats_expected = bool(self.candidates("event"))

        def merit(index: int) -> tuple[bool, bool, bool, int]:
            # A column `site` with the town's name in every row names no station.
            few = len(set(self.cells.column(index))) < len(self.cells.rows) / 2
            is_counter = ranks[index] >= len(vocabulary.ID_WORDS)
            return ranks[index] > 0, is_counter, few and not repeats_expected, ranks[index]

        if ranks:
            return min(ranks, key=merit)
        # Tables begin with their names, whatever the column is called.
        first = self.cells.column(0) if self.names else []
        texts = {
            cell for cell in first if isinstance(cell, str) and not _NUMBER_OR_DATE.fullmatch(cell)
        }
        free = (
            bool(first) and self._headings[0].role in (None, "a0") and 0 not in self.given.values()
        )
        return 0 if free and 0 not in self.used and len(texts) > len(first) / 2 else None


def _role(name: str) -> str:
    if name.lower() not in ROLES:
        near = interpret(name).role
        hint = [near] if near in ROLES else get_close_matches(name.lower(), ROLES, n=1)
        raise SettingsError(
            f"columns.{name} is not a column of geohv. "
            + (f"Did you mean columns.{hint[0]}? " if hint else "")
            + f'Write ours = "theirs", where ours is one of {", ".join(ROLES)}.'
        )
    return name.lower()


def _distinct(header: list[str]) -> list[str]:
    """A name for every column, and no name twice."""
    names: list[str] = []
    for number, heading in enumerate(header, 1):
        name, repeat = heading or f"column_{number}", 1
        while name in names:
            repeat += 1
            name = f"{heading or 'column'} ({repeat})"
        names.append(name)
    return names
