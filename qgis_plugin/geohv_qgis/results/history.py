"""What it takes to make a folder's results again: exported layers, and additions since the run.

Both live in the folder's `qgis_inputs`, which the engine leaves alone.
"""

from __future__ import annotations

import contextlib
import json
import re
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path

from ..errors import PluginError
from .folder import ResultFolder

#: The addition that cuts the lines drawn on the canvas.
DRAWN = "drawn sections"

_HOME, _ADDITIONS = "qgis_inputs", "additions.json"
_OURS = re.compile(r"layers-[0-9a-f]{8}")


@contextlib.contextmanager
def lasting_folder(output: Path) -> Iterator[Path]:
    """A new place for one command's exported layers. It goes again if the command fails."""
    folder = output / _HOME / f"layers-{uuid.uuid4().hex[:8]}"
    try:
        yield folder
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise


def additions(output: Path) -> dict[str, list[str]]:
    """The commands, less their DIR, that have added to the run."""
    try:
        stored = json.loads((output / _HOME / _ADDITIONS).read_text(encoding="utf-8"))
        return {k: words for k, words in stored.items() if words[0] in ("profile", "landslides")}
    except (OSError, ValueError, AttributeError, LookupError, RecursionError):
        return {}


def note_addition(output: Path, key: str, arguments: list[str]) -> None:
    """Remember an addition, in place of an earlier one with this key. An empty one is none."""
    noted = {**additions(output), key: arguments}
    text = json.dumps({name: words for name, words in noted.items() if words}, indent=1)
    (output / _HOME).mkdir(exist_ok=True)
    (output / _HOME / _ADDITIONS).write_text(text, encoding="utf-8")


def note_new_run(output: Path, arguments: list[str]) -> None:
    """Forget the last run's additions, but not drawn sections, and delete unused exports."""
    drawn = additions(output).get(DRAWN)
    (output / _HOME / _ADDITIONS).unlink(missing_ok=True)
    if drawn:
        note_addition(output, DRAWN, drawn)
        arguments = [*arguments, *drawn]
    for folder in (output / _HOME).glob("layers-*"):
        if _OURS.fullmatch(folder.name) and not any(folder.name in word for word in arguments):
            shutil.rmtree(folder, ignore_errors=True)


def update_commands(results: ResultFolder, *, layers_only: bool) -> list[list[str]]:
    """The run again, with the picks as they now are, and then its additions."""
    rerun, folder = results.record.get("rerun"), str(results.path)
    if not rerun or rerun[0] not in ("run", "analyse"):
        raise PluginError("These results were not made from files. Run their script again.")
    later = [[command, folder, *rest] for command, *rest in additions(results.path).values()]
    quick = ["--layers-only"] if layers_only and rerun[0] == "run" else []
    return [[*rerun, *quick, "-o", folder], *later]
