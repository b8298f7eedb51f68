"""Read a finished curve, whichever program made it, with the files that belong to it."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from geohv.errors import RecordingError
from geohv.io.curves import geopsy, recognition
from geohv.io.curves.columns import read_columns, read_grilla
from geohv.io.curves.finished import FinishedCurve, by_azimuth
from geohv.io.curves.hvsrpy import read_hvsrpy
from geohv.io.curves.sprit import read_sprit
from geohv.io.recordings import formats
from geohv.io.recordings.selection import listed
from geohv.io.recordings.text_file import TextFile

_READERS = {
    recognition.GEOPSY: geopsy.read_geopsy,
    recognition.GEOPSY_GRID: geopsy.read_grid_alone,
    recognition.HVSRPY: read_hvsrpy,
    recognition.GRILLA: read_grilla,
    recognition.SPRIT: read_sprit,
    recognition.CURVE: read_columns,
}


def read_curve(found: Mapping[Path, formats.Format], turn_deg: float) -> FinishedCurve:
    """The one curve among a row's files. `turn_deg` is the true bearing of its azimuth 0."""
    texts = [(each.name, each.text) for each in found.values() if each.is_curve and each.text]
    grids = [text for name, text in texts if name == recognition.GEOPSY_GRID]
    curves = [(name, text) for name, text in texts if name != recognition.GEOPSY_GRID] or texts
    if len(curves) > 1 or len(grids) > 1 or any(each.read for each in found.values()):
        raise RecordingError(
            f"`file` names {listed(path.name for path in found)}, but a row is one recording or "
            "one H/V curve. Give each a row of its own, with one id if they are repeats."
        )
    name, text = curves[0]
    finished = _READERS[name](text)
    grid = grids[0].path if grids else geopsy.grid_beside(text.path)
    if grid and finished.azimuthal is None:
        try:
            finished = replace(finished, azimuthal=geopsy.read_grid(TextFile(grid)))
        except RecordingError as error:
            finished = replace(finished, notes=(*finished.notes, f"No azimuths: {error}"))
    if (own := finished.azimuthal) and turn_deg:
        turned = by_azimuth(own.frequency_hz, own.azimuth_deg + turn_deg, own.hv)
        finished = replace(finished, azimuthal=turned)
    return finished
