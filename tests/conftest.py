import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def real_data():
    """Other people's recordings, tables and layers, which are read in place."""
    folder = Path(os.environ.get("GEOHV_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the real data sets are absent; set GEOHV_TEST_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def demo_results(tmp_path_factory):
    """The folder that `geohv demo` writes. Copy it before changing anything."""
    folder = tmp_path_factory.mktemp("demo") / "results"
    command = [sys.executable, "-m", "geohv", "demo", "-o", str(folder)]
    finished = subprocess.run(command, capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stderr
    return folder
