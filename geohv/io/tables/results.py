"""Results from elsewhere: f0 or its period, and geohv's own output read back."""

from dataclasses import replace

from geohv.errors import InputError
from geohv.io.tables.cells import Raw, as_text
from geohv.io.tables.columns import how_to_set
from geohv.io.tables.headings import DOUBTFUL, QUALIFIED, SURE, interpret, words
from geohv.io.tables.numbers import says_no_peak, split_error
from geohv.io.tables.quantities import ANY, QUANTITIES
from geohv.io.tables.reader import Reader

#: f0 × T0 may be this far from 1, beyond the rounding of either to two decimals.
_AGREEMENT = 0.05
_ROUNDING = 0.005

#: A "period" of whole numbers from this up may be the minutes that each recording lasts.
_LEAST_DURATION = 5


def read_f0(reader: Reader, has_files: bool) -> tuple[list[float | None], list[bool]]:
    """Each row's f0 in Hz, and whether it says in words that there is no peak."""
    f0_column, t0_column = _choose(reader, has_files)
    no_peak = [False] * reader.count
    values: dict[str, list[float | None]] = {}
    for role, index in (("f0", f0_column), ("t0", t0_column)):
        if index is None:
            values[role] = [None] * reader.count
            continue
        cells = reader.cells.column(index)
        flat = [says_no_peak(cell) for cell in cells]
        no_peak = [a or b for a, b in zip(no_peak, flat, strict=True)]
        others = [None if said else cell for cell, said in zip(cells, flat, strict=True)]
        values[role] = reader.numbers(role, index, others)
    pairs = list(zip(values["f0"], values["t0"], strict=True))
    if f0_column is not None and t0_column is not None:
        _compare(reader, pairs, [f0_column, t0_column])
    f0_hz = [f0 or (1 / t0 if t0 else None) for f0, t0 in pairs]
    statuses = own_column(reader, "status")
    return f0_hz, [
        f0 is None and (said or status == "no-peak")
        for f0, said, status in zip(f0_hz, no_peak, statuses, strict=True)
    ]


def measured_only(reader: Reader, role: str) -> list[float | None]:
    """`thickness` or `vs30`, without the values that a `..._source` column ascribes to a law."""
    values = unless_all_zero(reader, role, reader.numbers(role))
    index = reader.columns.named(f"{role}_source")
    if index is None:
        return values
    sources = reader.cells.column(index)
    return [None if source == "law" else v for v, source in zip(values, sources, strict=True)]


def unless_all_zero(reader: Reader, role: str, values: list[float | None]) -> list[float | None]:
    """A column of nothing but zeros was never filled in."""
    if values.count(0) < 3 or any(values):
        return values
    reader.warn(f"{reader.cells.name}: {role} is 0 in every row, so it was taken as not given.")
    return [None] * reader.count


def is_own_output(reader: Reader) -> bool:
    """Whether the table is the `stations` of an earlier run."""
    return {"id", "status", "mapped", "f0_hz"} <= set(reader.cells.header)


def own_column(reader: Reader, name: str) -> list[Raw]:
    """A column of an earlier run's `stations`; all None in any other table."""
    if is_own_output(reader) and name in reader.cells.header:
        return reader.cells.column(reader.cells.header.index(name))
    return [None] * reader.count


def read_f0_error(reader: Reader, f0_hz: list[float | None]) -> list[float | None]:
    """In Hz: from its own column, or else from after a ± in the cell of f0 or of its period."""
    if not any(f0_hz):
        return [None] * reader.count
    sources = [
        _error_column(reader, f0_hz),
        *(_typed_errors(reader, r, f0_hz) for r in ("f0", "t0")),
    ]
    return [next((e for e in row if e is not None), None) for row in zip(*sources, strict=True)]


def _typed_errors(reader: Reader, role: str, f0_hz: list[float | None]) -> list[float | None]:
    if (index := reader.columns.found.get(role)) is None:
        return [None] * reader.count
    cells: list[Raw] = [
        split_error(cell)[1] if f0 and isinstance(cell, str) else None
        for cell, f0 in zip(reader.cells.column(index), f0_hz, strict=True)
    ]
    absolute = reader.number_parser(
        index, replace(QUANTITIES[role], low=0), reader.factor(index, role)
    )
    percent = reader.number_parser(index, replace(ANY, low=0, high=1), 0.01)

    def parse(cell: Raw) -> tuple[float, int]:
        """The number, and the power of f0 that turns it into Hz."""
        if str(cell).endswith("%"):
            return percent(str(cell)[:-1].strip()), 1
        return absolute(cell), 2 if role == "t0" else 0

    errors = reader.parsed(index, parse, cells=cells, outcome="that error was left out")
    return [e[0] * f0 ** e[1] if e and f0 else None for e, f0 in zip(errors, f0_hz, strict=True)]


