"""Join recordings to waypoints or to the rows of a log. Between two fits it chooses neither."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from geohv.io.field.clocks import ASK_FOR_ZONE, OFFSETS_S, Span, fitting_offsets, which_fit
from geohv.io.field.labels import Key, Number, has_letters, number_of, spelling, spellings_within
from geohv.io.field.timing import Timetable
from geohv.io.recordings.selection import listed

#: How a pair was found, as the column `matched` says it.
NAME, FOLDER, CODE, NUMBER, TIME = "name", "folder", "station code", "number", "time"


@dataclass(frozen=True)
class Recorded:
    """What a recording can be known by."""

    #: Under `NAME`, `FOLDER` and `CODE`.
    names: Mapping[str, Sequence[str]]
    span_s: Span | None = None


@dataclass(frozen=True)
class Mark:
    """A waypoint, or a row of a log. One that stands in several files has several names."""

    names: Sequence[str]
    times_s: Sequence[float] = ()
    unzoned: bool = False

    @property
    def label(self) -> str:
        """For messages."""
        return next(iter(self.names), "")


@dataclass
class Matching:
    """Everything is by the index of the recording."""

    #: Its mark, and how that was found.
    pairs: dict[int, tuple[int, str]] = field(default_factory=dict)
    #: A sentence on why it has no mark, or on what speaks against the one that it has.
    doubts: dict[int, str] = field(default_factory=dict)
    #: How far the marks' clock was found to be ahead.
    offset_s: float = 0.0


def match(
    recordings: Sequence[Recorded],
    marks: Sequence[Mark],
    *,
    by_number: bool = True,
    trust_zones: bool = False,
) -> Matching:
    """By name, folder or station code; else by number; else by time, which also checks the rest.

    GPS units may call their local time UTC, so a stated zone is checked unless `trust_zones`.
    """
    found = Matching()
    _by_name(recordings, marks, found)
    if by_number:
        _by_number(recordings, marks, found)
    _by_time(recordings, marks, found, trust_zones)
    return found


def _by_name(recordings: Sequence[Recorded], marks: Sequence[Mark], found: Matching) -> None:
    spelled: dict[Key, set[int]] = defaultdict(set)
    for index, each in enumerate(marks):
        for key in filter(has_letters, map(spelling, each.names)):
            spelled[key].add(index)

    def whole(name: str) -> set[int]:
        fits = spelled.get(spelling(name), set())
        return {index for index in fits if name in marks[index].names} or fits

    def within(name: str) -> set[int]:
        keys = [key for key in spellings_within(name) if key in spelled]
        # "Ponte 2" outranks "Ponte", but S1_S2 is neither S1 nor S2.
        longest = [k for k in keys if not any(o != k and set(k) <= set(o) for o in keys)]
        return {index for key in longest for index in spelled[key]}

    steps: list[tuple[str, Callable[[str], set[int]]]] = [
        (NAME, whole), (FOLDER, whole), (NAME, within), (FOLDER, within), (CODE, whole),
    ]  # fmt: skip
    for how, fitting in steps:
        taken = {mark for mark, _ in found.pairs.values()}
        fits = {
            index: set().union(*map(fitting, recording.names.get(how, ())))
            for index, recording in enumerate(recordings)
            if index not in found.pairs and index not in found.doubts
        }
        single = {index: min(own) for index, own in fits.items() if len(own) == 1}
        claims = Counter([*single.values(), *taken])
        # Repeats share a site's name. But where few marks are named so, it is an instrument's.
        repeats = 2 * len(claims) >= min(len(marks), len(recordings)) and len(claims) > 1
        for index, mark in single.items():
            if claims[mark] == 1 or ((how != CODE or mark not in taken) and repeats):
                found.pairs[index] = mark, how
        for index, own in fits.items():
            if len(own) > 1:
                found.doubts[index] = _several(f"Its {how} fits", marks, sorted(own))


def _by_number(recordings: Sequence[Recorded], marks: Sequence[Mark], found: Matching) -> None:
    taken = {mark for mark, _ in found.pairs.values()}
    theirs = [list(filter(None, map(number_of, mark.names))) for mark in marks]
    free = _by_key((index, own) for index, own in enumerate(theirs) if index not in taken)
    left = [i for i in range(len(recordings)) if i not in found.pairs and i not in found.doubts]
    fits: dict[int, set[int]] = defaultdict(set)

    def alone(how: str) -> bool:
        """Whether one pair is enough. A lone HV01 among many marks is an instrument's number."""
        return len(marks) == 1 or (how != CODE and not _is_named_by_code(recordings[0]))

    for how in (NAME, FOLDER, CODE):
        ours = [list(filter(None, map(number_of, r.names.get(how, ())))) for r in recordings]
        # Letters that both sides use are part of the name: A3 is not B3 where there is an A2.
        shared = _prefixes(ours) & _prefixes(theirs)
        pairs: dict[int, set[int]] = {}
        numbered = _by_key((index, ours[index]) for index in left)
        for key, own in numbered.items():
            index, rivals = min(own), free.get(key, set())
            sides = _prefixes([ours[index]]), _prefixes(theirs[mark] for mark in rivals)
            if len(own) == 1 and rivals and not (all(sides) and shared & (sides[0] ^ sides[1])):
                pairs[index] = rivals
        # A few numbers in common are chance.
        agreeing = len(pairs) + len(taken)
        if 2 * agreeing > min(len(recordings), len(marks)) and (agreeing > 1 or alone(how)):
            if pairs and not fits and (step := _out_of_step(numbered, free)):
                why = f"The numbers on the two sides are {step} apart throughout, so none was used."
                found.doubts |= dict.fromkeys(left, why)
                return
            for index, rivals in pairs.items():
                if how != CODE or index not in fits:
                    fits[index] |= rivals
    claims = Counter(mark for own in fits.values() for mark in own)
    for index, own in fits.items():
        if len(own) > 1:
            found.doubts[index] = _several("Its number fits", marks, sorted(own))
        elif claims[min(own)] == 1:
            found.pairs[index] = min(own), NUMBER


