"""The real programs that tests drive: QGIS and Chromium.

A test whose program is missing skips and says what to install. With the environment variable
GEOHV_REQUIRE_PROGRAMS set, as in CI, it fails instead.

The QGIS is the system's, unless GEOHV_TEST_QGIS names the folder of a conda environment with one.
"""

import functools
import os
import shutil
import subprocess
from pathlib import Path

import pytest

SYSTEM_PATH = os.pathsep.join(["/usr/bin", "/bin"])
#: These would steer QGIS's Python into the environment that runs the tests.
FOREIGN_PREFIXES = ("PYTHON", "PROJ_", "GDAL_", "QT_", "QGIS_", "VIRTUAL_ENV")


def missing(what, packages):
    message = f"{what} is not installed; on Debian or Ubuntu: apt-get install {packages}"
    if os.environ.get("GEOHV_REQUIRE_PROGRAMS"):
        pytest.fail(message, pytrace=False)
    pytest.skip(message)


def find_program(*names, packages):
    """The path of the first of `names` that is on PATH."""
    found = next(filter(None, map(shutil.which, names)), None)
    return found or missing(names[0], packages)


@functools.cache
def _qgis_variables():
    """The environment in which the chosen QGIS finds its own Python, GDAL and PROJ."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith(FOREIGN_PREFIXES)}
    prefix = os.environ.get("GEOHV_TEST_QGIS")
    if not prefix:
        return kept | {"PATH": SYSTEM_PATH}
    prefix = Path(prefix).absolute()
    if not (prefix / "bin" / "qgis").exists():
        pytest.fail(f"GEOHV_TEST_QGIS is {prefix}, which has no bin/qgis", pytrace=False)
    activate = 'for script in "$CONDA_PREFIX"/etc/conda/activate.d/*.sh; do . "$script"; done'
    printed = subprocess.check_output(
        ["bash", "-c", f"{{ {activate}; }} >&2; env -0"],
        env=kept | {"PATH": f"{prefix / 'bin'}:{SYSTEM_PATH}", "CONDA_PREFIX": str(prefix)},
        stderr=subprocess.DEVNULL,
    )
    found = dict(entry.split("=", 1) for entry in os.fsdecode(printed).split("\0") if entry)
    # The scripts leave an empty entry, which would stand for the current folder.
    return found | {"PYTHONPATH": found["PYTHONPATH"].rstrip(":")}


def qgis_environment(profile):
    """Variables for QGIS with no screen, keeping its settings in the folder `profile`."""
    return _qgis_variables() | {
        "QT_QPA_PLATFORM": "offscreen",
        "QGIS_CUSTOM_CONFIG_PATH": str(profile),
    }


def qgis_program(*names):
    """The path of the first of `names` that the chosen QGIS has."""
    found = (shutil.which(name, path=_qgis_variables()["PATH"].split(":")[0]) for name in names)
    return next(filter(None, found), None) or missing("QGIS", "qgis python3-qgis")


@functools.cache
def _has_qgis(python):
    probe = "import importlib.util as u; raise SystemExit(u.find_spec('qgis') is None)"
    return subprocess.run([python, "-c", probe], env=_qgis_variables()).returncode == 0


def qgis_python():
    """The path of the Python that can import the chosen QGIS."""
    python = qgis_program("python3")
    return python if _has_qgis(python) else missing("QGIS", "qgis python3-qgis")


def start_chromium(profile: Path):
    """A headless Chromium under Selenium that resolves no host name and logs its requests."""
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = find_program("chromium", "chromium-browser", packages="chromium")
    driver = find_program("chromedriver", packages="chromium-driver")
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-dev-shm-usage",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={profile}",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium refuses to start as root without it
    for flag in flags:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    # Naming the driver keeps Selenium from looking for one online.
    return webdriver.Chrome(options=options, service=webdriver.ChromeService(driver))
