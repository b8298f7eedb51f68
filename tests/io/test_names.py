from pathlib import PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geohv.io.names import safe_name, unique_names


@pytest.mark.parametrize("name", ["007", "S-1.2", "Città", "測点1", "BE_00039"])
def test_ordinary_names_are_kept(name):
    assert safe_name(name) == name


@given(st.lists(st.text() | st.text("./\\:aAıI ") | st.sampled_from(["con", "COM1.x", "é" * 300])))
def test_any_texts_become_separate_files_in_one_folder(texts):
    names = unique_names(texts)
    assert (
        len({name.upper() for name in names})
        == len({name.casefold() for name in names})
        == len(texts)
    )
    for name in names:
        assert not set(name) & set('<>:"/\\|?*\0 \n')
        assert 0 < len(name.encode()) < 100
        assert name == name.strip(".")
        assert PureWindowsPath(name).name == name
        assert name.split(".")[0].upper() not in ("CON", "COM1")
