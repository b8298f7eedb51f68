"""The dock's picks file, read back by the engine's own reader. This part needs no QGIS."""

import json
import locale
import sys
from dataclasses import replace

import pytest

from geohv.io.picks import match_picks, read_picks
from geohv.io.tables import vocabulary
from qgis_plugin.geohv_qgis.errors import PluginError
from qgis_plugin.geohv_qgis.results.folder import ResultFolder
from qgis_plugin.geohv_qgis.results.pick_words import column_names, says_yes
from qgis_plugin.geohv_qgis.results.picks import (
    Pick,
    PicksFile,
    picks_changed,
    with_span,
    without_span,
)

FIRST, SECOND, ODD = MEASUREMENTS = [
    {"measurement": "A_1", "id": "A", "file": "spring.mseed"},
    {"measurement": "A_2", "id": "A", "file": "autumn.mseed"},
    {"measurement": "_Città", "id": '=Città, "1"', "file": None},
]


@pytest.fixture
def picks(tmp_path):
    record = {"format_version": 1, "picks_file": str(tmp_path / "picks.csv"), "inputs": {}}
    (tmp_path / "run.json").write_text(json.dumps(record), encoding="utf-8")
    return PicksFile(ResultFolder(tmp_path), MEASUREMENTS)


def as_the_engine_reads(picks):
    rows = [(m["measurement"], m["id"], m["file"] or "") for m in MEASUREMENTS]
    return match_picks(read_picks(picks.path), rows, warn=pytest.fail)


def as_the_dock_holds(stored):
    said = vars(stored.pick) | vars(stored)
    return Pick(**{name: said[name] for name in vars(Pick())})


def test_every_kind_of_pick_reaches_the_engine_and_comes_back(picks):
    pick = Pick(2.5, 1.0, 4.0, ((0.0, 40.96), (250_000.0, 250_060.5)), True, True, True)
    pick, results = replace(pick, restore_s=((60.0, 120.0),)), ResultFolder(picks.path.parent)
    assert not picks_changed(results)
    picks.put(ODD, pick)
    stored = as_the_engine_reads(picks)["_Città"]
    assert as_the_dock_holds(stored) == pick == picks.get(ODD)
    assert picks_changed(results)
    assert "'=Città" in picks.path.read_text("utf-8")


def test_a_file_saved_from_excel_keeps_its_rows_and_columns(picks):
    picks.path.write_bytes("ID;file;f0;Remarque\r\nA;autumn.mseed;1,5;vérifié\r\n".encode("cp1252"))
    assert (picks.get(FIRST), picks.get(SECOND)) == (Pick(), Pick(1.5))
    picks.put(FIRST, Pick(3.0))
    assert {k: v.pick.f0_hz for k, v in as_the_engine_reads(picks).items()} == {
        "A_1": 3,
        "A_2": 1.5,
    }
    picks.put(SECOND, Pick())
    assert "vérifié" in picks.path.read_text("utf-8")


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows has a code page of its own")
def test_excel_s_file_is_read_in_the_system_s_code_page(picks):
    note = bytes([0xC4, 0xE5, 0xED, 0xE8])
    picks.path.write_bytes(b"ID;file;f0;Note\r\nA;autumn.mseed;1,5;" + note + b"\r\n")
    picks.put(FIRST, Pick(3.0))
    assert note.decode(locale.getencoding()) in picks.path.read_text("utf-8")


def test_clearing_one_repeat_leaves_the_stations_pick_on_the_other(picks):
    picks.path.write_text("id,f0\nA,2\n", encoding="utf-8")
    picks.put(FIRST, Pick())
    assert {k: v.pick.f0_hz for k, v in as_the_engine_reads(picks).items()} == {
        "A_1": None,
        "A_2": 2,
    }


def test_a_cleared_pick_leaves_no_row(picks):
    picks.put(FIRST, Pick(3.0))
    picks.put(FIRST, Pick())
    assert read_picks(picks.path) == []


@pytest.mark.parametrize("text", ["name,value\nx,1\n", "id,f0\nA,1,5\n"])
def test_a_file_that_is_not_understood_is_not_overwritten(picks, text):
    picks.path.write_text(text, encoding="utf-8")
    with pytest.raises(PluginError, match="not a table of picks"):
        picks.put(FIRST, Pick(3.0))
    assert picks.path.read_text("utf-8") == text


def test_spans_join_and_part():
    spans = with_span(((0, 60), (120, 180), (300, 360)), 60, 120)
    assert spans == ((0, 180), (300, 360))
    assert without_span(spans, 60, 120) == ((0, 60), (120, 180), (300, 360))
    assert [Pick(drop_s=spans).drops(start_s, 60) for start_s in (120, 180, 240)] == [
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(
    ("text", "pick"),
    [
        ("Measurement;F0 (Hz);No Peak\nA_2;3,9;\n", Pick(3.9)),
        (
            "sep=;\nmeasurement;f0;no_peak;Accepted\nA_2;;VERO;x\n",
            Pick(no_peak=True, accepted=True),
        ),
        ("Picks, May\n\nStazione|File|Frequenza\nA|autumn.mseed|2,5 Hz\n", Pick(2.5)),
        ("f0,Misura,Escludi\n# by eye\nflat,A_2,sì\n", Pick(no_peak=True, exclude=True)),
        ("measurement\tDrop [s]\tf0\nA_2\t10–20\t2 ± 0.1\n", Pick(2.0, drop_s=((10.0, 20.0),))),
    ],
)
def test_the_dock_shows_and_keeps_what_the_engine_reads(picks, text, pick):
    picks.path.write_text(text, encoding="utf-8")
    assert as_the_dock_holds(as_the_engine_reads(picks)["A_2"]) == picks.get(SECOND) == pick
    picks.put(FIRST, Pick(7.0))
    after = {name: as_the_dock_holds(s) for name, s in as_the_engine_reads(picks).items()}
    assert after == {"A_1": Pick(7.0), "A_2": pick}


@pytest.mark.parametrize(
    "title", ["T0 (s)", "f0 by eye", "Hakim frekans", "f0 (mHz)", "drop (min)"]
)
def test_picks_that_only_the_engine_reads_are_not_saved_over(picks, title):
    text = f"id,{title}\nA,2\n"
    picks.path.write_text(text, encoding="utf-8")
    with pytest.raises(PluginError, match="cannot edit picks under"):
        picks.put(FIRST, Pick(3.0))
    assert picks.path.read_text("utf-8") == text


def test_the_dock_knows_the_engines_words():
    titles = {**vocabulary.PICKS, "exclude": vocabulary.SURE["exclude"]}
    del titles["note"]
    for name, spellings in titles.items():
        assert {column_names([title])[0] for title in spellings} == {name}
    assert all(map(says_yes, vocabulary.YES))
    assert not any(map(says_yes, vocabulary.NO))
