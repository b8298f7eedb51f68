from pathlib import PureWindowsPath

import pytest

from geohv.errors import SettingsError
from geohv.io.survey_file import load_settings
from geohv.settings.resolve import parse_assignments


@pytest.mark.parametrize("typed", [r"\\nas\new\dem.tif", r"\\\\nas\\new\\dem.tif"])
def test_a_path_on_a_windows_share_keeps_its_server(tmp_path, typed):
    path = tmp_path / "survey.toml"
    path.write_text(f'[layers]\ndem = "{typed}"\n', encoding="utf-8")
    assert PureWindowsPath(load_settings(path).layers.dem).drive == r"\\nas\new"


DEEP = [
    "[" * 5000 + "]" * 5000,
    "[" * 5000,
    "{a = " * 5000 + "1" + "}" * 5000,
    "{" + "a." * 50_000 + "a = 1}",
    "[" + ("{" + "a." * 90 + "a = ") * 90 + "1" + "}" * 90 + "]",
]


@pytest.mark.parametrize(
    "text",
    [
        *(f"title = {value}" for value in DEEP),
        "a." * 50_000 + "a = 1",
        "[" + '"a".' * 50_000 + "a]",
        "title = " + "9" * 5000,
        "#" * 1_000_001,
    ],
    ids=lambda text: text[:12],
)
def test_an_absurd_file_gets_a_short_refusal(tmp_path, text):
    path = tmp_path / "survey.toml"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(SettingsError, match=r"^survey\.toml .{20,150}$"):
        load_settings(path)


@pytest.mark.parametrize(
    "option", [*(f"hv.reject={v}" for v in DEEP), "a." * 50_000 + "a=1"], ids=lambda text: text[:14]
)
def test_an_absurd_option_gets_a_short_refusal(option):
    with pytest.raises(SettingsError, match=r"^.{20,200}$"):
        load_settings(None, parse_assignments([option]))


def test_a_table_inside_itself_is_refused():
    changes = {}
    changes["hv"] = changes["grid"] = changes
    with pytest.raises(SettingsError, match="nested"):
        load_settings(None, changes)


def test_text_and_comments_may_hold_any_marks(tmp_path):
    path = tmp_path / "survey.toml"
    path.write_text(f'# {"." * 200}\ntitle = "{"[." * 200}"', encoding="utf-8")
    assert load_settings(path).title == "[." * 200


def test_a_files_name_may_begin_with_a_tilde(tmp_path):
    path = tmp_path / "survey.toml"
    path.write_text('stations = "~old stations.csv"', encoding="utf-8")
    assert load_settings(path).stations == str(tmp_path / "~old stations.csv")


def test_settings_may_be_pasted_with_their_fence(tmp_path):
    path = tmp_path / "survey.toml"
    path.write_text('```toml\ntitle = "A"\n```\n', encoding="utf-8")
    assert load_settings(path).title == "A"