def _out_of_step(ours: Iterable[Key], theirs: Iterable[Key]) -> int:
    """By how much one count runs ahead of the other, if that pairs them all; else 0.

    A GPS counts on from its last waypoint, so 2, 3, 4 may well be sites 1, 2, 3.
    """
    first, second = (
        sorted(int(key[0]) for key in keys if len(key) == 1 and key[0].isdecimal())
        for keys in (ours, theirs)
    )
    steps = {b - a for a, b in zip(first, second, strict=False)}
    return abs(min(steps)) if len(first) == len(second) > 1 and len(steps) == 1 else 0


def _is_named_by_code(recording: Recorded) -> bool:
    codes, names = recording.names.get(CODE, ()), recording.names.get(NAME, ())
    return any(code in name for code in codes for name in names)


def _by_key(numbers: Iterable[tuple[int, list[Number]]]) -> dict[Key, set[int]]:
    indices = defaultdict(set)
    for index, own in numbers:
        for number in own:
            indices[number.key].add(index)
    return indices


def _prefixes(numbers: Iterable[list[Number]]) -> set[str]:
    return {number.prefix for own in numbers for number in own} - {""}


def _by_time(
    recordings: Sequence[Recorded], marks: Sequence[Mark], found: Matching, trust_zones: bool
) -> None:
    table = Timetable([each.span_s for each in recordings], [mark.times_s for mark in marks])
    if not table.possible:
        return
    unzoned = any(mark.unzoned and mark.times_s for mark in marks)
    offsets_s = [0.0] if trust_zones and not unzoned else _offsets(table, found, unzoned)
    # Zones a quarter of an hour apart often make the same pairs, and then there is no doubt.
    if len(offsets_s) > 1 and _all_alike(table.settle(table.links(s)) for s in offsets_s):
        offsets_s = [min(offsets_s, key=lambda offset_s: sum(table.links(offset_s).values()))]
    if len(offsets_s) != 1:
        why = f"Its time cannot be matched: {which_fit(offsets_s)}."
        for index in range(len(recordings)):
            if index not in found.pairs and recordings[index].span_s:
                found.doubts.setdefault(index, f"{why} {ASK_FOR_ZONE}" if offsets_s else why)
        return
    found.offset_s = offsets_s[0]
    links = table.links(found.offset_s)
    torn = set()
    for index, mark in table.settle(links)[0].items():
        named, how = found.pairs.get(index, (mark, TIME))
        if named != mark and (index, named) not in links:
            found.doubts[index] = (
                f"Its {how} fits {marks[named].label}, but its time fits {marks[mark].label}."
            )
            if how == NUMBER:
                del found.pairs[index]
                torn.add(index)
    taken = {mark for mark, _ in found.pairs.values()}
    pairs, doubts = table.settle(
        {key: s for key, s in links.items() if key[0] not in found.pairs and key[1] not in taken}
    )
    for index, mark in pairs.items():
        if index not in torn:
            found.pairs[index] = mark, TIME
            found.doubts.pop(index, None)
    for index, own in doubts.items():
        shared = f"Its time fits {marks[own[0]].label}, but so does another recording's."
        found.doubts[index] = _several("Its time fits", marks, own) if own[1:] else shared


def _offsets(table: Timetable, found: Matching, unzoned: bool) -> list[float]:
    """Those that the times allow; of several, those that also suit the pairs already made."""
    counts = {offset_s: table.count(offset_s) for offset_s in OFFSETS_S}
    best = max(counts.values())
    if not unzoned and (counts[0] == best or best < 2):
        return [0.0]
    offsets_s = fitting_offsets(counts, table.possible)
    if not unzoned and 2 * counts[0] >= best:  # Too near to overrule what the file states.
        offsets_s = list(dict.fromkeys([0.0, *offsets_s]))
    if len(offsets_s) > 1 and found.pairs:
        made = {(index, mark) for index, (mark, _) in found.pairs.items()}
        votes = {offset_s: len(made & table.links(offset_s).keys()) for offset_s in offsets_s}
        return fitting_offsets(votes, len(made)) or offsets_s
    return offsets_s


def _all_alike(outcomes: Iterator[object]) -> bool:
    first = next(outcomes)
    return all(outcome == first for outcome in outcomes)


def _several(opening: str, marks: Sequence[Mark], indices: Sequence[int]) -> str:
    labels = [marks[index].label for index in indices]
    names = listed(labels) if len(set(labels)) > 1 else f"{len(labels)} that are called {labels[0]}"
    return f"{opening} {names}, and none was chosen."
