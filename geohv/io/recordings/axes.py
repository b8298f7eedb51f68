"""Which way a channel points, from its name or from the `components` column."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

from geohv.errors import RecordingError
from geohv.io.recordings.segments import Channel

_WORDS = {
    "Z": "Z V U UD DU UP UPDOWN DWN DOWN VER VRT VERT VERTICAL VERTICALE VERTIKAL",
    "N": "N NS NORTH NORTHSOUTH NORD NORDSUD NORTE NORTESUR UTARA",
    "E": "E EW EO EAST EASTWEST EST ESTOVEST ESTOUEST ESTE ESTEOESTE TIMUR",
    "X": "X",
    "Y": "Y",
    "R": "R L RADIAL LONGITUDINAL",
    "T": "TRAN TRANS TRANSVERSE TRANSVERSAL",
    "1": "H1",
    "2": "H2",
}
_AXIS_OF_WORD = {word: axis for axis, words in _WORDS.items() for word in words.split()}

#: The last letter of a SEED channel code.
_AXIS_OF_LETTER = {letter: letter for letter in "ZNE123XYRT"} | {"V": "Z", "U": "Z"}

#: SEED instrument codes, the best for ambient noise first: seismometers, then accelerometers.
_RANK_OF_INSTRUMENT = {"H": 0, "P": 0, "L": 1, "N": 2, "G": 2}
#: Mass positions, pressure, temperature and the like.
NOT_GROUND_MOTION = 9

#: KiK-net's codes end in the sensor, not the axis: 1 is the borehole's and 2 the surface's.
_KIKNET_CODE = re.compile(r"(NS|EW|UD)([12])")

#: In `components`, a column or trace to pass over.
SKIPPED = "_"


def axis_named(name: str) -> str:
    """The axis that a column, trace or channel name stands for, or "".

    >>> [axis_named(name) for name in ("NORTH SOUTH", "acc_x (m/s2)", "EHZ", "U-D", "Time")]
    ['N', 'X', 'Z', 'Z', '']
    """
    bare = re.sub(r"[(\[].*?[)\]]|\w+/S\w*", " ", name.upper())
    words = re.findall(r"[A-Z0-9]+", bare)
    if "".join(words) in _AXIS_OF_WORD:
        return _AXIS_OF_WORD["".join(words)]
    axes = {_AXIS_OF_WORD.get(word) or _axis_of_code(word) for word in words} - {""}
    if len(axes) > 1 and words[-1] == "V":  # volts
        return axis_named(" ".join(words[:-1]))
    return axes.pop() if len(axes) == 1 else ""


def _axis_of_code(word: str) -> str:
    if kiknet := _KIKNET_CODE.fullmatch(word):
        return _AXIS_OF_WORD[kiknet[1]]
    match = re.fullmatch(r"[BCDEFGHS][HLNPG]([ZNE123XY])|(?:A|V|ACC|ACCEL|VEL|CH)([ZNEXY])", word)
    return (match[1] or match[2]) if match else ""


def axis_of_file(path: Path) -> str:
    """The axis in the name of a file that holds one channel, or "".

    >>> [axis_of_file(Path(name)) for name in ("n1_ew.txt", "ST01Z.sac", "S1.BHN.2020", "site.dat")]
    ['E', 'Z', 'N', '']
    """
    words = re.findall(r"[A-Z0-9]+", re.sub(r"(?<=\d)(?=[ZNEV]\b)", " ", path.name.upper()))
    axes = (_AXIS_OF_WORD.get(word) or _axis_of_code(word) for word in reversed(words))
    return next(filter(None, axes), "")


def seed_channel(network: str, station: str, location: str, code: str) -> Channel:
    """The channel with these codes, which need not follow the SEED rules.

    >>> channel = seed_channel("AM", "R1", "00", "EHZ")
    >>> channel.axis, channel.sensor, channel.name
    ('Z', '00.EH', 'AM.R1.00.EHZ')
    """
    letters = code.upper()
    axis, stream, kind, rank = _AXIS_OF_WORD.get(letters, ""), "", "", 0
    seed_id = ".".join((network, station, location, code)) if code else ""
    if kiknet := _KIKNET_CODE.fullmatch(letters):
        deep = kiknet[2] == "1"
        sensor = "borehole" if deep else "surface"
        return Channel(code, _axis_of_code(letters), station, sensor, sensor, int(deep), seed_id)
    if not axis and len(letters) > 3:
        axis = axis_named(code)
    elif not axis and letters:
        axis, stream = _AXIS_OF_LETTER.get(letters[-1], ""), letters[:-1]
        if len(letters) == 3 and letters[1].isalpha():
            kind, rank = letters[1], _RANK_OF_INSTRUMENT.get(letters[1], NOT_GROUND_MOTION)
    return Channel(code, axis, station, f"{location}.{stream}".lstrip("."), kind, rank, seed_id)


@dataclass(frozen=True)
class Components:
    """The `components` cell: an order of axes, names that choose among sensors, or both."""

    order: str = ""
    names: tuple[str, ...] = ()
    station: str = ""


def parse_components(cell: str | None, stations: Collection[str] = ()) -> Components:
    """Read the `components` cell, which may begin with one of several `stations`.

    >>> parse_components("n-s, e-w, u-d")
    Components(order='NEZ', names=(), station='')
    >>> parse_components("10.HH? Z12")
    Components(order='Z12', names=('10.HH',), station='')
    """
    cell = (cell or "").strip().upper()
    for station in sorted(map(str.upper, stations), key=len, reverse=True):
        if len(stations) > 1 and station and f"{cell} ".startswith(f"{station} "):
            return replace(parse_components(cell.removeprefix(station)), station=station)
    words = re.findall(r"[^\s,;/|]+", cell)
    if len(words) == 1 and re.fullmatch(r"\w{1,2}(-\w{1,2}){2,}", words[0]):
        words = words[0].split("-")
    letters = [_AXIS_OF_WORD.get(word.replace("-", ""), word) for word in words]
    if len(words) >= 3 and all(len(letter) == 1 for letter in letters):
        words = ["".join(letters)]
    orders = [word for word in words if re.fullmatch(r"[ZVUNEXY12RT_\-]{3,}", word)]
    names = tuple(word.strip("*?") for word in words if word not in orders[-1:])
    return Components(_checked_order(orders[-1]) if orders else "", names)


def _checked_order(word: str) -> str:
    order = word.translate(str.maketrans("VU-", "ZZ" + SKIPPED))
    if "R" not in order:
        order = order.replace("T", SKIPPED)  # time
    if "".join(sorted(order.replace(SKIPPED, ""))) not in ("ENZ", "12Z", "XYZ", "RTZ"):
        raise RecordingError(
            f'`components` is "{word}", which does not name one vertical and two horizontals. '
            "Write their order, such as ZNE, ENZ or Z12, with _ for a column to pass over."
        )
    return order
