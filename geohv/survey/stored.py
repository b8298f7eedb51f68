"""Opening the folder of an earlier run."""

from pathlib import Path

from geohv.errors import Warn
from geohv.io.results import ResultFolder
from geohv.publish.staging import recover


def whole_results(folder: Path | str, warn: Warn) -> ResultFolder:
    """If a run was killed while it replaced these results, they are put back first."""
    recover(Path(folder).absolute(), warn)
    return ResultFolder(folder)
