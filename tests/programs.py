"""The real programs that tests drive: QGIS and Chromium.

A test whose program is missing skips and says what to install. With the environment variable
GEOHV_REQUIRE_PROGRAMS set, as in CI, it fails instead.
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


def qgis_environment(profile):
    """Variables for QGIS with no screen, keeping its settings in the folder `profile`."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith(FOREIGN_PREFIXES)}
    return kept | {
        "PATH": SYSTEM_PATH,
        "QT_QPA_PLATFORM": "offscreen",
        "QGIS_CUSTOM_CONFIG_PATH": str(profile),
    }


@functools.cache
def _python_with_qgis():
    python = shutil.which("python3", path=SYSTEM_PATH)
    if python is None:
        return None
    probe = "import importlib.util as u; raise SystemExit(u.find_spec('qgis') is None)"
    return None if subprocess.run([python, "-I", "-c", probe]).returncode else python


def qgis_python():
    """The path of the system's Python, which can import QGIS."""
    return _python_with_qgis() or missing("QGIS", "qgis python3-qgis")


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
