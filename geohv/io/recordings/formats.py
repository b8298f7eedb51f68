"""Tell a file's format from its content, once, so that its own reader reports any fault."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from geohv.errors import RecordingError
from geohv.io.archives import looks_packed
from geohv.io.curves.recognition import (
    CURVE,
    CURVE_FORMATS,
    curve_sheet,
    declared_curve,
    is_plain_curve,
)
from geohv.io.recordings import obspy_formats, sac, seg2
from geohv.io.recordings.axes import axis_named
from geohv.io.recordings.binary import read_head, reading
from geohv.io.recordings.delimited import read_delimited
from geohv.io.recordings.mseed import is_dataless, is_mseed, read_mseed
from geohv.io.recordings.request import Request
from geohv.io.recordings.saf import read_saf
from geohv.io.recordings.segments import Contents
from geohv.io.recordings.shark import read_cityshark, read_minishark
from geohv.io.recordings.strong_motion import PEER_SIZES, read_knet, read_peer
from geohv.io.recordings.text_file import TextFile
from geohv.io.recordings.tromino import read_tromino
from geohv.io.tables.workbook import is_workbook

_HEAD_BYTES = 2**14

DELIMITED = "delimited text"
TROMINO_TRC = "Tromino .trc"
EMPTY = "empty"
DATALESS = "dataless SEED"

_CONTROL_BYTES = bytes([*range(9), *range(14, 26), *range(28, 32)])
_REFUSED = {
    rb"\x80[\x02-\x05]|\(?c(copy_reg|obspy)": (
        "is a Python pickle, which geohv never opens because it can run code. Save it as miniSEED."
    ),
    rb"MS\x03": "is miniSEED 3, which geohv does not read. Convert it to miniSEED 2.",
    rb"\x89PNG|\xff\xd8\xff|%PDF|II\*\0|MM\0\*|SQLite|\xd0\xcf\x11\xe0|\0\0'\n": (
        "is a picture, a document or a map layer. Give a recording or an H/V curve in `file`."
    ),
}
_NO_SAMPLES = (
    "is a SEED volume with no samples that geohv can read. Give the miniSEED files, and put any "
    "station details beside them as StationXML."
)
_TEXT_READERS = {
    r"^\W*CH\d_ID\s*=": ("SAF", read_saf),
    r"^\W*Channel labels\s*:|^\W*Site ID\s*:.*^\W*Start recording": ("Tromino", read_tromino),
    r"^Origin Time.*^Station Code": ("K-NET", read_knet),
    PEER_SIZES.pattern: ("PEER", read_peer),
}
#: These assume an order of columns. Any logger may write such a line, so titles overrule them.
_UNTITLED_READERS = {
    r"SESAME ASCII|^\s*SAMP_FREQ\s*=": ("SAF", read_saf),
    r"^\W*Sample rate \(sps\)|MiniShark.*^\W*Starting date": ("MiniShark", read_minishark),
    r"^\W*ReadCity version|^\W*Station serial number\s*:": ("CityShark", read_cityshark),
}


@dataclass(frozen=True)
class Format:
    """What a file is. It has a reader, or is a curve, or else has a `refusal`."""

    name: str
    read: Callable[[Request], Contents] | None = None
    #: The text of a finished curve, or of a delimited recording.
    text: TextFile | None = None
    refusal: str = ""

    @property
    def is_curve(self) -> bool:
        """Whether it is another program's H/V."""
        return self.name in CURVE_FORMATS


def recognise(path: Path) -> Format:
    """The format of a file."""
    head = read_head(path, _HEAD_BYTES)
    if not head.strip(b"\0 \t\r\n") and len(head) < _HEAD_BYTES:
        return _refused(path, "is empty. Copy it from the recorder again.", EMPTY)
    if is_workbook(head) and (sheet := curve_sheet(path)):
        return Format(declared_curve(sheet) or CURVE, text=sheet)
    # Early, since an archive may store a recording's bytes as they are.
    if looks_packed(head):
        why = "is an archive or a spreadsheet. Unpack it, or save its samples as text."
        return _refused(path, why)
    if is_mseed(head):
        with reading(path):
            if is_dataless(path, head):
                return _refused(path, _NO_SAMPLES, DATALESS)
        return Format("miniSEED", read_mseed)
    if sac.byte_order(head):
        return Format("SAC", sac.read_sac)
    if head[:2] in seg2.BYTE_ORDERS and b"\0" in head[2:4]:
        return Format("SEG-2", seg2.read_seg2)
    found = _text_format(path) if _is_text(head) else _binary_format(path, head)
    if found:
        return found
    # Nothing marks a Tromino's own file but its name.
    if path.suffix.lower() == ".trc":
        cure = "In Grilla, open the trace and export it as ASCII or SAF; give that file instead."
        return _refused(path, f"is a Tromino's own file, a closed format. {cure}", TROMINO_TRC)
    return _refused(
        path,
        "is not a recording or an H/V curve that geohv knows, or is damaged. "
        "Export it as miniSEED, SAC, SAF or columns of plain numbers with no thousands marks.",
    )


def _refused(path: Path, why: str, name: str = "") -> Format:
    return Format(name, refusal=f'"{path.name}" {why}')


def _is_text(head: bytes) -> bool:
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):
        return True
    head = head.rstrip(b"\0")
    for wide in (head[::2], head[1::2]):  # UTF-16 with no mark has a zero in every other byte
        if len(head) > 16 and wide.count(0) > 0.95 * len(wide):
            head = head.replace(b"\0", b"")
            return len(head) > 0.9 * len(wide) and head.translate(None, _CONTROL_BYTES) == head
    controls = len(head) - len(head.translate(None, _CONTROL_BYTES))
    return bool(head) and controls <= len(head) / 500 and b"\0" not in head[:64]


def _binary_format(path: Path, head: bytes) -> Format | None:
    for mark, why in _REFUSED.items():
        if re.match(mark, head):
            return _refused(path, why)
    if path.suffix.lower() == ".trc":
        return None
    return _by_obspy(path, list(obspy_formats.BINARY_FORMATS))


def _by_obspy(path: Path, names: list[str]) -> Format | None:
    name = obspy_formats.obspy_format(path, names)
    return Format(name, partial(obspy_formats.read_by_obspy, name)) if name else None


def _text_format(path: Path) -> Format | None:
    text = TextFile(path)
    above = text.header
    if curve := declared_curve(text):
        return Format(curve, text=text)
    titled = text.layout and any(map(axis_named, text.titles))
    for pattern, (name, read) in (_TEXT_READERS | ({} if titled else _UNTITLED_READERS)).items():
        if re.search(pattern, above, re.I | re.M | re.S):
            return Format(name, partial(read, text))
    if _may_be_obspy_text(text) and (found := _by_obspy(path, list(obspy_formats.TEXT_FORMATS))):
        return found
    if re.search(r"^###.*Parameters|^[<{\[]", above[:200]):
        return None
    try:
        if is_plain_curve(text):
            return Format(CURVE, text=text)
    except RecordingError as other_things:
        return Format("", refusal=str(other_things))
    return Format(DELIMITED, partial(read_delimited, text), text) if text.layout else None


def _may_be_obspy_text(text: TextFile) -> bool:
    """Plain columns need not wait for ObsPy to load."""
    start = "\n".join(text.lines[:30])
    return text.layout is None or bool(re.search("TIMESERIES|DELTA:|WID[12]|43981|-12345", start))
