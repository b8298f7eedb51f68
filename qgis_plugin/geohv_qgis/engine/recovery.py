"""Mend a result folder whose engine was killed while it renamed its files into place."""

from __future__ import annotations

from pathlib import Path

from ..errors import EngineFailedError
from .child import isolated, probe
from .locate import require_engine

#: Opening a folder makes the engine put the earlier results back.
_OPEN = "import sys, geohv; geohv.open_results(sys.argv[1])"


def is_half_replaced(folder: Path) -> bool:
    """Whether the engine's journal of renames is still there."""
    return (folder / ".geohv" / "results" / "journal.json").is_file()


def recover(folder: Path) -> None:
    """Put the earlier results back, if they are half replaced. Cancel can do that on Windows."""
    if not is_half_replaced(folder):
        return
    command = [*isolated(require_engine(lambda: False)), "-c", _OPEN, str(folder)]
    _, errors = probe(command, lambda: False)
    if is_half_replaced(folder):
        cause = errors.rpartition("\n")[2].partition("Error: ")[2]
        raise EngineFailedError(cause or f"The results in {folder} are half replaced. Run again.")
