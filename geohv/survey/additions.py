"""Adding to a finished run: sections, a landslide overlay, or a fresh web map."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from geohv.errors import SettingsError
from geohv.io.dem import Dem
from geohv.io.layers import read_layer
from geohv.publish.staging import staged
from geohv.survey.folder import reopen_run
from geohv.survey.layers import load_layers
from geohv.survey.named_layers import Kind
from geohv.survey.reporter import Reporter
from geohv.survey.state import Run
from geohv.survey.stored import whole_results

_REPLACEABLE: tuple[Kind, ...] = ("faults", "geology")


def add_sections(folder: Path, line: Any, changes: Mapping[str, Any], reporter: Reporter) -> None:
    """Draw a section along each line of a layer or, with none, along the stations."""
    from geohv.survey.profiles import add_profiles

    with reopen_run(folder, changes, reporter) as run:
        _load_given(run, changes)
        lines = None if line is None else read_layer(line, "profiles", run.crs, warn=run.warn)
        add_profiles(run, lines=lines)
        if not run.record.get("profiles"):
            raise SettingsError("No section could be drawn. Give a line near the stations: --line.")


def add_overlay(
    folder: Path, inventory: Any, changes: Mapping[str, Any], reporter: Reporter
) -> None:
    """Relate the landslides of an inventory to the run's stations."""
    from geohv.survey.landslides import add_landslides

    with reopen_run(folder, changes, reporter) as run:
        _load_given(run, changes)
        source = run.settings.layers.landslides if inventory is None else inventory
        if source is None:
            raise SettingsError("This run has no landslide inventory. Give one with --landslides.")
        run.features["landslides"] = read_layer(source, "landslides", run.crs, warn=run.warn)
        # What was said of the last overlay no longer holds.
        run.record["warnings"] = [w for w in run.record["warnings"] if "landslide" not in w.lower()]
        add_landslides(run)


def remake_web_map(folder: Path, reporter: Reporter) -> None:
    """Write map.html from the results as they stand."""
    from geohv.publish.folder import publish_web_map

    path = whole_results(folder, reporter.warning).path.absolute()
    with staged(path, keep=True, warn=reporter.warning) as aside:
        publish_web_map(aside, reporter.warning)


def _load_given(run: Run, changes: Mapping[str, Any]) -> None:
    """Layers named now replace the run's own. Its copy of the DEM serves if the DEM has moved."""
    load_layers(run, {}, [kind for kind in _REPLACEABLE if f"layers.{kind}" in changes])
    named, copy = run.settings.layers.dem, run.folder / "rasters" / "dem.tif"
    if named and ("layers.dem" in changes or Path(named).exists()):
        run.dem = Dem(named)
    elif copy.exists():
        run.dem = Dem(copy)
