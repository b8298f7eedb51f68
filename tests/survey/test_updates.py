"""A folder that is brought up to date, beside one that is made afresh. The survey is synthetic."""

import random

import matplotlib
import pytest
import shapely
from geopandas import GeoDataFrame

import geohv
from geohv.publish.figures import canvas
from geohv.survey.surfaces import interpolation
from tests.survey.folders import differences
from tests.survey.surveys import command, write_survey, write_text

F0_HZ = [2, 2.4, 3, 3.5, 2.2]
QUICK = {"grid.cell": 25, "directivity.methods": []}


class Edited:
    """A survey on disk, with one method for each kind of edit."""

    def __init__(self, folder, rng):
        self.table, self.rng = write_survey(folder, F0_HZ), rng
        self.settings = dict(QUICK)

    def run(self, name, **options):
        output = self.table.parent / name
        return geohv.run(self.table, output, settings=self.settings, **options).path

    def pick(self):
        f0_hz = self.rng.choice(["flat", 1.5, 6])
        row = f"S{self.rng.randrange(4)},{f0_hz}"
        write_text(self.table.with_suffix(".picks.csv"), "measurement,f0_hz", row)

    def row(self):
        header, *rows = self.table.read_text(encoding="utf-8").splitlines()
        rows.pop(self.rng.randrange(len(rows)))
        rows.append(f"N{self.rng.random():.3f},13.00{self.rng.randrange(40):02},42.0004,0.mseed")
        write_text(self.table, header, *rows)

    def layer(self):
        """Writes a file anew under its old name, or takes the layer away."""
        for kind in ("faults", "profiles"):
            path, north = self.table.with_name(f"{kind}.geojson"), self.rng.uniform(0, 0.001)
            line = shapely.LineString([(12.999, 42 + north), (13.005, 42)])
            GeoDataFrame({"name": [f"{north:.4f}"]}, geometry=[line], crs=4326).to_file(path)
            self.settings[f"layers.{kind}"] = str(path)
        del self.settings[self.rng.choice(["layers.faults", "layers.profiles"])]

    def setting(self):
        choices = {
            "title": "Another",
            "synthetic": True,
            "thickness.law": "hinzen-2004",
            "grid.cell": 30,
            "hv.window": 30,
        }
        self.settings.update(self.rng.sample(sorted(choices.items()), 2))


@pytest.fixture
def survey(tmp_path):
    return Edited(tmp_path, random.Random(0))


@pytest.fixture
def small_pictures(monkeypatch):
    monkeypatch.setitem(matplotlib.rcParams, "savefig.dpi", 40)


def test_an_updated_folder_equals_a_fresh_one(survey, small_pictures):
    edits = [survey.pick, survey.row, survey.layer, survey.setting, survey.layer]
    survey.rng.shuffle(edits)
    survey.run("updated")
    for number, edit in enumerate(edits):
        edit()
        updated = survey.run("updated", layers_only=number % 2 == 1)
        fresh = survey.run(f"fresh{number}", layers_only=number % 2 == 1, cache=False)
        assert differences(updated, fresh) == [], edit.__name__


def test_nothing_is_redone_but_what_is_damaged(survey, small_pictures, monkeypatch):
    first, second = survey.run("first"), survey.run("second")
    (second / "rasters" / "f0.tif").unlink()
    (second / "report.html").write_bytes(b"")
    with monkeypatch.context() as patch:
        patch.setattr(interpolation, "map_around_flat", None)
        patch.setattr(canvas, "figure_files", None)
        assert differences(first, survey.run("second")) == []
    for shelf in (second / ".geohv" / "kept").iterdir():
        kept = min(shelf.iterdir())
        kept.write_bytes(kept.read_bytes()[:-99] + bytes(99))
    assert differences(first, survey.run("second")) == []


def test_layers_only_leaves_no_report_that_looks_current(survey, small_pictures):
    folder = survey.run("out")
    write_text(folder / "map.html", "The user has edited this.")
    assert command("run", survey.table, "-o", folder, "--layers-only").exit_code == 0
    pages = {path.name for path in folder.glob("*.html")}
    assert pages == {"map.outdated.html"} and not list(folder.rglob("*.png"))
    assert all((folder / name).is_file() for name in ("survey.qgz", "rasters/f0.tif"))
    assert geohv.open_results(folder).record["layers_only"]
