"""A station's spectral ratios, from their CSV file."""

from pathlib import Path

import numpy as np
import pandas as pd

from geohv.errors import InputError
from geohv.seismic.directivity.axes import azimuths
from geohv.seismic.ssr import SpectralRatio

#: Starts the name of each azimuth's column.
ALONG = "ssr_along_"


def read_ratio(folder: Path, name: str) -> SpectralRatio | None:
    """`curves/<name>.csv`; None if there is no such file."""
    path = folder / "curves" / f"{name}.csv"
    if path.parent != folder / "curves" or not path.is_file():
        return None
    try:
        table = pd.read_csv(path, dtype=float)
        along = table.filter(like=ALONG).to_numpy().T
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
