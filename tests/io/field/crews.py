"""Synthetic field folders. Samples come once a second and count the seconds, so a cut shows."""

from datetime import UTC, datetime, timedelta

import numpy as np
import obspy
from obspy.core import inventory

from geohv.io.sources import files_of, read_source, reading_hints
from geohv.survey.inputs import open_survey, read_stations

MIDNIGHT = datetime(2024, 5, 21, tzinfo=UTC)


def at(clock):
    """A time of the survey's day, from hours:minutes. Hours may pass 24."""
    hours, minutes = map(int, clock.split(":"))
    return MIDNIGHT + timedelta(hours=hours, minutes=minutes)


def record(path, *spans, station="HV01", channels="ZNE", network="XX"):
    """A file with a stretch for each span, such as "10:00-10:20"."""
    stream = obspy.Stream()
    for span in spans:
        start, end = map(at, span.split("-"))
        seconds = np.arange(*((t - MIDNIGHT).total_seconds() for t in (start, end)), dtype=np.int32)
        header = {"network": network, "station": station, "starttime": obspy.UTCDateTime(start)}
        stream.extend([obspy.Trace(seconds, {**header, "channel": f"HH{c}"}) for c in channels])
    path.parent.mkdir(parents=True, exist_ok=True)
    stream.write(str(path), "MSEED", reclen=512)
    return path


def text(path, *lines):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def gpx(path, *points, zone="Z", first=1):
    """Points are a name, or a name and a time. The nth lies at latitude 42 + n/100."""
    lines = []
    for n, point in enumerate(points, first):
        name, _, clock = point.partition("@")
        time = f"<time>{at(clock):%Y-%m-%dT%H:%M:%S}{zone}</time>" if clock else ""
        lines.append(f'<wpt lat="{42 + n / 100}" lon="13">{time}<name>{name}</name></wpt>')
    opening = '<gpx version="1.1" creator="synthetic" xmlns="http://www.topografix.com/GPX/1/1">'
    return text(path, '<?xml version="1.0"?>', opening, *lines, "</gpx>")


def stationxml(path, *epochs, station="HV01", location="", channels=None):
    """Epochs are (latitude, start, end). `channels` gives keywords of ObsPy's by channel code."""
    stations = []
    for lat, *clocks in epochs or [(42, "0:00", None)]:
        start, end = (clock and obspy.UTCDateTime(at(clock)) for clock in clocks)
        dates = {"start_date": start, "end_date": end}
        own = [
            inventory.Channel(code, location, lat, 13, 0, 0, **dates, **keywords)
            for code, keywords in (channels or {f"HH{axis}": {} for axis in "ZNE"}).items()
        ]
        stations.append(inventory.Station(station, lat, 13, 0, own, **dates))
    path.parent.mkdir(parents=True, exist_ok=True)
    inventory.Inventory([inventory.Network("XX", stations)]).write(str(path), "STATIONXML")
    return path


class Read:
    """A survey's rows, and all that was told in reading them."""

    def __init__(self, source, **settings):
        told = []
        self.table = read_stations(open_survey(source, settings), told.append)
        self.rows, self.told = self.table.rows, " ".join(told)

    @property
    def points(self):
        """The number of each row's point, as `gpx` counts them."""
        return {row.id: row.y and round((row.y - 42) * 100) for row in self.rows}

    @property
    def spans(self):
        """What each row decodes to, by the samples themselves; or its fault."""
        return {row.id: row.file_fault or self._span(row) for row in self.rows}

    def _span(self, row):
        recording = read_source(files_of(row, self.table.folder), **reading_hints(row, 0))
        seconds = np.concatenate([piece.samples[0] for piece in recording.pieces()])
        ends = (divmod(s / 60, 60) for s in (seconds[0], seconds[-1] + 1))
        return "-".join(f"{hours:g}:{minutes:02g}" for hours, minutes in ends)
