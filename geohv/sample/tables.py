"""The sample's tables: stations, boreholes and the truth."""

import csv
from datetime import datetime
from pathlib import Path

import numpy as np

from geohv.sample.layers import lon_lat
from geohv.sample.sites import Site

Record = dict[str, str | float | None]

_BOREHOLES = 14
#: Errors of measurement, in natural logarithms.
_F0_SD_LN, _A0_SD_LN, _THICKNESS_SD_LN, _VS30_SD_LN = 0.02, 0.05, 0.02, 0.04


def write_table(path: Path, records: list[Record]) -> None:
    """Write a CSV in which a missing value is an empty cell."""
    names = list(dict.fromkeys(name for record in records for name in record))
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, names, lineterminator="\n")
        writer.writeheader()
        writer.writerows(records)


def recording_name(site: Site, start: datetime) -> str:
    """A recording's file, relative to the station table."""
    return f"recordings/{site.id}_{start:%Y%m%d}.mseed"


def _placed(name: str, east_m: float, north_m: float) -> Record:
    lon, lat = lon_lat([east_m, north_m])[0].tolist()
    return {"id": name, "lon": lon, "lat": lat}


def _measured(value: float, sd_ln: float, decimals: int, rng: np.random.Generator) -> float:
    return round(float(value * np.exp(rng.normal(0, sd_ln))), decimals)


def recording_records(sites: list[Site]) -> list[Record]:
    """A station table with one row for each recording."""
    return [
        _placed(site.id, site.east_m, site.north_m)
        | {
            "file": recording_name(site, start),
            "orientation": site.orientation_deg,
            "reference": "yes" if site.kind == "reference" else None,
        }
        for site in sites
        for start in site.starts
    ]


def result_records(sites: list[Site], rng: np.random.Generator) -> list[Record]:
    """A station table of results, as if another program had analysed the recordings."""
    records = []
    for site in sites:
        record = _placed(site.id, site.east_m, site.north_m) | {"f0": "no peak"}
        for peak in site.resonances[:1]:
            record["f0"] = _measured(peak.frequency_hz, _F0_SD_LN, 2, rng)
            record["f0_error"] = round(_F0_SD_LN * peak.frequency_hz, 3)
            record["a0"] = _measured(peak.amplitude, _A0_SD_LN, 1, rng)
            record["azimuth"] = peak.azimuth_deg if peak.anisotropy > 1 else None
        records.append(record)
    return records


def borehole_records(sites: list[Site], rng: np.random.Generator) -> list[Record]:
    """Boreholes a few metres from stations of all depths. Every other one has a Vs30."""
    basin = sorted((s for s in sites if s.id.startswith("B")), key=lambda s: s.thickness_m)
    drilled = [basin[i] for i in np.linspace(1, len(basin) - 1, _BOREHOLES).astype(int)]
    return [
        _placed(f"BH{number:02}", site.east_m + 6, site.north_m - 5)
        | {
            "thickness": _measured(site.thickness_m, _THICKNESS_SD_LN, 1, rng),
            "vs30": round(_measured(site.vs30_ms, _VS30_SD_LN, 0, rng)) if number % 2 else None,
        }
        for number, site in enumerate(drilled, 1)
    ]


def truth_records(sites: list[Site]) -> list[Record]:
    """What a perfect analysis would find at each station."""
    records = []
    for site in sites:
        peak = site.resonances[0] if site.resonances else None
        record: Record = {
            "id": site.id,
            "kind": site.kind,
            "f0_hz": peak.frequency_hz if peak else None,
            "a0": peak.amplitude if peak else None,
            "thickness_m": site.thickness_m,
            "vs30_ms": round(site.vs30_ms),
            "azimuth_deg": None,
            "directivity": "none",
        }
        if peak and peak.anisotropy > 1:
            record["azimuth_deg"] = peak.azimuth_deg
            record["directivity"] = "site-specific" if len(site.starts) > 1 else "unconfirmed"
        records.append(record)
    return records
