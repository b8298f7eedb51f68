"""Synthetic samples, and writers that save them in each format as its recorders do."""

import struct
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import obspy

from geohv.io.field.sessions import groups_in
from geohv.io.recordings.finding import format_or_fault
from geohv.io.recordings.inventory import Inventory
from geohv.io.recordings.segments import to_time
from geohv.io.recordings.stationxml import stationxml_in
from geohv.io.sources import read_source

START = datetime(2024, 3, 14, 9, 26, 53, tzinfo=UTC)
RATE_HZ = 100.0
#: Longitude, latitude and elevation; south and west, where a lost sign shows.
PLACE = (-70.625, -33.4375, 520.0)


def counts(samples=2000, seed=0):
    """Rows Z, N, E of whole numbers."""
    return np.random.default_rng(seed).integers(-30_000, 30_000, (3, samples)).astype(np.int32)


def laid_out(recording):
    """All samples at their offsets, with NaN in the gaps."""
    pieces = list(recording.pieces())
    whole = np.full((3, pieces[-1].offset + pieces[-1].samples.shape[1]), np.nan)
    end = 0
    for piece in pieces:
        assert piece.offset >= end
        assert np.isfinite(piece.samples).all()
        end = piece.offset + piece.samples.shape[1]
        whole[:, piece.offset : end] = piece.samples
    return whole


def samples_in(paths, **hints):
    return laid_out(read_source(paths if isinstance(paths, list) else [paths], **hints))


def read_header(paths):
    """Station, place and time as a folder's scan finds them, with no sample decoded."""
    inventory = Inventory(stationxml_in(paths[0].parent))
    first, *others = (g for p in paths for g in groups_in(p, format_or_fault(p), inventory))
    for group in others:
        first.take(group)
    start, end = (to_time(s) if first.dated else None for s in (first.start_s, first.end_s))
    return replace(first.header, start=start, end=end)


def stream_of(data, codes=("HHZ", "HHN", "HHE"), after_s=0.0, rate_hz=RATE_HZ, **stats):
    header = {"network": "XX", "station": "S1", "sampling_rate": rate_hz, **stats}
    header["starttime"] = obspy.UTCDateTime(START) + after_s
    pairs = zip(data, codes, strict=True)
    return obspy.Stream([obspy.Trace(row.copy(), {**header, "channel": c}) for row, c in pairs])


