"""Write the whole synthetic survey into a folder."""

from importlib.resources import files
from pathlib import Path

import numpy as np

from geohv.errors import Progress
from geohv.publish.staging import staged
from geohv.sample import tables
from geohv.sample.buildings import plan_buildings
from geohv.sample.layers import write_features, write_layers
from geohv.sample.recordings import write_recording
from geohv.sample.sites import Site, plan_sites
from geohv.sample.terrain import make_landslides, make_relief

_SEED = 2024


def _write_recordings(
    folder: Path, sites: list[Site], rng: np.random.Generator, progress: Progress | None
) -> None:
    (folder / "recordings").mkdir()
    visits = [(site, start) for site in sites for start in site.starts]
    for done, (site, start) in enumerate(visits, 1):
        write_recording(folder / tables.recording_name(site, start), site, start, rng)
        if progress:
            progress("Sample", done, len(visits))


def write_sample(
    folder: Path | str, *, recordings: bool = True, progress: Progress | None = None
) -> Path:
    """Write the sample, the same every time, and return the path of its survey.toml.

    Without `recordings`, the station table holds results in their place. Your own files in
    the folder, such as picks, are left alone.
    """
    # Each part has its own stream, so that a change to one leaves the others as they were.
    relief, slopes, plan, drilling, noise, town = np.random.default_rng(_SEED).spawn(6)
    elevation_m = make_relief(relief)
    slides = make_landslides(elevation_m, slopes)
    sites = plan_sites(slides, plan)
    with staged(Path(folder), warn=lambda _: None) as aside:
        write_layers(aside, elevation_m, slides)
        write_features(aside / "buildings.geojson", plan_buildings(town))
        tables.write_table(aside / "boreholes.csv", tables.borehole_records(sites, drilling))
        tables.write_table(aside / "truth.csv", tables.truth_records(sites))
        if recordings:
            tables.write_table(aside / "stations.csv", tables.recording_records(sites))
            _write_recordings(aside, sites, noise, progress)
        else:
            tables.write_table(aside / "stations.csv", tables.result_records(sites, noise))
        (aside / "survey.toml").write_bytes((files(__package__) / "survey.toml").read_bytes())
    return Path(folder) / "survey.toml"
