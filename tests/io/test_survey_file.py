from pathlib import PureWindowsPath

import pytest

from geohv.io.survey_file import load_settings


@pytest.mark.parametrize("typed", [r"\\nas\new\dem.tif", r"\\\\nas\\new\\dem.tif"])
def test_a_path_on_a_windows_share_keeps_its_server(tmp_path, typed):
    path = tmp_path / "survey.toml"
    path.write_text(f'[layers]\ndem = "{typed}"\n', encoding="utf-8")
    assert PureWindowsPath(load_settings(path).layers.dem).drive == r"\\nas\new"
