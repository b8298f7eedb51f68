"""A StationXML file as epochs: where each station and channel was, and how it was set up."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import lru_cache
from math import inf, pi
from pathlib import Path
from xml.etree.ElementTree import Element

from geohv.errors import InputError, RecordingError
from geohv.io.recordings.binary import read_head, reading
from geohv.io.recordings.fields import located, number_in, seconds_in
from geohv.io.recordings.segments import Header, Sensitivity
from geohv.io.xml_files import DamagedXmlError, read_xml
from geohv.seismic.response import Response

_MARK = b"FDSNStationXML"
_HEAD_BYTES = 2048
_METRES = {"": 1.0, "C": 1e-2, "M": 1e-3, "U": 1e-6, "N": 1e-9}
_ORDERS = {"": -1, "/S": 0, "/S2": 1, "/S/S": 1}
_MOST_ROOTS = 200


@dataclass(frozen=True)
class Epoch:
    """A station, or one of its channels, for a span of time."""

    network: str
    location: str
    #: The channel's. Blank for the station as a whole.
    code: str
    start_s: float
    end_s: float
    place: Header
    azimuth_deg: float | None = None
    dip_deg: float | None = None
    sensitivity: Sensitivity | None = None


def is_stationxml(path: Path) -> bool:
    """By its name and its root element."""
    try:
        named = path.suffix.lower() == ".xml"
        return named and _MARK in read_head(path, _HEAD_BYTES).replace(b"\0", b"")
    except RecordingError:
        return False


def stationxml_in(folder: Path) -> tuple[Path, ...]:
    """The StationXML files in a folder."""
    try:
        return _listed(folder, folder.stat().st_mtime_ns)
    except OSError:
        return ()


def read_epochs(path: Path) -> dict[str, list[Epoch]]:
    """By station code, in capitals."""
    with reading(path):
        status = path.stat()
        return _epochs(path, status.st_mtime_ns, status.st_size)


def location_code(text: str) -> str:
    """Data centres write a blank location as two dashes."""
    return text.strip(" -").upper()


@lru_cache(maxsize=64)
def _listed(folder: Path, _changed_ns: int) -> tuple[Path, ...]:
    """Cached, or a folder of thousands would be listed for each of its files."""
    return tuple(filter(is_stationxml, sorted(folder.glob("*.[xX][mM][lL]"))))


@lru_cache(maxsize=4096)
def _epochs(path: Path, _changed_ns: int, _size: int) -> dict[str, list[Epoch]]:
    try:
        with path.open("rb") as file:
            root = read_xml(file, f'"{path.name}"')
    except DamagedXmlError as error:
        raise RecordingError(
            f'The StationXML "{path.name}" is damaged ({error}). Export it again, or move it away.'
        ) from None
    except InputError as error:
        raise RecordingError(str(error)) from None
    series: dict[tuple[str, str, str, str], list[Epoch]] = defaultdict(list)
    for network in root.iterfind("Network"):
        for station in network.iterfind("Station"):
            code = station.get("code", "").strip()
            whole = Epoch(network.get("code", "").strip().upper(), "", "", -inf, inf, Header(code))
            whole = _within(whole, station)
            for epoch in (whole, *(_channel(whole, each) for each in station.iterfind("Channel"))):
                series[code.upper(), epoch.network, epoch.location, epoch.code].append(epoch)
    epochs: dict[str, list[Epoch]] = defaultdict(list)
    for (code, *_), own in series.items():
        own.sort(key=lambda epoch: epoch.start_s)
        next_s = inf
        for at in reversed(range(len(own))):  # One with no end lasts until the next begins.
            if at + 1 < len(own) and own[at + 1].start_s > own[at].start_s:
                next_s = own[at + 1].start_s
            own[at] = replace(own[at], end_s=next_s) if own[at].end_s == inf else own[at]
        epochs[code] += own
    return dict(epochs)


def _number(element: Element, path: str) -> float | None:
    return number_in(element.findtext(path) or "")


def _within(outer: Epoch, element: Element) -> Epoch:
    """The element's dates and place, and where it gives none, those of what holds it."""
    start_s, end_s = (_date_s(element.get(key, "")) for key in ("startDate", "endDate"))
    numbers = (_number(element, tag) for tag in ("Longitude", "Latitude", "Elevation"))
    place = located(outer.place.station or "", *numbers)
    return replace(
        outer,
        start_s=outer.start_s if start_s is None else start_s,
        end_s=outer.end_s if end_s is None else end_s,
        place=outer.place if place.lon is None else place,
    )


def _date_s(text: str) -> float | None:
    # Typed by hand, it may stop at the day or the minute.
    return seconds_in(text + {10: "T00:00:00", 16: ":00"}.get(len(text), ""))


def _channel(station: Epoch, element: Element) -> Epoch:
    return replace(
        _within(station, element),
        location=location_code(element.get("locationCode", "")),
        code=element.get("code", "").strip().upper() or "?",
        azimuth_deg=_number(element, "Azimuth"),
        dip_deg=_number(element, "Dip"),
        sensitivity=_sensitivity(element),
    )


def _sensitivity(channel: Element) -> Sensitivity | None:
    stages = channel.findall("Response/Stage")
    total = channel.find("Response/InstrumentSensitivity")
    if total is not None:
        value, stated_hz = _number(total, "Value"), _number(total, "Frequency")
    elif stages:
        total, value, stated_hz = stages[0], 1.0, _number(stages[0], "StageGain/Frequency")
        for stage in stages:
            value *= _number(stage, "StageGain/Value") or 0.0
    if total is None or not value or not 1e-30 < abs(value) < 1e30:
        return None
    unit = re.sub(r"[\s*^]", "", (total.findtext(".//InputUnits/Name") or "M/S").upper())
    motion = re.fullmatch(r"([CMUN]?)M(|/S|/S2|/S/S)", unit.replace("SEC", "S"))
    metres, order = (_METRES[motion[1]], _ORDERS[motion[2]]) if motion else (1.0, 0)
    output = channel.findtext("Response/InstrumentSensitivity/OutputUnits/Name") or ""
    response = _response(stages, stated_hz, order)
    return Sensitivity(value / metres, response, in_volts=output.strip().upper().startswith("V"))


def _response(stages: list[Element], stated_hz: float | None, order: int) -> Response | None:
    """The analogue stages alone: a recorder's digital filters are the same on all its channels."""
    roots: dict[str, list[complex]] = {"Zero": [], "Pole": []}
    for stage in (each for outer in stages for each in outer.iterfind("PolesZeros")):
        kind = (stage.findtext("PzTransferFunctionType") or "").upper()
        radians = 2 * pi if "HERTZ" in kind else 1.0
        for tag, found in roots.items() if "DIGITAL" not in kind else ():
            parts = ((_number(r, "Real"), _number(r, "Imaginary")) for r in stage.iterfind(tag))
            found += (radians * complex(real or 0, imaginary or 0) for real, imaginary in parts)
    if not roots["Pole"] or len(roots["Zero"]) + len(roots["Pole"]) > _MOST_ROOTS:
        return None
    response = Response(tuple(roots["Zero"]), tuple(roots["Pole"]), stated_hz or 0.0, order)
    return response if response.is_sound else None
