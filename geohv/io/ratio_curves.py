"""A station's spectral ratios as one CSV file."""

from pathlib import Path

import numpy as np
import pandas as pd

from geohv.errors import InputError
from geohv.seismic.directivity.axes import azimuths
from geohv.seismic.ssr import SpectralRatio

_ALONG = "ssr_along_"


def write_ratio(folder: Path, name: str, ratio: SpectralRatio) -> None:
    """Write `curves/<name>.csv`. A frequency at which no event counts has empty cells."""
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
        columns[f"{_ALONG}{azimuth_deg:g}"] = curve
    (folder / "curves").mkdir(exist_ok=True)
    pd.DataFrame(columns).to_csv(
        folder / "curves" / f"{name}.csv", index=False, float_format="%.6g"
    )


def read_ratio(folder: Path, name: str) -> SpectralRatio | None:
    """What `write_ratio` wrote; None if there is no such file."""
    path = folder / "curves" / f"{name}.csv"
    if path.parent != folder / "curves" or not path.is_file():
        return None
    try:
        table = pd.read_csv(path, dtype=float)
        along = table.filter(like=_ALONG).to_numpy().T
        return SpectralRatio(
            frequency_hz=table["frequency_hz"].to_numpy(),
            ssr=table["ssr"].to_numpy(),
            sd_ln=np.log(table["ssr_high"] / table["ssr"]).to_numpy(),
            vertical=table["ssr_vertical"].to_numpy(),
            events=table["events"].astype(np.intp).to_numpy(),
            earthquake_hv=table["earthquake_hv"].to_numpy(),
            azimuth_deg=azimuths(180 / len(along)),
            azimuthal=along,
        )
    except (ValueError, KeyError, ZeroDivisionError):
        raise InputError(f"{path} was changed or damaged. Run `geohv ssr` again.") from None
