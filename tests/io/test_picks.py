from pathlib import Path

import pytest

from geohv.errors import InputError
from geohv.io.picks import default_picks_path, read_picks
from geohv.io.tables import read_station_table
from geohv.seismic.picking import Pick


@pytest.mark.parametrize("source", ["city.xlsx", "city.gpkg|layername=a/b", "city.xlsx:v1.2"])
def test_picks_are_named_after_the_file_and_not_its_layer(source):
    assert default_picks_path(Path("data", source)) == Path("data", "city.picks.csv")


@pytest.mark.parametrize(
    ("typed", "name"),
    [("'=A", "=A"), ('="007"', "007"), ("Citta\u0300", "Citt\xe0"), ("\u200bS1", "S1")],
)
def test_an_id_is_read_alike_in_picks_and_in_the_table(tmp_path, typed, name):
    path = tmp_path / "both.csv"
    path.write_text(f"id,lon,lat,f0\n{typed},13,42,2.5\n", encoding="utf-8")
    assert read_picks(path)[0].id == read_station_table(path, warn=pytest.fail).rows[0].id == name


def read(tmp_path, text):
    path, told = tmp_path / "picks.csv", []
    path.write_text(text, encoding="utf-8")
    return read_picks(path, told.append), told


@pytest.mark.parametrize(
    "text",
    [
        "Measurement;F0 (Hz);No Peak\nP1;2,5;\nP2;;yes\n",
        "sep=;\nmeasurement;f0;no_peak;exclude\nP1;2,500;FALSO;FALSO\nP2;;VERO;FALSO\n",
        "My picks\n\nStation\tPeak frequency [Hz]\tnote\nP1\t2.5 Hz\tclear\nP2\tflat\n",
        "id,T0 (s),no-peak\n# checked, twice\nP1,0.4,-\nP2,n/a,✓\n",
        "id,f0,Frequenza,NoPeak\n,Hz,Hz,\nP1,,2.5 ± 0.1\nP2,,,EVET\n",
        "测点,卓越频率Hz,无峰\nP1,2.5,否\nP2,,是\n",
    ],
)
def test_picks_are_read_as_people_type_and_save_them(tmp_path, text):
    picks, told = read(tmp_path, text)
    found = [(p.measurement or p.id, p.pick, p.exclude) for p in picks]
    assert found == [("P1", Pick(2.5), False), ("P2", Pick(no_peak=True), False)]
    assert told == []


def test_accepted_is_a_yes_or_no(tmp_path):
    picks, _ = read(tmp_path, "id,Accepted\nA,yes\nB,TRUE\nC,1\nD,x\nE,\nF,no\nG,FAUX\n")
    assert [pick.accepted and pick.pick.accepted for pick in picks] == [True] * 4 + [False] * 3


def test_an_unknown_title_is_told_and_not_used(tmp_path):
    picks, told = read(tmp_path, "measurement,name,f0,f0_old,exlude\nP1,Ada,,3,yes\n")
    assert (picks[0].id, picks[0].pick, picks[0].exclude) == ("", Pick(), False)
    assert len(told) == 1 and "f0_old, exlude" in told[0]


def test_a_lone_title_with_other_words_is_the_pick_and_two_are_a_question(tmp_path):
    picks, told = read(tmp_path, "id,f0 by eye\nP1,3\n")
    assert picks[0].pick.f0_hz == 3 and "is read as your pick" in told[0]
    with pytest.raises(InputError, match="could each be your pick"):
        read(tmp_path, "id,f0 by eye,f0 old\nP1,3,4\n")


def test_no_station_is_taken_for_a_comment_a_total_or_a_unit(tmp_path):
    picks, _ = read(tmp_path, "measurement,id,f0,exclude\nS,S,,x\n#3,,2,\nMax,,4,\nTotal,,,yes\n")
    assert [pick.measurement for pick in picks] == ["S", "#3", "Max", "Total"]


def test_spans_take_the_unit_of_their_title(tmp_path):
    picks, _ = read(tmp_path, "id;Drop (min)\nP1;1–2 4,5-5\n")
    assert picks[0].pick.drop_s == ((60, 120), (270, 300))


@pytest.mark.parametrize("text", ["", "\ufeff\r\n", "measurement,f0\n"])
def test_a_file_with_no_rows_holds_no_picks(tmp_path, text):
    assert read(tmp_path, text) == ([], [])


def test_none_is_asked_about_since_it_may_mean_no_peak(tmp_path):
    (tmp_path / "picks.csv").write_text("id,f0\nA,None\n", encoding="utf-8")
    with pytest.raises(InputError, match=r'row 2.*"flat" for no peak'):
        read_picks(tmp_path / "picks.csv")
