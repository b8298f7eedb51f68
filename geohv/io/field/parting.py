"""Part a session where its stretches prove to be of different sites."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from os.path import commonprefix

from geohv.io.field.clocks import Span
from geohv.io.field.grouping import LONGEST_PAUSE_S
from geohv.io.field.matcher import NAME, Mark, Recorded, match
from geohv.io.field.sessions import Session

#: A recorder goes from one file to the next in less. After more, it has been started anew.
_BREAK_S = 1.0


def parts_of(sessions: Sequence[Session], marks: Sequence[Mark], **how: bool) -> list[Session]:
    """The sessions, each parted at its breaks if the stretches between have marks of their own."""
    stretches = list(map(_stretches, sessions))
    if not marks or all(len(own) == 1 for own in stretches):
        return list(sessions)
    recorded = [Recorded({NAME: [part.stem]}, part.span_s) for own in stretches for part in own]
    pairs, parts, at = match(recorded, marks, **how).pairs, [], 0
    for session, own in zip(sessions, stretches, strict=True):
        taken = {pairs[index][0] for index in range(at, at + len(own)) if index in pairs}
        parts += own if len(taken) > 1 else [session]
        at += len(own)
    return parts


def _stretches(session: Session) -> list[Session]:
    spans_s: list[Span] = []
    files = set()
    for start_s, end_s, path in sorted(session.runs):
        pause_s = LONGEST_PAUSE_S if path in files else _BREAK_S
        if spans_s and start_s <= spans_s[-1][1] + pause_s:
            spans_s[-1] = spans_s[-1][0], max(end_s, spans_s[-1][1])
        else:
            spans_s.append((start_s, end_s))
        files.add(path)
    if len(spans_s) < 2:
        return [session]
    parts = [session.between(*span_s) for span_s in spans_s]
    stems = [_shared_stem(part) for part in parts]
    uses = Counter(stems)
    return [
        replace(part, id=stem, stem=stem)
        if stem and uses[stem] == 1
        else replace(part, id=f"{session.id}-{number}", stem="")
        for number, (part, stem) in enumerate(zip(parts, stems, strict=True), 1)
    ]


def _shared_stem(part: Session) -> str:
    """What the names of its files begin with."""
    return commonprefix([path.stem for path in part.paths]).strip("._- ")  # noqa: RUF071
