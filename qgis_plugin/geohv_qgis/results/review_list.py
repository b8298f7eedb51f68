"""A result folder's measurements in the order of review, with what belongs to each."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from ..errors import PluginError
from .folder import Curve, ResultFolder, Row, position_of
from .picks import Pick, PicksFile

_NEIGHBOURS = 3
_NONE = Pick()
#: The engine takes frequencies within this factor for one peak.
_SAME_PEAK = 1.15


def _grouped(rows: Iterable[Row], key: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return groups


class ReviewList:
    """The first `listed` of `measurements` are to be reviewed, the least sure first."""

    def __init__(self, folder: Path) -> None:
        self.results = results = ResultFolder(folder)
        self.stations = {station["id"]: station for station in results.rows("stations")}
        rows = results.rows("measurements")
        if not rows or not results.record.get("picks_file"):
            raise PluginError(f"{results.title} has no H/V measurements that take picks.")
        self.picks = PicksFile(results, rows)
        self.repeats = _grouped(rows, "id")
        self.peaks = _grouped(results.rows("peaks"), "measurement")
        self.axes = _grouped(results.rows("arrows"), "measurement")
        self.positions = {
            name: xy for name, station in self.stations.items() if (xy := position_of(station))
        }
        doubtful = sorted(filter(self.reason, rows), key=self._confidence)
        self.listed = len(doubtful)
        self.measurements = [*doubtful, *(row for row in rows if not self.reason(row))]
        self.index = {row["measurement"]: i for i, row in enumerate(self.measurements)}

    def _doubted(self, measurement: Row) -> Row:
        """Its station, if the doubt lies between the repeats and in none of them."""
        own = any(row.get("review") for row in self.repeats[measurement["id"]])
        aside = measurement["status"] == "failed" or measurement.get("exclude")
        return measurement if own or aside else self.stations[measurement["id"]]

    def _confidence(self, measurement: Row) -> float:
        return self._doubted(measurement).get("f0_confidence") or 0.0

    def reason(self, measurement: Row) -> str:
        """Why a person should look; empty if nobody need."""
        if "review" in measurement:
            return str(self._doubted(measurement)["review_reason"] or "")
        # Older folders have only flags, among which the user's own picks are no reason.
        flags = f"{measurement['flags'] or ''},{self.stations[measurement['id']]['flags'] or ''}"
        words = ["failed" if measurement["status"] == "failed" else "", *flags.split(",")]
        return ", ".join(dict.fromkeys(w.strip() for w in words if w.strip() not in ("", "manual")))

    def after(self, here: int, step: int, *, everything: bool = False) -> int:
        """The next or the previous on the list, going round. With no list, that of them all."""
        count = len(self.measurements) if everything or not self.listed else self.listed
        if here >= count:
            return 0 if step > 0 else count - 1
        return (here + step) % count

    def unanswered(self, picks: dict[str, Pick]) -> list[int]:
        """The places on the list that the user has yet to settle."""

        def is_answered(measurement: Row) -> bool:
            if picks.get(measurement["measurement"], _NONE).is_answer:
                return True
            # Between repeats that disagree, to choose one is to answer for all.
            rivals = (
                [] if self._doubted(measurement) is measurement else self.repeats[measurement["id"]]
            )
            said = (picks.get(rival["measurement"], _NONE) for rival in rivals)
            return any(pick.is_answer and not pick.exclude for pick in said)

        return [i for i, row in enumerate(self.measurements[: self.listed]) if not is_answered(row)]

    def curve_of(self, station: str) -> Curve | None:
        """That of the repeat whose f0 is nearest to the station's."""
        f0_hz = self.stations[station]["f0_hz"] or 0

        def distance(row: Row) -> tuple[bool, float]:
            return bool(row.get("exclude")), abs((row["f0_hz"] or 0) - f0_hz)

        repeats = sorted(self.repeats[station], key=distance)
        return next(filter(None, (self.results.curve(m["measurement"]) for m in repeats)), None)

    def distance_m(self, first: str, second: str) -> float | None:
        """Between two stations, if both have a position."""
        ends = self.positions.get(first), self.positions.get(second)
        return math.dist(ends[0], ends[1]) if ends[0] and ends[1] else None

    def neighbours(self, station: str) -> list[str]:
        """The nearest other stations that were analysed from a file."""
        if (here := self.positions.get(station)) is None:
            return []
        others = (
            name
            for name in self.positions
            if name != station
            and any(m["file"] and m["status"] != "failed" for m in self.repeats[name])
        )
        return heapq.nsmallest(_NEIGHBOURS, others, lambda n: math.dist(here, self.positions[n]))

    def accepted_but_changed(self, before: ReviewList) -> list[str]:
        """Accepted measurements to which this run gives another peak than the user saw."""
        changed = []
        for name, pick in self.picks.all().items():
            if not pick.accepted or pick.f0_hz or pick.no_peak or name not in before.index:
                continue
            low, high = sorted(s.measurements[s.index[name]]["f0_hz"] or 0 for s in (self, before))
            if high > _SAME_PEAK * low and not (pick.fmin_hz or pick.fmax_hz):
                changed.append(name)
        return changed
