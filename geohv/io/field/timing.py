"""Pair recordings with the waypoints that were marked during them, or within minutes."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import inf

from geohv.io.field.clocks import Span

#: A waypoint is marked on arriving or on leaving, and setting up takes up to this long.
REACH_S = 600.0
#: One waypoint is clearly nearer than another if it is twice as near, and by this much more.
_MARGIN_S = 60.0
#: A recording among more waypoints than this is not told by time, and they are not all listed.
_CROWD = 20

#: Seconds between a recording and a mark, by the indices of the two.
Links = dict[tuple[int, int], float]


class Timetable:
    """When each recording ran, and when each mark was made."""

    def __init__(self, spans_s: Sequence[Span | None], times_s: Sequence[Sequence[float]]) -> None:
        self._spans_s = {index: span_s for index, span_s in enumerate(spans_s) if span_s}
        self._marks = sorted((time_s, mark) for mark, own in enumerate(times_s) for time_s in own)
        self._times_s = [time_s for time_s, _ in self._marks]
        self._at_once = _overlapping(self._spans_s)
        #: The most pairs that there can be.
        self.possible = min(len(self._spans_s), sum(map(bool, times_s)))

    def links(self, offset_s: float) -> Links:
        """All that are within reach of each other, if the marks' clock is this far ahead."""
        links: Links = {}
        for index, (start_s, end_s) in self._spans_s.items():
            first = bisect_left(self._times_s, start_s + offset_s - REACH_S)
            last = bisect_right(self._times_s, end_s + offset_s + REACH_S)
            for time_s, mark in self._marks[first : min(last, first + _CROWD)]:
                apart_s = max(start_s + offset_s - time_s, time_s - end_s - offset_s, 0.0)
                apart_s *= last - first <= _CROWD
                links[index, mark] = min(apart_s, links.get((index, mark), inf))
        return links

    def count(self, offset_s: float) -> int:
        """How many pairs an offset could make."""
        links = self.links(offset_s)
        return min(len({index for index, _ in links}), len({mark for _, mark in links}))

    def settle(self, links: Links) -> tuple[dict[int, int], dict[int, list[int]]]:
        """The mark of each recording that can have only one, and the marks of those in doubt."""
        pairs: dict[int, int] = {}
        doubts: dict[int, list[int]] = {}
        for group in _connected(self._likely(links)):
            if found := _only_pairing(group):
                pairs |= found
            else:
                doubts |= {index: sorted(marks) for index, marks in group.items()}
        return pairs, doubts

    def _likely(self, links: Links) -> dict[int, set[int]]:
        """Nearness says nothing where several recorders run: each is set up during the others."""
        of_recording: dict[int, float] = defaultdict(lambda: inf)
        of_mark: dict[int, float] = defaultdict(lambda: inf)
        for (index, mark), apart_s in links.items():
            of_recording[index] = min(of_recording[index], apart_s)
            of_mark[mark] = min(of_mark[mark], apart_s)
        likely = defaultdict(set)
        for (index, mark), apart_s in links.items():
            best_s = min(of_recording[index], of_mark[mark])
            if index in self._at_once or apart_s <= 2 * best_s + _MARGIN_S * bool(best_s):
                likely[index].add(mark)
        return likely


def _overlapping(spans_s: dict[int, Span]) -> set[int]:
    found: set[int] = set()
    longest, until_s = -1, -inf
    for index in sorted(spans_s, key=spans_s.__getitem__):
        if spans_s[index][0] < until_s - 1:
            found |= {index, longest}
        if spans_s[index][1] > until_s:
            longest, until_s = index, spans_s[index][1]
    return found


def _connected(marks: dict[int, set[int]]) -> Iterator[dict[int, set[int]]]:
    """Groups of recordings that compete for the same marks."""
    claims = _claims(marks)
    left = dict(marks)
    while left:
        group, waiting = {}, [next(iter(left))]
        while waiting:
            if (index := waiting.pop()) in left:
                group[index] = left.pop(index)
                waiting += (other for mark in group[index] for other in claims.pop(mark, ()))
        yield group


def _only_pairing(marks: dict[int, set[int]]) -> dict[int, int] | None:
    """The one way to pair them all, if there is just one. A missing or stray mark leaves none."""
    claims = _claims(marks)
    if len(claims) != len(marks):
        return None
    left = {index: set(own) for index, own in marks.items()}
    forced = [index for index, own in left.items() if len(own) == 1]
    pairs = {}
    while forced:
        index = forced.pop()
        if not left[index]:
            return None
        pairs[index] = mark = left[index].pop()
        for other in claims[mark] - pairs.keys():
            left[other].discard(mark)
            forced += [other] * (len(left[other]) == 1)
    return pairs if len(pairs) == len(marks) else None


def _claims(marks: dict[int, set[int]]) -> dict[int, set[int]]:
    claims = defaultdict(set)
    for index, own in marks.items():
        for mark in own:
            claims[mark].add(index)
    return claims
