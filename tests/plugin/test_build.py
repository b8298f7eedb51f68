import ast
import configparser
import json
import posixpath
import re
import runpy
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
    for file in ("LICENSE", "README.md", general["icon"], f"geohv-{__version__}-py3-none-any.whl"):
        assert f"geohv_qgis/{file}" in names
    assert (general["version"], general["qgisMinimumVersion"]) == (__version__, "3.22")
    assert plugin_zip.stat().st_size < 25e6
    assert not {"email", "repository", "tracker", "homepage"} & set(general)


def test_every_link_of_the_help_leads_to_a_file_in_the_zip(plugin_zip):
    with zipfile.ZipFile(plugin_zip) as archive:
        names = archive.namelist()
        links = [
            posixpath.normpath(f"{posixpath.dirname(name)}/{link}")
            for name in names
            if name.endswith(".md")
            for link in re.findall(r"\]\(([\w./-]+)[)#]", archive.read(name).decode())
        ]
    assert "geohv_qgis/help/images/qgis-layout.jpg" in links
    assert set(links) <= set(names)


def test_the_contacts_for_the_repository_are_the_builders(tmp_path, monkeypatch):
    build = runpy.run_path(str(ROOT / "qgis_plugin" / "build.py"))
    wheel = tmp_path / "geohv-9.9-py3-none-any.whl"
    wheel.touch()
    monkeypatch.setitem(build["main"].__globals__, "build_wheel", lambda _: wheel)
    given = {
        "email": "a@example.org",
        "repository": "https://example.org/a%20b",
        "tracker": "https://example.org/faults",
    }
    options = [f"--{key}={value}" for key, value in given.items()]
    monkeypatch.setattr(sys, "argv", ["build.py", "-o", str(tmp_path / "a.zip"), *options])
    build["main"]()
    metadata = configparser.ConfigParser()
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        metadata.read_string(archive.read("geohv_qgis/metadata.txt").decode())
    assert (given | {"homepage": given["repository"]}).items() <= dict(metadata["general"]).items()
    monkeypatch.setattr(sys, "argv", ["build.py", "--email", "nobody"])
    with pytest.raises(SystemExit):
        build["main"]()


def test_the_forms_know_the_engines_present_settings():
    printed = subprocess.check_output([sys.executable, "-m", "geohv", "settings", "--json"])
    assert json.loads((SOURCE / "settings.json").read_text("utf-8")) == json.loads(printed), (
        "run: geohv settings --json > qgis_plugin/geohv_qgis/settings.json"
    )


def test_the_plugin_is_python_39_and_imports_only_qgis_and_the_standard_library():
    imported = set()
    for file in SOURCE.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"), feature_version=(3, 9))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                imported.add(node.module.split(".")[0])
    assert imported - sys.stdlib_module_names - {"processing"} == {"qgis"}