def _error_column(reader: Reader, f0_hz: list[float | None]) -> list[float | None]:
    """It may be a percentage, or from an earlier run in logarithms."""
    if is_own_output(reader) and "f0_sd_ln" in reader.cells.header:
        index, share = reader.cells.header.index("f0_sd_ln"), 1.0
    elif (found := _find_error(reader)) is None:
        return [None] * reader.count
    elif set(words(reader.cells.header[found])) & {"percent", "pct"}:
        index, share = found, 0.01
    else:
        return reader.numbers("f0_error", found)
    relative = reader.parsed(index, reader.number_parser(index, ANY, share))
    return [f0 * r if f0 and r and r > 0 else None for f0, r in zip(f0_hz, relative, strict=True)]


def _find_error(reader: Reader) -> int | None:
    """The deviation of a mere "peak" is that of f0 only where the peak is f0."""
    columns, header = reader.columns, reader.cells.header
    f0 = columns.found.get("f0")
    if (
        f0 is not None
        and interpret(header[f0]).rank == DOUBTFUL
        and not columns.candidates("f0_error")
        and "f0_error" not in columns.given
    ):
        for index, name in enumerate(header):
            rest = [word for word in words(name) if word != words(header[f0])[0]]
            if rest != words(name) and interpret(" ".join(rest)).role == "f0_error":
                columns.used.add(index)
                return index
    return columns.find("f0_error")


def _choose(reader: Reader, has_files: bool) -> tuple[int | None, int | None]:
    columns = reader.columns
    named = [role for role in ("f0", "t0") if columns.given.get(role) is not None]
    if named:
        f0, t0 = (columns.find(role) if role in named else None for role in ("f0", "t0"))
        return f0, t0
    # A bare T or F counts only where nothing else could give f0; beside a file it would be a pick.
    sure = [role for role in ("f0", "t0") if columns.candidates(role, QUALIFIED)]
    if not sure and not has_files:
        sure = [role for role in ("f0", "t0") if columns.candidates(role)]
        sure = sure or ["f0"] * bool(columns.candidates("f0", DOUBTFUL))
    if len(sure) == 2 and columns.candidates("f0", SURE) and not columns.candidates("t0", SURE):
        sure = ["f0"]
    f0, t0 = (columns.find(role) if role in sure else None for role in ("f0", "t0"))
    if f0 is not None and columns.holds_rates(f0):
        name = columns.names[f0]
        raise InputError(
            f"{reader.cells.name}: the column {name} could be f0 or the sampling rate, and looks "
            f"like the rate. If so, give {how_to_set('rate', name)}; if not, title it f0."
        )
    for role, index in (("f0", f0), ("t0", t0)):
        if has_files and index is not None:
            _check_pick(reader, role, index)
    return f0, t0


def _check_pick(reader: Reader, role: str, index: int) -> None:
    """Beside a file the column overrules the analysis, so a mere "frequency" is looked at twice."""
    name = reader.columns.names[index]
    if set(words(name)) & {"f0", "fo", "t0"}:
        return
    texts = {as_text(cell) or "" for cell in reader.cells.column(index)} - {""}
    whole = {int(text) if text.isdecimal() and len(text) < 9 else 0 for text in texts}
    if role == "t0" and min(whole, default=0) >= _LEAST_DURATION:
        raise InputError(
            f"{reader.cells.name}: the column {name} could be the ground's period or the length of "
            f'the recording. If it is the first, give {how_to_set("t0", name)}; if not, t0 = "".'
        )
    if texts and interpret(name).rank <= SURE:
        reader.warn(
            f"{reader.cells.name}: the column {name} is read as your pick of {role}, which wins "
            f'over the files. {role} = "" under [columns] turns that off.'
        )


def _compare(
    reader: Reader, pairs: list[tuple[float | None, float | None]], columns: list[int]
) -> None:
    both = {row: (f0, t0) for row, (f0, t0) in enumerate(pairs) if f0 and t0}
    differing = [
        row
        for row, (f0, t0) in both.items()
        if abs(f0 * t0 - 1) > _AGREEMENT + _ROUNDING * (f0 + t0)
    ]
    if len(differing) > len(both) / 2:
        first, second = (reader.columns.names[index] for index in columns)
        raise InputError(
            f"{reader.cells.name}: the columns {first} and {second} could each give f0, but they "
            f"disagree. Say which with {how_to_set('f0', first)}, or the same for t0."
        )
    for row in differing:
        f0, t0 = both[row]
        reader.notes[row].append(f"f0 {f0:g} Hz and period {t0:g} s disagree; f0 was used.")
