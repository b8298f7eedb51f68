"""Join the rows of a log to recordings: those that they name, or those that fit them."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import pairwise
from pathlib import Path

from geohv.errors import GeohvError, Warn
from geohv.io.field.clocks import Span, zone_name
from geohv.io.field.cutting import (
    Cut,
    Pool,
    cut_row,
    find_cuts,
    has_span,
    length_s,
    until_the_next,
    usual_step_s,
)
from geohv.io.field.labels import spelling
from geohv.io.field.matcher import TIME, Mark, match
from geohv.io.field.parting import parts_of
from geohv.io.field.sessions import Session, file_cell, groups_in
from geohv.io.field.sheets import GPS_SUFFIXES
from geohv.io.recordings.axes import parse_components
from geohv.io.recordings.finding import find_files, format_or_fault
from geohv.io.recordings.inventory import Inventory
from geohv.io.recordings.selection import listed
from geohv.io.rows import Row

#: A recording over this many times a row's length holds more than that row.
_ROOMY = 2.0
_SNUG = 1.1
_UNTIMED = "Other rows take their parts of its files. Give it a `start` and an `end` too."


def cut_named_files(rows: Sequence[Row], folder: Path, name: str, warn: Warn) -> list[Row]:
    """Rows that name their files, cut to their times. `name` is the log's."""
    # An earthquake's record has times of its own, and needs the noise before them.
    rows = [replace(row, end=None) if row.event else row for row in rows]
    if not any(row.file and (row.start or row.open_times or row.time_fault) for row in rows):
        return rows
    files = _NamedFiles(folder)
    shared = set()
    for indices in _sharing(rows, files):
        own = [rows[index] for index in indices]
        differ = len({(row.start, row.open_times) for row in own}) > 1
        if differ and not own[0].event and files.pool(own[0]).span_s:
            shared.update(indices)
            for index, row in zip(indices, until_the_next(own), strict=True):
                fault = None if has_span(row) else row.time_fault or _UNTIMED
                rows[index] = replace(row, file_fault=fault)
    timed = [i for i, row in enumerate(rows) if has_span(row) and files.pool(row).span_s]
    cuts, offset_s = find_cuts([rows[i] for i in timed], [files.pool(rows[i]) for i in timed])
    tell_offset(name, offset_s, warn)
    for index, cut in zip(timed, cuts, strict=True):
        (session,) = files.pool(rows[index]).sessions
        rows[index] = _taking(rows[index], session, cut, alone=index not in shared)
    return rows


def join_log(
    rows: Sequence[Row], sessions: Sequence[Session], home: Path, name: str, warn: Warn
) -> tuple[list[Row], list[Session]]:
    """Rows that name no file, each with the files that fit it; and the sessions left over."""
    # A log's time is a start, but a waypoint may have been marked on leaving.
    is_log = Path(name).suffix.lower() not in GPS_SUFFIXES
    rows = until_the_next(rows) if is_log and _ran_on(rows, sessions) else list(rows)
    joining = _Joining(rows, sessions, name, warn)
    # Where a log has times, numbers count last: an instrument's 01 is not site 1.
    timed = any(map(has_span, rows)) and any(session.runs for session in sessions)
    joining.by_matcher(by_number=not timed)
    if timed:
        joining.by_span()
        joining.by_matcher(by_number=True)
    return joining.rows(home), joining.left_over()


def tell_offset(name: str, offset_s: float, warn: Warn) -> None:
    """Say which clock was found."""
    if offset_s:
        warn(
            f"{name}: its times were read as {zone_name(offset_s)}, the only zone in which they "
            "fit the recordings."
        )


def session_row(session: Session, home: Path, row: Row | None = None) -> Row:
    """A session as a row of its own, or as the files of a log's row."""
    cell = file_cell(session.paths, home)
    row = row or Row(place=cell.partition(";")[0], id=session.id)
    row = cut_row(row, session.cut_s) if session.cut_s else row
    components = " ".join(dict.fromkeys(filter(None, (session.components, row.components))))
    paths = (*session.paths, *session.stationxml)
    return replace(row, file=cell, paths=paths, components=components or None)


