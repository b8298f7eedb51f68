import pytest
from hypothesis import given
from hypothesis import strategies as st

from geohv.errors import InputError
from geohv.io.text import decode_text

LINES = [
    *[(code, "id;Località;41°12'\r\n") for code in ("utf-8", "utf-8-sig", "utf-16", "utf-32")],
    *[(code, "id;Località;41°12'\r\n") for code in ("utf-16-le", "utf-16-be", "cp1252")],
    ("cp1252", "Estación,Ñuñoa,São João,Fréquence,l’église,3 m²"),
    ("cp1254", "İstasyon,Bağcılar,Şişli"),
    ("cp1250", "Stanice,Řevnice,Łódź,Děčín"),
    ("cp850", "Estación,Località,Fréquence"),
    ("mac_roman", "Estación,Località,Fréquence,41°"),
    ("cp1251", "станция,широта,долгота,частота\nПетропавловск,Улан-Удэ,Иркутск"),
    ("cp1253", "σταθμός,γεωγραφικό πλάτος,συχνότητα\nΘεσσαλονίκη,Αθήνα,Πάτρα"),
]


@pytest.mark.parametrize(("encoding", "text"), LINES)
def test_encodings(encoding, text):
    assert decode_text(text.encode(encoding), "t.csv") == text


def test_a_stray_byte_does_not_spoil_the_rest():
    assert decode_text("Città, Forlì, Cefalù ".encode() + b"41\xb0", "t.csv").endswith("Cefalù 41°")


def test_marked_text_that_is_cut_short_is_an_error():
    with pytest.raises(InputError, match=r"t\.csv.*damaged"):
        decode_text("id,lon".encode("utf-16")[:-1], "t.csv")


@given(st.binary(max_size=60))
def test_digits_survive_any_foreign_bytes_after_them(tail):
    head = "id,f0\nA,2.5,the remark follows here and may be in any code page at all: "
    assert decode_text(head.encode() + tail, "t.csv").startswith(head)


@pytest.mark.parametrize(("page", "name"), [("cp936", "北京市朝阳区"), ("cp950", "台北市 測站")])
def test_a_few_words_are_read_in_the_computers_own_code_page(monkeypatch, page, name):
    monkeypatch.setattr("locale.getencoding", lambda: page)
    assert decode_text(f"id,file\n1,{name}.sac".encode(page), "a.csv") == f"id,file\n1,{name}.sac"
