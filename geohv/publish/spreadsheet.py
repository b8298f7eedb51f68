"""CSV files that open safely in a spreadsheet."""

import csv
import re
from pathlib import Path

import numpy as np
from pandas import DataFrame, isna

from geohv.io.ratio_curves import ALONG
from geohv.seismic.ssr import SpectralRatio

_FORMULA_START = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])")
_SIGNED_NUMBER = re.compile(r"[+-](\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
# Where Excel's list separator is the semicolon, it starts a new cell there, quoted or not.
_FORMULA_INSIDE = re.compile(r"([;\t\r\n])(?=[\s\"]*(?:[=@]|[+-](?![\d.]+(?:[\s;]|$))))")


def write_csv(path: Path, frame: DataFrame) -> None:
    """Comma-separated UTF-8, in which no text is a live formula and a missing value is empty.

    Excel needs a byte-order mark to show accents. Plain ASCII is written without one.
    """
    header = [inert(str(name)) for name in frame.columns]
    columns = [
        [_text(value) for value in frame.iloc[:, index].to_numpy(dtype=_kept_type(dtype))]
        for index, dtype in enumerate(frame.dtypes)
    ]
    plain = all("".join(cells).isascii() for cells in (header, *columns))
    with path.open("w", encoding="utf-8" if plain else "utf-8-sig", newline="") as file:
        # Excel takes a file that begins with a bare ID for another format.
        sylk = bool(header) and header[0].startswith("ID")
        csv.writer(file, quoting=csv.QUOTE_ALL if sylk else csv.QUOTE_MINIMAL).writerow(header)
        csv.writer(file).writerows(zip(*columns, strict=True))


def write_ratio(path: Path, ratio: SpectralRatio) -> None:
    """A station's spectral ratios. A frequency at which no event counts has empty cells."""
    columns = {
        "frequency_hz": ratio.frequency_hz,
        "ssr": ratio.ssr,
        "ssr_low": ratio.ssr / np.exp(ratio.sd_ln),
        "ssr_high": ratio.ssr * np.exp(ratio.sd_ln),
        "ssr_vertical": ratio.vertical,
        "events": ratio.events,
        "earthquake_hv": ratio.earthquake_hv,
    }
    for azimuth_deg, curve in zip(ratio.azimuth_deg, ratio.azimuthal, strict=True):
        columns[f"{ALONG}{azimuth_deg:g}"] = curve
    DataFrame(columns).to_csv(path, index=False, float_format="%.6g")


def inert(text: str) -> str:
    """Text that a spreadsheet would run gets a leading apostrophe.

    >>> inert("=1+1"), inert("-12.5"), inert("S-1")
    ("'=1+1", '-12.5', 'S-1')
    """
    if _FORMULA_START.match(text) and not _SIGNED_NUMBER.fullmatch(text):
        text = "'" + text
    return _FORMULA_INSIDE.sub(r"\1'", text)


def _kept_type(dtype: object) -> type | None:
    """Single precision is printed as such; nullable integers must not pass through floats."""
    return None if isinstance(dtype, np.dtype) and dtype.kind == "f" else object


def _text(value: object) -> str:
    if isinstance(value, str):
        return inert(value)
    if isinstance(value, float | np.floating):
        return str(value) if np.isfinite(value) else ""
    return "" if isna(value) is True else inert(str(value))