class _NamedFiles:
    """Row after row names the same day files, which are found and looked into only once."""

    def __init__(self, folder: Path) -> None:
        self._find = cache(lambda cell: tuple(find_files(cell, folder)))
        self._peek = cache(lambda path: groups_in(path, format_or_fault(path), Inventory()))
        self._pool = cache(self._new_pool)

    def paths(self, row: Row) -> tuple[Path, ...]:
        with suppress(GeohvError):  # Its analysis will fail too, and say why.
            return self._find(row.file) if row.file else ()
        return ()

    def pool(self, row: Row) -> Pool:
        return self._pool(self.paths(row), row.components)

    def _new_pool(self, paths: tuple[Path, ...], components: str | None) -> Pool:
        groups = [group for path in paths for group in self._peek(path)]
        chosen = ""
        with suppress(GeohvError):
            chosen = parse_components(components, {g.header.station or "" for g in groups}).station
        own = (g for g in groups if chosen in ("", (g.header.station or "").upper()))
        return Pool([Session("", paths, runs=tuple(run for group in own for run in group.runs))])


def _sharing(rows: Sequence[Row], files: _NamedFiles) -> list[list[int]]:
    """Groups of rows that are linked by naming the same sensor in the same file."""
    group_of: dict[tuple[Path, str | None, str | None], int] = {}
    groups: dict[int, list[int]] = {}
    leader = list(range(len(rows)))
    for index, row in enumerate(rows):
        keys = [(path, row.components, row.event) for path in files.paths(row)]
        met = sorted({leader[group_of[key]] for key in keys if key in group_of}) or [index]
        joining = [index, *(member for other in met[1:] for member in groups.pop(other))]
        groups.setdefault(met[0], []).extend(joining)
        for member in joining:
            leader[member] = met[0]
        group_of |= dict.fromkeys(keys, index)
    return [sorted(group) for group in groups.values() if len(group) > 1]


def _taking(row: Row, session: Session, cut: Cut, *, alone: bool) -> Row:
    """A file that is the row's `alone` is read whole if its clock is false or does not matter."""
    if alone and (cut.misses or (not cut.span_s and not _is_roomy(session, row))):
        note = "Its `start` and `end` do not fit the recorder's clock, so its file was read whole."
        return replace(row, end=None, notes=(*row.notes, *[note] * _is_roomy(session, row)))
    if not cut.span_s:
        return replace(row, file_fault=cut.fault)
    # A file that is no longer than its row holds nothing else, however the two clocks differ.
    span_s = (
        session.span_s if alone and not _is_roomy(session, row, _SNUG) else None
    ) or cut.span_s
    return replace(cut_row(row, span_s), paths=session.between(*span_s).paths)


def _is_roomy(session: Session, row: Row, times: float = _ROOMY) -> bool:
    return sum(end_s - start_s for start_s, end_s in session.stretches_s) > times * length_s(row)


def _ran_on(rows: Sequence[Row], sessions: Sequence[Session]) -> bool:
    """Whether one instrument was left running from row to row."""
    lengths_s = [end_s - start_s for each in sessions for start_s, end_s in each.stretches_s]
    timed = sum(bool(row.start or row.open_times) for row in rows)
    alone = len({session.header.station for session in sessions}) == 1
    return alone and timed > len(lengths_s) and max(lengths_s, default=0) > usual_step_s(rows)


