"""The other waveform formats that ObsPy reads.

Their readers are called directly. `obspy.read` would take a path for a pattern, an address or
an archive, and would try its pickle format, which runs whatever code a file holds.
"""

import warnings
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from geohv.errors import RecordingError
from geohv.io.recordings.binary import check_bytes, file_size, read_head
from geohv.io.recordings.request import Arrays, Decode, Request
from geohv.io.recordings.segments import Contents, check_length
from geohv.io.recordings.streams import samples_of, stream_contents

#: Module under obspy.io, and the common ending of its test and its reader. Surest tests first.
TEXT_FORMATS = {
    "GSE2": ("gse2.core", "gse2"),
    "GSE1": ("gse2.core", "gse1"),
    "SLIST": ("ascii.core", "slist"),
    "TSPAIR": ("ascii.core", "tspair"),
    "Seismic Handler ASCII": ("sh.core", "asc"),
    "Q": ("sh.core", "q"),
    "SAC text": ("sac.core", "sac_xy"),
    "CSS": ("css.core", "css"),
    "NNSA KB Core": ("css.core", "nnsa_kb_core"),
}
BINARY_FORMATS = {
    "WAV": ("wav.core", "wav"),
    "PDAS": ("pdas.core", "pdas"),
    "Kinemetrics EVT": ("kinemetrics.core", "evt"),
    "REF TEK 130": ("reftek.core", "reftek130"),
    "SEISAN": ("seisan.core", "seisan"),
    "Nanometrics Y": ("y.core", "y"),
    "CyberShake": ("cybershake.core", "cybershake"),
    "RG16": ("rg16.core", "rg16"),
    "GCF": ("gcf.core", "gcf"),
    "SEG-Y": ("segy.core", "segy"),
    "SU": ("segy.core", "su"),
    "WIN": ("win.core", "win"),
    "AH": ("ah.core", "ah"),
    "DMX": ("dmx.core", "dmx"),
    "ALSEP PSE": ("alsep.core", "pse"),
    "ALSEP WTN": ("alsep.core", "wtn"),
    "ALSEP WTH": ("alsep.core", "wth"),
}
_INDEX_BYTES = 2**22


def obspy_format(path: Path, names: list[str]) -> str | None:
    """The first of these formats that ObsPy takes the file for."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for name in names:
            try:
                if _function(name, "is")(str(path)):
                    return name
            except Exception:  # its tests raise anything on a foreign file
                continue
    return None


def read_by_obspy(name: str, request: Request) -> Contents:
    """Decode a whole file in a format that has been recognised."""
    path = request.path
    check_bytes(file_size(path), path.name)
    stream = _stream(name, path)
    for trace in stream:
        check_length(trace.stats.npts, len(trace.data), path.name)
    kept = request.memory.keep([samples_of(t) for t in stream], partial(_arrays, name, path))
    return stream_contents(stream, path, lambda index: partial(_read, kept, index))


def data_files(name: str, path: Path) -> list[Path]:
    """The files that hold the samples, for the formats whose first file is only an index."""
    if name == "Q":
        return [path.with_suffix(".QBN")]
    if name not in ("CSS", "NNSA KB Core"):
        return []
    at = 148 if name == "CSS" else 149  # 64 characters of folder, a blank, 32 of file name
    lines = read_head(path, _INDEX_BYTES).decode("latin-1").splitlines()
    names = (Path(line[at : at + 64].strip(), line[at + 65 : at + 97].strip()) for line in lines)
    return [path.parent / each for each in dict.fromkeys(names)]


@cache
def _function(name: str, verb: str) -> Any:
    module_name, ending = (TEXT_FORMATS | BINARY_FORMATS)[name]
    module = import_module(f"obspy.io.{module_name}")
    return getattr(module, f"_{verb}_{ending}", None) or getattr(module, f"{verb}_{ending}")


def _stream(name: str, path: Path) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return _function(name, "read")(str(path))
        except Exception as error:  # ObsPy raises plain Exception, among others
            cause = " ".join(str(error).split())[:200] or type(error).__name__
            raise RecordingError(
                f'"{path.name}" is {name}, but cannot be read ({cause}). Copy or export it again.'
            ) from None


def _arrays(name: str, path: Path) -> Arrays:
    return [samples_of(trace) for trace in _stream(name, path)]


def _read(kept: Decode, index: int, first: int, last: int) -> NDArray[Any]:
    return kept()[index][first:last]
