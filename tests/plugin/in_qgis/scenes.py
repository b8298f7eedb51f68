"""Play scenes inside QGIS, and write down what each saw for the tests to judge."""

import contextlib
import faulthandler
import json
import os
import sqlite3
import time
import traceback
from pathlib import Path

from qgis.PyQt.QtTest import QTest

GIVEN = json.loads(os.environ["GEOHV_SCENES"])
WORK = Path(GIVEN["work"])
PATIENCE_S, STANDARD_ERROR = 180, 2


def play(*scenes):
    seen = {}
    for scene in scenes:
        # An unexpected message box would otherwise wait for ever.
        faulthandler.dump_traceback_later(PATIENCE_S, exit=True, file=STANDARD_ERROR)
        try:
            seen[scene.__name__] = scene()
        except Exception:
            seen[scene.__name__] = {"failure": traceback.format_exc()}
        (WORK / "seen.json").write_text(json.dumps(seen, default=str, indent=1), encoding="utf-8")


def wait_until(condition, patience_s=PATIENCE_S):
    deadline = time.monotonic() + patience_s
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError
        QTest.qWait(50)


def rows(folder, table="stations", key="id"):
    with contextlib.closing(sqlite3.connect(Path(folder) / "survey.gpkg")) as database:
        database.row_factory = sqlite3.Row
        found = database.execute(f"SELECT * FROM {table}").fetchall()
        return {row[key]: {k: v for k, v in dict(row).items() if k != "geom"} for row in found}


def record(folder):
    return json.loads((Path(folder) / "run.json").read_text(encoding="utf-8"))


def processes_marked(mark):
    """Living processes that inherited an environment variable, other than this one."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if (
                process.name != str(os.getpid())
                and mark.encode() in (process / "environ").read_bytes()
            ):
                found.append(process.name)
    return found


def open_files(folder):
    """The files under a folder that QGIS holds open."""
    found = set()
    for handle in Path("/proc/self/fd").iterdir():
        with contextlib.suppress(OSError):
            found.add(handle.readlink())
    return sorted(path.name for path in found if Path(folder) in path.parents)