class _Joining:
    """A log's rows as they find their sessions."""

    def __init__(self, rows: list[Row], sessions: Sequence[Session], name: str, warn: Warn) -> None:
        self._rows, self._name, self._warn = rows, name, warn
        self._free = list(sessions)
        self._found: dict[int, list[tuple[Session, str]]] = defaultdict(list)
        self._cuts: dict[int, Cut] = {}
        self._doubts: dict[Session, str] = {}

    def by_matcher(self, *, by_number: bool) -> None:
        """Rows that have no session yet take whole ones."""
        left = [index for index in range(len(self._rows)) if index not in self._found]
        marks = [_mark(self._rows[index]) for index in left]
        parts = parts_of(self._free, marks, trust_zones=True, by_number=by_number)
        found = match([p.recorded for p in parts], marks, trust_zones=True, by_number=by_number)
        if any(how == TIME for _, how in found.pairs.values()):
            tell_offset(self._name, found.offset_s, self._warn)
        self._free = []
        for at, part in enumerate(parts):
            mark, how = found.pairs.get(at, (None, ""))
            if at in found.doubts:
                self._doubts[part] = found.doubts[at]
            if mark is None or (
                left[mark] in self._cuts and _is_roomy(part, self._rows[left[mark]])
            ):
                self._free.append(part)
            else:
                self._found[left[mark]].append((part, how))
                self._cuts.pop(left[mark], None)

    def by_span(self) -> None:
        """Rows with a start and an end are cut from their own sessions, or from free ones."""
        # A file that is named after its first site may run on to the next.
        roomy = (s for i, own in self._found.items() for s, _ in own if self._runs_on(s, i))
        everything, free = Pool([*self._free, *roomy]), self._free
        named = defaultdict(list)
        for session in free:
            for name in {session.header.station, session.stem, *session.site} - {None, ""}:
                named[spelling(name or "")].append(session)
        pool_named = cache(lambda key: Pool(named[key]))
        pools = {}
        for index, row in enumerate(self._rows):
            # Any cell may say which instrument stood there, or name its file.
            keys = [spelling(cell) for cell in row.extra.values() if isinstance(cell, str)]
            key = next((key for key in keys if key in named), None)
            own = [session for session, _ in self._found.get(index, ())]
            pool = Pool(own) if own else pool_named(key) if key else everything
            if has_span(row) and pool.span_s:
                pools[index] = pool
        cuts, offset_s = find_cuts([self._rows[index] for index in pools], list(pools.values()))
        tell_offset(self._name, offset_s, self._warn)
        used: set[Session] = set()
        for (index, pool), cut in zip(pools.items(), cuts, strict=True):
            self._cuts[index] = cut
            if index in self._found or not cut.span_s:
                continue
            during = pool.during(cut.span_s)
            if _at_once(during, cut.span_s):
                self._cuts[index] = Cut(
                    fault=f"{listed(s.id for s in during)} all ran at its time. Name its own in a "
                    "column `instrument`, or in `file`."
                )
            else:
                self._found[index] = [(_as_one(during), TIME)]
                self._cuts[index] = replace(cut, misses=False)
                used.update(during)
        self._free = [session for session in free if session not in used]

    def _runs_on(self, session: Session, index: int) -> bool:
        return has_span(self._rows[index]) and _is_roomy(session, self._rows[index])

    def rows(self, home: Path) -> list[Row]:
        """A row that has several sessions is repeated."""
        rows = []
        for index, row in enumerate(self._rows):
            cut = self._cuts.get(index)
            own = self._found.get(index, [])
            if not own:
                fault = cut.fault if cut else row.time_fault
                rows.append(replace(row, file_fault=fault or "No recording was found for it."))
            if cut and cut.span_s and not cut.misses:
                self._free += [s for s, _ in own if not s.between(*cut.span_s).paths]
                own = [(s, how) for s, how in own if s.between(*cut.span_s).paths]
            for session, how in own:
                notes = (*row.notes, *filter(None, [self._doubts.get(session)]))
                whole = replace(row, start=None, end=None) if session.runs else row
                taken = _taking(row, session, cut, alone=True) if cut else whole
                part = replace(session, paths=taken.paths, cut_s=None) if taken.paths else session
                taken = replace(taken, matched=f"{self._name} by {how}")
                taken = replace(taken, notes=tuple(dict.fromkeys(notes + taken.notes)))
                rows.append(session_row(part, home, taken))
        return rows

    def left_over(self) -> list[Session]:
        """The sessions that no row took. The first doubt about one is told."""
        for session in [each for each in self._free if each in self._doubts][:1]:
            self._warn(f"{self._name}, recording {session.id}: {self._doubts[session]}")
        return self._free


def _mark(row: Row) -> Mark:
    times_s = [row.start.timestamp()] if row.start and not row.end else []
    return Mark([row.id], times_s, row.unzoned)


def _at_once(sessions: Sequence[Session], span_s: Span) -> bool:
    spans_s = sorted(filter(None, (session.between(*span_s).span_s for session in sessions)))
    overlap = any(later[0] < earlier[1] - 1 for earlier, later in pairwise(spans_s))
    return overlap or len({(session.header.station, session.site) for session in sessions}) > 1


def _as_one(sessions: Sequence[Session]) -> Session:
    """One sensor's files on either side of an outage."""
    paths = tuple(dict.fromkeys(path for session in sessions for path in session.paths))
    return replace(sessions[0], paths=paths, runs=tuple(r for each in sessions for r in each.runs))
