"""The built ZIP, installed in new QGIS profiles under paths with spaces and accents."""

import subprocess
import sys

import pandas as pd
import pytest

from geohv.sample.generate import write_sample
from tests.plugin.driving import ROOT, Profile
from tests.programs import qgis_python

# These scripts run in QGIS's own Python.
collect_ignore = ["in_qgis"]

FEW = {"B07": "007", "B14": "014", "B20": "020", "B22": "022", "B09": "009", "L1": "=L1"}


@pytest.fixture(scope="session")
def plugin_zip(tmp_path_factory):
    path = tmp_path_factory.mktemp("dist") / "geohv_qgis.zip"
    subprocess.run([sys.executable, ROOT / "qgis_plugin" / "build.py", "-o", path], check=True)
    return path


@pytest.fixture(scope="session")
def profile(tmp_path_factory, plugin_zip):
    qgis_python()
    made = Profile(tmp_path_factory.mktemp("qgis") / "perfil de José")
    made.install(plugin_zip)
    return made


@pytest.fixture(scope="session")
def small_survey(tmp_path_factory):
    """The sample's layers, with a few of its recordings under awkward ids in few.csv."""
    folder = write_sample(tmp_path_factory.mktemp("small") / "relevé à Forlì").parent
    stations = pd.read_csv(folder / "stations.csv").drop_duplicates("id").set_index("id")
    few = stations.loc[list(FEW), ["lon", "lat", "file"]].rename(FEW)
    few.to_csv(folder / "few.csv")
    return folder
