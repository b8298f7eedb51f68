"""Start QGIS as a user would: qgis_process, its Python, or the desktop."""

import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from PIL import Image

from tests.programs import find_program, qgis_environment, qgis_program, qgis_python

ROOT = Path(__file__).resolve().parents[2]
SCRIPTS = Path(__file__).with_name("in_qgis")
#: Only so that a hang ends.
PATIENCE_S = 900


class Profile:
    """A QGIS profile of its own, whose engine is the Python that runs the tests."""

    def __init__(self, folder):
        self.folder = folder
        self.plugins = folder / "profiles" / "default" / "python" / "plugins"
        self.environment = qgis_environment(folder) | {"GEOHV_PYTHON": sys.executable}

    def _run(self, command, environment):
        return subprocess.run(
            [str(word) for word in command],
            env=environment,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=PATIENCE_S,
        )

    def qgis_process(self, *arguments, **variables):
        # Debian's wrapper passes an option that the program itself refuses.
        program = qgis_program("qgis_process.bin", "qgis_process")
        return self._run([program, *arguments], self.environment | variables)

    def install(self, plugin_zip):
        with zipfile.ZipFile(plugin_zip) as archive:
            archive.extractall(self.plugins)
        enabled = self.qgis_process("plugins", "enable", "geohv_qgis")
        assert enabled.returncode == 0, enabled.stdout + enabled.stderr

    def run(self, algorithm, **parameters):
        """The outputs of an algorithm that must succeed."""
        values = [f"{name}={value}" for name, value in parameters.items()]
        finished = self.qgis_process("--json", "run", algorithm, "--", *values)
        assert finished.returncode == 0, finished.stdout + finished.stderr
        return json.loads(finished.stdout[finished.stdout.index("{") :])["results"]

    def script(self, name, work, **given):
        """Run scenes in QGIS's Python, with no desktop."""
        environment = self.environment | _brief(work, plugins=self.plugins, **given)
        return Seen(work, self._run([qgis_python(), "-B", SCRIPTS / name], environment))

    def desktop(self, name, work, **given):
        """Run scenes in the desktop, on a virtual screen, with no engine set up."""
        xvfb, qgis = find_program("xvfb-run", packages="xvfb xauth"), qgis_program("qgis")
        environment = self.environment | _brief(work, **given) | {"PYTHONDONTWRITEBYTECODE": "1"}
        del environment["QT_QPA_PLATFORM"], environment["GEOHV_PYTHON"]
        screen = [xvfb, "-a", "-s", "-screen 0 1600x1000x24"]
        options = ["--nologo", "--noversioncheck", "--profiles-path", self.folder]
        settings = self.folder / "profiles" / "default" / "QGIS" / "QGIS3.ini"
        settings.parent.mkdir(parents=True, exist_ok=True)
        # The welcome page would fetch news.
        settings.write_text("[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n", encoding="utf-8")
        return Seen(
            work, self._run([*screen, qgis, *options, "--code", SCRIPTS / name], environment)
        )


def _brief(work, **given):
    brief = {"work": work, "python": sys.executable, **given}
    return {"GEOHV_SCENES": json.dumps(brief, default=str), "GEOHV_SCRIPTS": str(SCRIPTS)}


class Seen:
    """What each scene of a script saw, by the scene's name."""

    def __init__(self, work, finished):
        self.work, self.finished = work, finished
        report = work / "seen.json"
        self.scenes = json.loads(report.read_text(encoding="utf-8")) if report.exists() else {}

    def __getitem__(self, name):
        scene = self.scenes.get(name, {"failure": f"QGIS ended first:\n{self.finished.stderr}"})
        if "failure" in scene:
            pytest.fail(scene["failure"], pytrace=False)
        return scene


def colours(picture):
    """How many colours a picture has. An empty window has a few hundred, from its lettering."""
    with Image.open(picture) as image:
        return len(image.convert("RGB").getcolors(image.width * image.height))


def pdf_text(path):
    program = find_program("pdftotext", packages="poppler-utils")
    return subprocess.run([program, path, "-"], capture_output=True, encoding="utf-8").stdout
