"""One visit to the QGIS desktop, played by in_qgis/desktop.py and judged here."""

import json
import shutil
import sys
import zipfile

import geopandas as gpd
import pandas as pd
import pytest

from tests.plugin.driving import ROOT, Profile


def offline_pip(folder):
    """Variables with which pip takes the engine's dependencies from the tests' environment."""
    wheel, info = folder / "borrowed-1-py3-none-any.whl", "borrowed-1.dist-info"
    with zipfile.ZipFile(wheel, "w") as archive:
        archive.writestr(
            "borrowed.pth", "\n".join(p for p in sys.path if p.endswith("site-packages"))
        )
        archive.writestr(f"{info}/METADATA", "Metadata-Version: 2.1\nName: borrowed\nVersion: 1\n")
        archive.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        archive.writestr(f"{info}/RECORD", "")
    (folder / "borrow.txt").write_text(wheel.as_uri(), encoding="utf-8")
    return {
        "PIP_NO_INDEX": "1",
        "PIP_NO_DEPS": "1",
        "PIP_REQUIREMENT": (folder / "borrow.txt").as_uri(),
    }


@pytest.fixture(scope="module")
def results(tmp_path_factory, demo_results):
    """The demo's recordings and their cached analysis, but none of its results."""
    folder = tmp_path_factory.mktemp("desktop") / "résultats d'été"
    for part in ("sample", ".geohv/cache"):
        shutil.copytree(demo_results / part, folder / part)
    return folder


@pytest.fixture(scope="module")
def truth(results):
    return pd.read_csv(results / "sample" / "truth.csv", index_col="id")


@pytest.fixture(scope="module")
def seen(results, truth, plugin_zip):
    work = results.parent
    assert truth["kind"]["B26"] == "two-layer"
    return Profile(work / "perfil nuevo ñ").desktop(
        "desktop.py",
        work,
        zip=plugin_zip,
        results=results,
        table=ROOT / "sample_layers" / "stations.csv",
        pip=offline_pip(work),
        second_peak_hz=6 * truth["f0_hz"]["B26"],
    )


def layer(results, name, key="id"):
    return gpd.read_file(results / "survey.gpkg", layer=name).set_index(key)


def test_the_zip_installs_and_unloads_with_no_uncaught_error(seen):
    assert {"run", "analyse", "sample"} <= set(seen["install"]["algorithms"])
    assert seen["unload"] == {"provider": False, "uncaught": []}
    assert seen.finished.returncode == 0, seen.finished.stderr


def test_the_engine_is_installed_only_when_asked_and_into_the_profile(seen):
    set_up = seen["set_up"]
    assert "not installed" in set_up["at_first"]
    assert not set_up["installed_unasked"]
    assert "No module named geohv" in set_up["without_geohv"]
    assert set_up["installed"].startswith("Ready: geohv")
    assert "perfil nuevo ñ" in set_up["installed"]


def test_an_untouched_form_overrules_nothing(seen, results):
    assert seen["run_form"]["rerun"] == ["run", str(results / "sample" / "survey.toml")]


def test_results_arrive_grouped_and_styled_over_the_hillshade(seen):
    loaded = seen["run_form"]
    assert {"survey", "context", "surfaces", "ground"} <= set(loaded["tree"]["results"])
    assert {"f0", "vs30", "thickness"} <= set(loaded["tree"]["results"]["surfaces"])
    assert loaded["invalid"] == []
    assert loaded["renderers"]["f0"] == "singlebandpseudocolor"
    assert "singleSymbol" not in loaded["renderers"].values()
    order = ["stations", "faults", "landslides", "f0", "hillshade"]
    assert [name for name in loaded["shown"] if name in order] == order
    assert "Band" not in loaded["caption"]
    assert loaded["crs"] == "EPSG:32633"


def test_the_dock_steps_through_doubtful_stations_and_shows_a_clicked_one(seen):
    review = seen["review"]
    doubtful = {row["id"] for row in seen["repick"]["before"].values() if row["review"]}
    assert doubtful
    assert doubtful <= {name.partition("_")[0] for name in review["visited"]}
    assert "R2" not in review["visited"]
    assert review["repeats"] == ["L1_1", "L1_2"]
    assert (review["tests"], review["windows"], review["polar"]) == (9, 20, True)


def test_a_click_near_another_peak_makes_it_f0(seen, results, truth):
    repick, true_hz = seen["repick"], truth["f0_hz"]["B26"]
    assert repick["before"]["B26"]["f0_hz"] == pytest.approx(true_hz, rel=0.05)
    assert repick["layer_f0"] == pytest.approx(6 * true_hz, rel=0.03)
    assert "manual" in layer(results, "stations")["flags"]["B26"]
    assert "not on the maps yet" in repick["pending"]
    assert "not on the maps yet" not in repick["settled"]


def test_band_windows_no_peak_and_exclude_reach_the_engine(seen, results):
    assert "Updated." in seen["repick"]["message"]
    review = json.loads((results / "review" / "B04.json").read_text(encoding="utf-8"))
    assert review["band_hz"] == pytest.approx([1.5, 5], rel=0.02)
    assert review["windows"]["kept"][1:6] == [True, False, True, False, True]
    stations = layer(results, "stations")
    assert stations["status"]["B11"] == "no-peak"
    assert not stations["mapped"]["B19"]
    assert stations["f0_hz"]["B12"] == 5
    picks = pd.read_csv(results / "sample" / "stations.picks.csv", index_col="id")
    assert picks["drop"]["B04"] == "120-180 240-300"


def test_an_update_lets_go_of_the_files_and_restores_the_view(seen):
    repick = seen["repick"]
    assert "survey.gpkg" in repick["held"]
    assert repick["held_while_running"] == []
    assert (repick["groups"], repick["still_on"]) == (1, "B26")
    assert "thickness" in repick["shown"]
    assert "f0" not in repick["shown"]
    assert repick["own"] == [True, pytest.approx(0.3)]


def test_the_batch_dialog_runs_each_row_with_its_own_settings(seen):
    assert seen["batch"]["laws"] == ["parolai-2002", "hinzen-2004"]
    assert seen["batch"]["groups"] == ["row 1", "row 0", "Synthetic sample valley"]


def test_a_saved_project_catches_up_with_a_run_made_outside_qgis(seen):
    assert seen["reopen"]["groups"] == ["row 1", "Again", "Synthetic sample valley"]


def test_a_cancelled_or_missing_engine_leaves_qgis_usable(seen):
    trouble = seen["trouble"]
    assert "Cancelled." in trouble["cancelled"]
    assert "&lt;b&gt;gone" in trouble["missing"]
    assert "Set up the engine" in trouble["missing"]
    assert trouble["unchanged"]
    assert trouble["usable"]


def test_results_left_half_replaced_come_back_after_an_update_and_on_opening(seen):
    scene = seen["killed_while_renaming"]
    assert "stopped unexpectedly" in scene["told"]
    assert scene["usable"]
    assert scene["unchanged"]
    assert scene["was_half_replaced"]
    assert scene["opened"]
