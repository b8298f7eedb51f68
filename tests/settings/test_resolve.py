import tomllib

import pytest

from geohv.errors import SettingsError
from geohv.io.survey_file import load_settings
from geohv.settings import Settings
from geohv.settings.reference import entries
from geohv.settings.resolve import build_settings, flatten, parse_assignments
from geohv.settings.template import survey_template


def load(tmp_path, text, *assignments, encoding="utf-8"):
    path = tmp_path / "survey.toml"
    path.write_text(text, encoding=encoding)
    return load_settings(path, parse_assignments(assignments))


def test_the_command_line_wins_over_the_file_and_the_file_over_the_preset(tmp_path):
    hv = load(tmp_path, '[hv]\npreset = "beijing"\nwindow = 40\nfmax = 12', "hv.fmax=10").hv
    assert (hv.window, hv.fmax, hv.bandwidth, hv.overlap) == (40, 10, 50, 0.1)


@pytest.mark.parametrize("text", ['["cox","outlier"]', "[cox, outlier]", "cox,outlier"])
def test_lists_with_or_without_their_quotes(text):
    assert build_settings(parse_assignments([f"hv.reject={text}"])).hv.reject == ("cox", "outlier")


@pytest.mark.parametrize(
    "assignments",
    [["thickness.law={a=88.6,b=-1.68}"], ["thickness.law.a=88.6", "thickness.law.b=-1.68"]],
)
def test_a_table_replaces_a_name_and_the_reverse(tmp_path, assignments):
    law = load(tmp_path, '[thickness]\nlaw = "hinzen-2004"', *assignments).thickness.law
    assert (law.a, law.b) == (88.6, -1.68)
    named = load(tmp_path, "[thickness]\nlaw = {a = 9, b = -1}", "thickness.law=hinzen-2004")
    assert named.thickness.law == "hinzen-2004"


@pytest.mark.parametrize("typed", [r"temp\new.tif", r"temp\\new.tif", "temp/new.tif"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_files_saved_on_windows(tmp_path, typed, encoding):
    settings = load(
        tmp_path, f'title =\xa0"Città alta"\n[layers]\ndem = "{typed}"', encoding=encoding
    )
    assert (settings.title, settings.layers.dem) == (
        "Città alta",
        str(tmp_path / "temp" / "new.tif"),
    )


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("[hv]\nwindw = 30", "Did you mean `hv.window`"),
        ("window = 30", "Did you mean `hv.window`"),
        ("[layer]\ndem = 'a.tif'", "Did you mean `layers.dem`"),
        ("hv = 3", "`hv` is a table"),
        ("[hv]\nwindow = -3", "`hv.window` is -3"),
        ("[hv]\nwindow = true", "must be a number"),
        ("[hv]\nwindow = nan", "`hv.window`"),
        ("[hv]\nwindow = 2,5", "decimals with a point"),
        ("[hv]\nfmin = 30", "`fmin` must be under `fmax`"),
        ("[hv]\nhorizontal = 'mean'", "'geometric'"),
        ("[hv]\nreject = ['sta']", "'sta-lta'"),
        ("[thickness]\nlaw = 'parolai'", "parolai-2002"),
        ("[thickness]\nlaw = {a = 3}", "thickness.law"),
        ("title = “A”", "straight quotes"),
        ("<<<<<<< HEAD\ntitle = 'a'", "merge-conflict"),
    ],
)
def test_mistakes_name_the_file_the_key_and_the_cure(tmp_path, text, told):
    with pytest.raises(SettingsError, match=r"^survey\.toml") as caught:
        load(tmp_path, text)
    assert told in str(caught.value)


def test_stored_settings_come_back_the_same():
    settings = build_settings(
        parse_assignments(
            [
                "hv.preset=taiwan",
                "vs30.law={a=50,b=0.5}",
                "columns.f0=f.ip",
                "thickness.columns.thickness=h",
            ]
        )
    )
    assert build_settings(flatten(settings.model_dump(mode="json"))) == settings


def test_the_template_shows_the_true_defaults():
    text = survey_template({})
    assert build_settings(flatten(tomllib.loads(text))) == Settings()
    live = [
        line[2:] if line.startswith("# ") and " = " in line and "..." not in line else line
        for line in text.splitlines()
    ]
    assert build_settings(flatten(tomllib.loads("\n".join(live)))) == Settings()
    assert "window = 60.0" in live


def test_every_setting_has_help():
    assert [entry.key for entry in entries() if not entry.help.endswith((".", ")", "`"))] == []
