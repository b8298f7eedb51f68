import ast
import configparser
import json
import subprocess
import sys
import zipfile

import pytest

from geohv.version import __version__
from tests.plugin.driving import ROOT

SOURCE = ROOT / "qgis_plugin" / "geohv_qgis"


def test_the_zip_is_one_small_folder_with_its_licence_icon_and_engine(plugin_zip):
    with zipfile.ZipFile(plugin_zip) as archive:
        names, metadata = archive.namelist(), configparser.ConfigParser()
        metadata.read_string(archive.read("geohv_qgis/metadata.txt").decode())
    general = metadata["general"]
    assert {name.split("/")[0] for name in names} == {"geohv_qgis"}
    for file in ("LICENSE", general["icon"], f"geohv-{__version__}-py3-none-any.whl"):
        assert f"geohv_qgis/{file}" in names
    assert (general["version"], general["qgisMinimumVersion"]) == (__version__, "3.22")
    assert plugin_zip.stat().st_size < 25e6


def test_the_forms_know_the_engines_present_settings():
    printed = subprocess.check_output([sys.executable, "-m", "geohv", "settings", "--json"])
    assert json.loads((SOURCE / "settings.json").read_text("utf-8")) == json.loads(printed), (
        "run: geohv settings --json > qgis_plugin/geohv_qgis/settings.json"
    )


@pytest.mark.parametrize("folder", ["", "algorithms", "engine", "gui", "results"])
def test_the_plugin_is_python_39_and_imports_only_qgis_and_the_standard_library(folder):
    imported = set()
    for file in (SOURCE / folder).glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"), feature_version=(3, 9))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                imported.add(node.module.split(".")[0])
    assert imported - sys.stdlib_module_names - {"processing"} == {"qgis"}
