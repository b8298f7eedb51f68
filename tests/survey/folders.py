"""Comparing two result folders."""

import json

import pyogrio

from geohv.publish.staging.manifest import list_files


def contents(folder):
    """Every file and layer by name, less the time of the run and how much it found in its cache."""
    names = (name for name in list_files(folder) if not name.startswith(".geohv"))
    found = {name: (folder / name).read_bytes() for name in names}
    record = json.loads(found.pop("run.json"))
    del record["created"], record["summary"]["analysed"], record["summary"]["cached"]
    found |= {f"run.json: {key}": value for key, value in record.items()}
    del found["survey.gpkg"]  # Its header holds the time.
    for name, _ in pyogrio.list_layers(folder / "survey.gpkg"):
        rows = pyogrio.read_dataframe(folder / "survey.gpkg", layer=name)
        rows = rows.drop(columns="update_time", errors="ignore")
        found[f"layer {name}"] = (rows.to_wkb() if hasattr(rows, "crs") else rows).to_csv()
    return found


def differences(one, other):
    """The names of what is not the same in both."""
    ours, theirs = contents(one), contents(other)
    return sorted(name for name in {*ours, *theirs} if ours.get(name) != theirs.get(name))
