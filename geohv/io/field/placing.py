"""Give rows their positions, from their recordings' headers or from waypoints."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import hypot

from pyproj import CRS

from geohv.errors import Warn
from geohv.io.crs import WGS84
from geohv.io.field.logs import tell_offset
from geohv.io.field.matcher import NAME, TIME, Mark, Recorded, match
from geohv.io.field.sheets import Sheet, converted
from geohv.io.recordings.segments import Header
from geohv.io.recordings.selection import listed
from geohv.io.rows import Row

HEADER, STATIONXML = "header", "StationXML"
_METRES_PER_DEGREE = 111_195.0
#: Copies of one waypoint in two files differ by their rounding, and no more.
_SAME_POINT_M = 1.0


@dataclass(frozen=True)
class Waypoint:
    """One point, under all the names and times that the files give it."""

    rows: tuple[Row, ...]
    sheet: Sheet
    mark: Mark


def with_header(row: Row, header: Header, crs: CRS, how: str) -> Row:
    """Only a row with no position looks at its header: a GPS height must not displace the DEM."""
    found = converted(replace(row, x=header.lon, y=header.lat), WGS84, crs)
    if row.x is not None or found.x is None:
        return row
    elevation_m = header.elevation_m if row.elevation_m is None else row.elevation_m
    return _also(replace(found, elevation_m=elevation_m), how)


def sharing_a_position(rows: Sequence[Row]) -> list[list[int]]:
    """Groups of rows whose headers give the very same position, as no two fixes do.

    A station's repeats may, unless no row has any other.
    """
    at = defaultdict(list)
    for index, row in enumerate(rows):
        if row.x is not None and row.matched.endswith((HEADER, STATIONXML)):
            at[row.x, row.y].append(index)
    return [
        indices
        for indices in at.values()
        if len({rows[i].id for i in indices}) > 1 or len(indices) > len(at) == 1
    ]


def with_stale_positions_told(rows: Sequence[Row], warn: Warn) -> list[Row]:
    """A recorder keeps its last position until it has a new fix, or is given one."""
    rows = list(rows)
    for indices in sharing_a_position(rows):
        if len(ids := dict.fromkeys(rows[index].id for index in indices)) > 1:
            note = (
                f"{listed(ids)} share one position in their headers or StationXML, which may be "
                "stale. Add the waypoints to the folder, or correct the table of `geohv init`."
            )
            warn(note)
            for index in indices:
                rows[index] = replace(rows[index], notes=(*rows[index].notes, note))
    return rows


def waypoints_in(sheets: Sequence[Sheet], crs: CRS) -> list[Waypoint]:
    """Crews often bring the same points in several files."""
    cell = _SAME_POINT_M / (_METRES_PER_DEGREE if crs.is_geographic else 1)
    points: list[tuple[Sheet, list[Row]]] = []
    near: dict[tuple[int, int], list[int]] = defaultdict(list)
    for sheet in sheets:
        earlier = len(points)
        for row in (converted(row, sheet.table.crs, crs) for row in sheet.table.rows):
            if row.x is None or row.y is None:
                continue
            i, j = round(row.x / cell), round(row.y / cell)
            around = (
                n for a in (-1, 0, 1) for b in (-1, 0, 1) for n in near.get((i + a, j + b), ())
            )
            twin = next(
                (n for n in around if n < earlier and _apart(points[n][1][0], row) < cell), None
            )
            if twin is None:
                near[i, j].append(len(points))
                points.append((sheet, []))
            points[-1 if twin is None else twin][1].append(
                replace(row, id="") if sheet.table.numbered else row
            )
    return [Waypoint(tuple(rows), sheet, _mark(rows)) for sheet, rows in points]


def place_by_waypoints(
    rows: Sequence[Row],
    known: Sequence[Recorded],
    points: Sequence[Waypoint],
    trust_zones: bool,
    warn: Warn,
) -> tuple[list[Row], list[Sheet]]:
    """The rows, placed where they had no position or a stale one, and the sheets that served."""
    by_number = not all(point.sheet.is_layer for point in points)
    found = match(known, [p.mark for p in points], by_number=by_number, trust_zones=trust_zones)
    stale = {index for indices in sharing_a_position(rows) for index in indices}
    marks_of = defaultdict(set)
    for index, (mark, _) in found.pairs.items():
        marks_of[rows[index].id].add(mark)
    placed, joins = list(rows), []
    for index, row in enumerate(rows):
        if row.x is not None and index not in stale:
            continue
        if index in found.doubts:
            row = placed[index] = replace(row, notes=(*row.notes, found.doubts[index]))
        if index in found.pairs:
            mark, how = found.pairs[index]
            point, first = points[mark], points[mark].rows[0]
            joins.append((point, how, row.id))
            name = point.mark.label if len(marks_of[row.id]) > 1 else ""
            kept = row.matched.removesuffix(HEADER).removesuffix(STATIONXML).rstrip("; ")
            elevation_m = first.elevation_m if row.elevation_m is None else row.elevation_m
            row = replace(row, id=name or row.id, x=first.x, y=first.y, elevation_m=elevation_m)
            how = f"{point.sheet.path.name} by {how}" + f" ({point.mark.label})" * bool(first.id)
            placed[index] = _also(replace(row, matched=kept), how)
    _tell(joins, found.offset_s, warn)
    used = list({id(point.sheet): point.sheet for point, *_ in joins}.values())
    taken = {mark for mark, _ in found.pairs.values()}
    spare = defaultdict(list)
    for mark, point in enumerate(points):
        if mark not in taken and (not point.sheet.is_layer or any(point.sheet is s for s in used)):
            spare[point.sheet.path.name].append(point.mark.label)
    for name, labels in spare.items():
        warn(f"{name}: no recording was matched to {listed(labels)}.")
    for index in [index for index in found.doubts if placed[index].x is None][:1]:
        warn(f"{rows[index].id} was matched to no waypoint. {found.doubts[index]}")
    return placed, used


def known_as(row: Row, recorded: Recorded | None = None) -> Recorded:
    """What a row can be matched by: its own id and times, and the names of its files."""
    names = dict(recorded.names) if recorded else {}
    span_s = recorded.span_s if recorded else None
    if row.start and row.end and not row.unzoned:
        span_s = row.start.timestamp(), row.end.timestamp()
    return Recorded({**names, NAME: [row.id]}, span_s)


def _tell(joins: Sequence[tuple[Waypoint, str, str]], offset_s: float, warn: Warn) -> None:
    counts = Counter((point.sheet.path.name, how) for point, how, _ in joins)
    for (name, how), count in counts.items():
        point, _, row = next(j for j in joins if (j[0].sheet.path.name, j[1]) == (name, how))
        warn(
            f"{name}: {count} position(s) were joined to recordings by {how}, such as "
            f"{point.mark.label or point.rows[0].place} to {row}. `geohv init` lists all."
        )
        if how == TIME:
            tell_offset(name, offset_s, warn)


def _also(row: Row, how: str) -> Row:
    return replace(row, matched="; ".join(filter(None, (row.matched, how))))


def _apart(one: Row, other: Row) -> float:
    return hypot((one.x or 0) - (other.x or 0), (one.y or 0) - (other.y or 0))


def _mark(rows: Sequence[Row]) -> Mark:
    timed = [row for row in rows if row.start]
    # Where one copy states its zone, the other's clock does not matter.
    timed = [row for row in timed if not row.unzoned] or timed
    times_s = [row.start.timestamp() for row in timed if row.start]
    return Mark([row.id for row in rows if row.id], times_s, any(row.unzoned for row in timed))
