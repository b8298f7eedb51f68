"""The dock's order, windows and acceptances, against the engine. This part needs no QGIS."""

import shutil
from pathlib import Path

import pytest

import geohv
from qgis_plugin.geohv_qgis.results.picks import Pick
from qgis_plugin.geohv_qgis.results.review_list import ReviewList
from qgis_plugin.geohv_qgis.results.windows import COUNTED, Windows
from tests.survey.surveys import write_survey

QUICK = {"directivity.methods": []}


def analysed(table, **settings):
    geohv.analyse(table, table.parent / "out", settings=QUICK | settings)
    return ReviewList(table.parent / "out")


def test_repeats_that_disagree_lead_and_choosing_one_answers_for_both(tmp_path):
    table = write_survey(tmp_path, [3, 2, 8, 3], ids=["A", "B", "B", "C"])
    table.write_text(table.read_text("utf-8").replace("13.00240", "13.00120"), encoding="utf-8")
    survey = analysed(table)
    assert [row["measurement"] for row in survey.measurements] == ["B_1", "B_2", "A", "C"]
    assert "disagree" in survey.reason(survey.measurements[0])
    assert survey.unanswered({"B_2": Pick(exclude=True)}) == [0]
    assert survey.unanswered({"B_2": Pick(accepted=True)}) == []
    assert [survey.after(3, 1), survey.after(3, -1), survey.after(1, 1, everything=True)] == [
        0,
        1,
        2,
    ]
    assert survey.neighbours("A") == ["B", "C"]
    assert survey.distance_m("A", "C") == pytest.approx(298, abs=2)


def test_an_acceptance_is_questioned_when_a_run_finds_another_peak(tmp_path):
    table = write_survey(tmp_path, [2, 8])
    before = analysed(table)
    for measurement in before.measurements:
        before.picks.put(measurement, Pick(accepted=True))
    assert analysed(table, **{"peaks.fmax": 4}).accepted_but_changed(before) == ["S1"]


def test_overlapping_windows_count_in_the_dock_as_in_the_engine(tmp_path):
    table, settings = write_survey(tmp_path, [3]), {"hv.overlap": 0.5, "hv.outlier_sd": 1.5}
    survey = analysed(table, **settings)
    windows = Windows(survey.results.review("S0")["windows"])
    states = windows.states(Pick())
    rejected = states.index("rejected")
    kept = max(i for i, state in enumerate(states) if state == "kept" and abs(i - rejected) > 1)
    pick = windows.toggled(windows.toggled(Pick(), rejected, rejected), kept, kept)
    assert windows.states(pick).count("dropped by you") > 1
    survey.picks.put(survey.measurements[0], pick)
    found = analysed(table, **settings).results.review("S0")["windows"]
    assert found["kept"] == [state in COUNTED for state in windows.states(pick)]
    assert (found["kept"][rejected], Windows(found).states(Pick())) == (True, states)


def test_a_folder_of_the_first_release_is_listed_by_its_flags(tmp_path):
    stored = Path(__file__).parents[1] / "compatibility" / "format_1" / "results"
    survey = ReviewList(shutil.copytree(stored, tmp_path / "results"))
    flagged = {
        station["id"]
        for station in survey.stations.values()
        if station["status"] == "failed" or station["flags"] not in (None, "", "manual")
    }
    assert {row["id"] for row in survey.measurements[: survey.listed]} == flagged
    assert survey.listed < len(survey.measurements)
