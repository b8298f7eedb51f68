"""run.json: what was done, to what, and what came of it."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict


class Entry(BaseModel):
    """Keys that a later release added are carried along, and only those given are written."""

    model_config = ConfigDict(frozen=True, extra="allow", defer_build=True)

    def changed(self, **fields: Any) -> Self:
        """A copy with other values."""
        return self.model_copy(update=fields)

    def as_dict(self) -> dict[str, Any]:
        """The keys that were given."""
        return self.model_dump(exclude_unset=True)


class CrsEntry(Entry):
    """The map CRS."""

    name: str
    code: str | None = None
    wkt: str
    local: bool


class LawEntry(Entry):
    """The law that turns a frequency into thickness or Vs30."""

    name: str
    formula: str
    borrowed: bool
    #: Whether measured values have moved it.
    updated: bool = False
    sd_ln: float | None = None
    note: str = ""
    validation: dict[str, Any] | None = None
    calibration: dict[str, Any] | None = None
    #: Stations to measure at next: `id`, and the share of the law's variance gone by then, `gain`.
    next: list[dict[str, Any]] = []

    @property
    def untested(self) -> bool:
        """Whether no local measurement has been held against it."""
        return not (self.validation or self.calibration)


class SurfaceEntry(Entry):
    """A raster of values: how it was made, and how well it predicts."""

    file: str = ""
    scale: str | None = None
    title: str | None = None
    stations: int = 0
    method: str = ""
    #: The map that it was worked out from, if it was not interpolated itself.
    follows: str | None = None
    model: dict[str, Any] = {}
    #: The 2nd and 98th percentiles of its cells.
    range: list[float]
    validation: dict[str, float | None] = {}
    outliers: list[dict[str, Any]] = []
    #: The points that have a value, yet lie on mapped rock.
    on_rock: list[str] = []
    #: In words.
    shaped_by: str = ""
    interval_note: str = ""
    note: str = ""


class ClassEntry(Entry):
    """A raster of site classes."""

    file: str = ""
    probability_file: str = ""
    runner_up_file: str = ""
    #: The mean probability of the classes given.
    probability: float | None = None
    #: The class of each cell value.
    codes: dict[str, str]


class SectionEntry(Entry):
    """A section, with its files."""

    name: str
    png: str
    pdf: str = ""
    csv: str = ""
    notes: list[str] = []
    length_m: float = 0
    corridor_m: float = 0
    stations: int = 0
    steps: list[dict[str, float | None]] = []
    machines_hz: list[float] = []


class LandslideEntry(Entry):
    """Counts of landslides, if there is an inventory, and tests of the angles against chance."""

    count: int | None = None
    with_direction: int = 0
    with_stations: int = 0
    with_axis: int = 0
    parallel: int = 0
    oblique: int = 0
    transverse: int = 0
    newmark: dict[str, Any] | None = None
    tests: dict[str, dict[str, Any]] = {}


class MicrozoneEntry(Entry):
    """How the stations were grouped."""

    count: int
    #: `stability` or `user`.
    chosen_by: str = ""
    grouped_by: str = ""
    stability: float | None = None
    explained: float | None = None
    #: The same for each number of zones that was tried.
    trials: list[dict[str, Any]] = []
    curves_file: str | None = None


class ResonanceEntry(Entry):
    """Counts of the buildings."""

    count: int
    verdicts: dict[str, int] = {}
    no_period: int = 0
    off_the_map: int = 0
    extrapolated: int = 0
    #: The fields that were read, by what they gave.
    fields: dict[str, list[str]] = {}


class SsrEntry(Entry):
    """Where spectral ratios came from."""

    reference: str | None = None
    events: int | None = None
    results: str | None = None


class FigureEntry(Entry):
    """A picture in `figures/`."""

    file: str
    kind: str
    title: str
    #: The station, if it is one station's.
    id: str | None = None


class Contents(Entry):
    """The part of the record that the stages fill. Adding two joins their lists and tables."""

    summary: dict[str, int] = {}
    warnings: list[str] = []
    #: SHA-256 by path.
    inputs: dict[str, str] = {}
    figures: list[FigureEntry] = []
    laws: dict[str, LawEntry] = {}
    surfaces: dict[str, SurfaceEntry] = {}
    skipped_surfaces: dict[str, str] = {}
    classes: dict[str, ClassEntry] = {}
    units: list[dict[str, Any]] = []
    profiles: list[SectionEntry] = []
    landslides: LandslideEntry | None = None
    microzones: MicrozoneEntry | None = None
    buildings: ResonanceEntry | None = None
    ssr: SsrEntry | None = None

    def __add__(self, other: "Contents") -> Self:
        joined = {}
        for name, theirs in other:
            if name in other.model_fields_set:
                ours = getattr(self, name)
                if isinstance(theirs, list):
                    theirs = ours + theirs
                joined[name] = ours | theirs if isinstance(theirs, dict) else theirs
        return self.changed(**joined)

    def without(self, *names: str) -> Self:
        """A copy that lacks these keys."""
        given = self.model_fields_set - set(names)
        return type(self)(**{name: value for name, value in self if name in given})


class RunRecord(Contents):
    """The whole file."""

    format_version: int
    geohv_version: str
    command: str
    created: str
    title: str | None = None
    synthetic: bool = False
    crs: CrsEntry
    settings: dict[str, Any]
    survey: str | None = None
    picks_file: str | None = None
    #: The arguments that repeat the run, less its `-o`.
    rerun: list[str] | None = None
    #: Whether figures, report and web map were left for a later run.
    layers_only: bool = False

    @property
    def contents(self) -> Contents:
        """The stages' part alone."""
        given = self.model_fields_set & set(Contents.model_fields)
        return Contents(**{name: getattr(self, name) for name in given})
