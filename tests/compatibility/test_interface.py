"""What programs written against a release rely on. interface.json may grow, and never shrink."""

import inspect
import json
from pathlib import Path

import pandas as pd
import pytest
import typer.main

import geohv
from geohv.cli.app import app
from geohv.settings.reference import entries

PINNED = json.loads(Path(__file__).with_name("interface.json").read_text(encoding="utf-8"))


def commands():
    return {
        name: sorted(
            word for parameter in command.params for word in parameter.opts if word[0] == "-"
        )
        for name, command in typer.main.get_command(app).commands.items()
    }


def settings():
    return {entry.key: entry.choices for entry in entries()}


def functions():
    members = {name: getattr(geohv, name) for name in geohv.__all__}
    return {
        name: list(inspect.signature(member).parameters) if inspect.isfunction(member) else []
        for name, member in members.items()
    }


def columns(folder):
    results = geohv.open_results(folder)
    layers = {name: list(results.layer(name).columns) for name in results.layer_names}
    curve = next((folder / "curves").glob("*.csv"))
    return layers | {
        "stations.csv": list(pd.read_csv(folder / "stations.csv").columns),
        "curves": list(pd.read_csv(curve).columns),
        "run.json": list(results.record),
        "rasters": sorted(path.stem for path in (folder / "rasters").glob("*.tif")),
    }


def missing(pinned, present):
    lost = [name for name in pinned if name not in present]
    return lost + [
        (name, x) for name, own in pinned.items() for x in own if x not in present.get(name, ())
    ]


@pytest.mark.parametrize("part", [commands, settings, functions])
def test_no_name_is_lost(part):
    assert missing(PINNED[part.__name__], part()) == []


def test_no_output_is_lost(demo_results):
    assert missing(PINNED["outputs"], columns(demo_results)) == []


@pytest.mark.parametrize("name", PINNED["positional"])
def test_positional_arguments_keep_their_order(name):
    assert functions()[name][: len(PINNED["positional"][name])] == PINNED["positional"][name]


def test_results_keep_their_attributes(demo_results):
    sample = demo_results / "sample"
    results = geohv.open_results(demo_results)
    hv = geohv.hv(sample / results.layer("measurements")["file"][0])
    law = geohv.calibrate(sample / "boreholes.csv", "thickness", stations=demo_results)
    objects = {"Results": results, "Hv": hv, "curve": hv.curve, "peak": hv.peaks[0], "law": law}
    assert (
        missing(PINNED["attributes"], {name: dir(value) for name, value in objects.items()}) == []
    )
