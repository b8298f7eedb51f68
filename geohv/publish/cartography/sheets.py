"""What is told of each station: in its pop-up, and on its sheet of the report."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from geohv.io.ratio_curves import read_ratio
from geohv.io.results import ResultFolder
from geohv.publish.cartography.curve_plot import Mark, Trace, curve_svg
from geohv.publish.cartography.wording import cell_text, column_label, flags_of, is_missing
from geohv.site.codes import CODES, class_column

Row = dict[str, Any]

_CLASSES = tuple(map(class_column, CODES))
SHOWN = (
    "f0_hz",
    "f0_confidence",
    "fd_hz",
    "t0_s",
    "a0",
    "kg",
    "thickness_m",
    "vs30_ms",
    *_CLASSES,
    "elevation_m",
    "bedrock_m",
    "unit",
    "microzone",
    "ssr_peak",
    "ssr_peak_hz",
    "events",
    "azimuth_deg",
    "directivity",
)
_CAPTION = ("start", "windows", "windows_total", "f0_hz", "exclude")
SOURCES = {"thickness_m": "thickness_source", "vs30_ms": "vs30_source"}


@dataclass(frozen=True)
class Measurement:
    """One recording's row of `measurements`, and its curve as SVG if it has one."""

    name: str
    row: Row
    svg: str

    @property
    def caption(self) -> str:
        """Which recording this is, when it was made, and what came of it."""
        text = {column: cell_text(column, self.row.get(column)) for column in _CAPTION}
        windows = " of ".join(filter(None, (text["windows"], text["windows_total"])))
        parts = [
            self.name,
            text["start"] and text["start"][:16].replace("T", " ") + " UTC",
            windows and f"{windows} windows",
            text["f0_hz"] and f"f0 {text['f0_hz']}",
            "excluded" if text["exclude"] == "yes" else "",
        ]
        return " · ".join(filter(None, parts))


@dataclass(frozen=True)
class StationSheet:
    """One station's row of `stations`, with its measurements."""

    row: Row
    measurements: list[Measurement]

    @property
    def id(self) -> str:
        """The station's name."""
        return str(self.row["id"])

    @property
    def position(self) -> str:
        """Its coordinates in the map CRS."""
        point = self.row["geometry"]
        return f"x {point.x:.0f}, y {point.y:.0f}" if point else "no position"

    @property
    def flags(self) -> list[str]:
        """Its flags."""
        return flags_of(self.row.get("flags"))

    @property
    def tags(self) -> list[str]:
        """Its role, its status unless that is `ok`, and its flags."""
        marked = [name for name in ("review", "reference", "exclude") if self.text(name) == "yes"]
        return [*marked, *([] if self.row["status"] == "ok" else [self.row["status"]]), *self.flags]

    def text(self, column: str) -> str:
        """One value with its unit; empty where it is missing."""
        return cell_text(column, self.row.get(column))

    @property
    def values(self) -> list[tuple[str, str]]:
        """Label and text of each value that it has. One from a law or a borehole says so."""
        pairs = []
        for column in SHOWN:
            text = self.text(column)
            if not text or (column == "fd_hz" and text == self.text("f0_hz")):
                continue
            origin = self.text(SOURCES.get(column, "")).replace("law", "by law")
            pairs.append((column_label(column) + (f" ({origin})" if origin else ""), text))
            pairs += self._doubt(column)
        return pairs

    def _doubt(self, column: str) -> list[tuple[str, str]]:
        """What follows a value: its interval, or its class's chance and rivals."""
        pairs = []
        if column in SOURCES:
            ends = (self.row.get(column.replace("_", f"_{end}_")) for end in ("p05", "p95"))
            low, high = (cell_text(column, end) for end in ends)
            pairs += [("90 % interval", f"{low.partition(' ')[0]} to {high}")] if low else []
        chance = self.row.get(f"{column}_probability")
        if column in _CLASSES and isinstance(chance, float) and not is_missing(chance):
            rival = self.text(f"{column}_runner_up")
            pairs.append(("Probability", f"{100 * chance:.0f} %" + f"; else {rival}" * bool(rival)))
            if others := self.text(f"{column}_range"):
                pairs.append(("The code also counts", others))
        return pairs


def read_sheets(folder: ResultFolder) -> list[StationSheet]:
    """A sheet for each row of `stations`, in order."""
    stations = _rows(folder, "stations")
    if "measurements" not in folder.layer_names:
        return [StationSheet(row, _ratio(folder, row.get("curve"))) for row in stations]
    marks = defaultdict(list)
    for peak in _rows(folder, "peaks"):
        kind = "f0" if peak["is_f0"] else "ground" if peak["ground"] else "passed"
        if not is_missing(peak["amplitude"]):
            marks[peak["measurement"]].append(Mark(peak["f_hz"], peak["amplitude"], kind))
    by_station = defaultdict(list)
    for row in _rows(folder, "measurements"):
        name = row["measurement"]
        by_station[row["id"]].append(Measurement(name, row, _hv_svg(folder, name, marks[name])))
    return [StationSheet(row, by_station[row["id"]]) for row in stations]


def _rows(folder: ResultFolder, layer: str) -> list[Row]:
    table = folder.layer(layer)
    return [] if table is None else list(table.to_dict("records"))


def _hv_svg(folder: ResultFolder, measurement: str, marks: list[Mark]) -> str:
    curve = folder.curve(measurement)
    if curve is None:
        return ""
    return curve_svg(Trace(curve.frequency_hz, curve.hv, curve.low, curve.high), marks, "H/V")


def _ratio(folder: ResultFolder, name: object) -> list[Measurement]:
    """The curve of a station in a folder of spectral ratios."""
    ratio = read_ratio(folder.path, name) if isinstance(name, str) else None
    if ratio is None:
        return []
    factor = np.exp(ratio.sd_ln)
    low, high = ratio.ssr / factor, ratio.ssr * factor
    trace = Trace(ratio.frequency_hz, ratio.ssr, low, high, ratio.vertical)
    return [Measurement(str(name), {}, curve_svg(trace, [], "Spectral ratio"))]