def write_stream(path, stream, kind="MSEED", **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    stream.write(str(path), kind, **options)
    return path


def write_mseed(path, data, **stats):
    return write_stream(path, stream_of(data, **stats), reclen=512)


def write_sac(path, data, byteorder="<", place=PLACE, headers=((), (), ()), **stats):
    paths = []
    for trace, header in zip(stream_of(data, **stats), headers, strict=False):
        position = dict(zip(("stlo", "stla", "stel"), place or (), strict=False))
        trace.stats.sac = position | dict(header)
        trace.stats.calib = trace.stats.sac.get("scale", 1.0)
        own = path.with_name(f"{path.stem}.{trace.stats.channel or len(paths)}{path.suffix}")
        paths.append(write_stream(own, trace, "SAC", byteorder=byteorder))
    return paths


def write_seg2(path, data, axes="ZNE", scales=(1, 1, 1), order="<", after_s=0, place=PLACE):
    def strings(pairs):
        words = [f"{key} {value}".encode() + b"\0" for key, value in pairs.items() if value]
        block = b"".join(struct.pack(order + "H", len(word) + 2) + word for word in words) + b"\0\0"
        return block + b"\0" * (-len(block) % 4)

    utc = START + timedelta(seconds=after_s)
    local = utc - timedelta(hours=4)
    common = strings({
        "ACQUISITION_DATE": f"{local.day}/MAR/2024", "ACQUISITION_TIME": f"{local:%H:%M:%S}",
        "ACQUISITION_DATE_UTC": f"{utc.day}/MAR/2024", "ACQUISITION_TIME_UTC": f"{utc:%H:%M:%S}",
        "STATION_NAME": "S1", "GPS_POSITION": f"{place[1]} {place[0]} {place[2]}",
    })  # fmt: skip
    traces = []
    for row, axis, scale in zip(data, axes, scales, strict=True):
        own = {"SAMPLE_INTERVAL": 1 / RATE_HZ, "DESCALING_FACTOR": scale}
        text = strings(own | {"REGISTRATION_DIRECTION": axis.strip()})
        head = struct.pack(order + "2H2IB19x", 0x4422, 32 + len(text), 4 * len(row), len(row), 2)
        traces.append(head + text + row.astype(order + "i4").tobytes())
    pointers = 32 + 12 + len(common) + np.cumsum([0, *map(len, traces[:-1])])
    head = struct.pack(order + "4H6B18x", 0x3A55, 1, 12, 3, 1, 0, 0, 1, 10, 0)
    path.write_bytes(head + pointers.astype(order + "u4").tobytes() + common + b"".join(traces))
    return path


def rows_of(data, separator=" ", number="%d"):
    return [separator.join(number % value for value in row) for row in np.transpose(data)]


def write_lines(path, lines, encoding="utf-8", newline="\n"):
    path.write_bytes((newline.join(lines) + newline).encode(encoding))
    return path


def write_saf(path, data, names="VNE", number="%d", more=()):
    header = [
        "SESAME ASCII data format (saf) v. 1",
        "# synthetic",
        "STA_CODE = S1",
        f"SAMP_FREQ = {RATE_HZ:g}",
        f"NDAT = {data.shape[1]:010}",
        f"START_TIME = {START:%Y %m %d %H %M %S}.000",
        f"STA_X = {PLACE[0]}",
        f"STA_Y = {PLACE[1]}",
        f"STA_Z = {PLACE[2]}",
        *(f"CH{i}_ID = {name}" for i, name in enumerate(names)),
        *more,
        "####-----",
    ]
    return write_lines(path, header + rows_of(data, number=number))


def write_tromino(path, data, clock_h=-4, titled=True):
    header = [
        "Site ID:\tSynthetic, S1",
        f"\rSampling rate:\t {RATE_HZ:g} Hz",
        f"Start recording:\t{START + timedelta(hours=clock_h):%d/%m/%Y %H:%M:%S}",
        f"Trace length:\t0h00'{data.shape[1] / RATE_HZ:02.0f}''",
        "Channel labels:\t",
        *("\tNORTH SOUTH", "\tEAST  WEST", "\tUP    DOWN", "\tGPS + GPS -", ""),
        f"Start recording: (UTC):\t{START:%H:%M:%S}.000 + 0 + 0 samples",
        "Latitude:\t33°26.2500 S",
        "Longitude:\t070°37.5000 W",
        "Altitude (geoid): 520.0 m",
        *(["NS   EW   Z   Time_mar", "[mm/s]   [mm/s]   [mm/s]   [count]"] if titled else []),
        "",
    ]
    table = [data[1], data[2], data[0], np.zeros(data.shape[1])]
    return write_lines(path, header + rows_of(table, number="%.3f"), "latin-1", "\r\n")


def write_cityshark(path, data, lat="33 26.250 S", lon="70 37.500 W"):
    header = [
        "ReadCity version: 3.0",
        f"Starting date: {START:%d.%m.%Y}",
        f"Starting time: {START:%H:%M:%S}.000",
        f"Sample rate: {RATE_HZ:g} Hz",
        f"Sample number: {data.shape[1]}",
        "Conversion factor: 1",
        "Gain: 1",
        f"Latitude : {lat}",
        f"Longitude: {lon}",
        "Altitude : 520 m",
    ]
    return write_lines(path, header + rows_of(data, "\t"))


def write_minishark(path, data):
    header = [
        f"#Sample rate (sps):\t{RATE_HZ:g}",
        f"#Starting date:\t{START:%Y.%m.%d}",
        f"#Starting time:\t{START:%H:%M:%S}",
        "#Gain:\t1",
        "#Conversion factor:\t1",
        f"#Latitude:\t{PLACE[1]}",
        f"#Longitude:\t{PLACE[0]}",
        f"#Altitude:\t{PLACE[2]}",
    ]
    return write_lines(path, header + rows_of(data, "\t"))


def _wrapped(row, number, per_line):
    return [
        "".join(number % v for v in row[i : i + per_line]) for i in range(0, len(row), per_line)
    ]


def write_peer(path, data, codes=("UP", "360", "90"), event="Synthetic", units="CM/S"):
    paths = []
    for row, code in zip(data, codes, strict=True):
        header = [
            "PEER NGA STRONG MOTION DATABASE RECORD",
            f"{event}, 3/14/2024, Far Hill, {code}",
            f"{'VELOCITY' if units == 'CM/S' else 'ACCELERATION'} TIME SERIES IN UNITS OF {units}",
            f"NPTS= {len(row)}, DT= .0100 SEC",
        ]
        own = path.with_name(f"{path.stem}{code}{path.suffix}")
        paths.append(write_lines(own, header + _wrapped(row, "%14.7E", 5)))
    return paths


def write_knet(path, data, directions=("U-D", "N-S", "E-W"), scales=(1, 1, 1)):
    paths = []
    for row, direction, scale in zip(data, directions, scales, strict=True):
        stamp = f"{START + timedelta(hours=9, seconds=15):%Y/%m/%d %H:%M:%S}"
        header = {
            "Origin Time": stamp, "Lat.": 1, "Long.": 2, "Depth. (km)": 3, "Mag.": 4,
            "Station Code": "S1", "Station Lat.": PLACE[1], "Station Long.": PLACE[0],
            "Station Height(m)": PLACE[2], "Record Time": stamp, "Sampling Freq(Hz)": "100Hz",
            "Duration Time(s)": len(row) // 100, "Dir.": direction,
            "Scale Factor": f"{2000 * scale}(gal)/2000", "Max. Acc. (gal)": 1,
            "Last Correction": stamp, "Memo.": "",
        }  # fmt: skip
        lines = [f"{key:18}{value}" for key, value in header.items()] + _wrapped(row, "%9d", 8)
        paths.append(write_lines(path.with_suffix("." + direction.replace("-", "")), lines))
    return paths


def write_csv(path, data, titles="time,z,n,e"):
    times = START.timestamp() + np.arange(data.shape[1]) / RATE_HZ
    return write_lines(path, [titles, *rows_of([times, *data], ",", "%.2f")])


def _one(write):
    return lambda path, data: [write(path, data)]


#: Each takes a path and rows Z, N, E, and gives the files that it wrote.
WRITERS = {
    "miniSEED": _one(write_mseed),
    "SAC": write_sac,
    "SAC, big-endian": lambda path, data: write_sac(path, data, ">"),
    "SEG-2": _one(write_seg2),
    "SEG-2, big-endian": lambda path, data: [write_seg2(path, data, order=">")],
    "SAF": _one(write_saf),
    "Tromino": _one(write_tromino),
    "CityShark": _one(write_cityshark),
    "MiniShark": _one(write_minishark),
    "PEER": write_peer,
    "K-NET": write_knet,
    "CSV": _one(write_csv),
}


def damaged(data, rng):
    """The bytes with one of the faults of a bad card or copy, most often in the header."""
    data = bytearray(data)
    at = int(rng.integers(min(len(data), rng.choice([64, 700, len(data)]))))
    size = int(rng.integers(1, 40))
    match rng.integers(6):
        case 0:
            del data[at:]
        case 1:
            del data[at : at + size]
        case 2:
            data[at : at + size] = rng.bytes(size)
        case 3:
            data[at:at] = rng.choice([b"\n", b"-", b"e999", b"9" * 30, b",", b'"', b"nan", b" "])
        case 4:
            data[at : at + size] = bytes([rng.choice([0, 48, 255])]) * size
        case _:
            for place in rng.integers(len(data), size=3):
                data[place] ^= 1 << int(rng.integers(8))
    return bytes(data)
