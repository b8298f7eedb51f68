"""A layer of buildings, and what its fields say of each."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS

from geohv.arrays import Floats
from geohv.deferred import gpd, pd
from geohv.errors import InputError, Warn
from geohv.io.layers import named_field, read_layer
from geohv.io.tables.headings import words
from geohv.io.tables.numbers import UnusableError, is_not_available, parse_number
from geohv.io.tables.quantities import QUANTITIES, Quantity
from geohv.io.vector_formats import split_layer
from geohv.settings.zoning import BuildingSettings, Structure

_QUANTITIES = {
    "period": Quantity("s", 0.02, 15, QUANTITIES["t0"].factors),
    "frequency": Quantity("Hz", 0.06, 50, QUANTITIES["f0"].factors),
    "height": Quantity("m", 1.5, 1000, QUANTITIES["thickness"].factors),
    "storeys": Quantity("", 1, 200),
}
#: Names less their spaces and units, the surest first. Shapefiles cut names to ten letters.
#: `f0` and `t0` are not among them, since they may as well be the ground's.
_NAMES = {
    "period": "measuredperiod periodmeasured buildingperiod fundamentalperiod naturalperiod "
    "measuredp period t1 t periodo periode periyot 周期",
    "frequency": "measuredfrequency frequency f1 freq frequenza frecuencia frequence frekuensi",
    "height": "height buildingheight bldgheight measuredheight heightroof bldheight hgt h altezza "
    "altura hauteur tinggi hohe yukseklik 高度",
    "storeys": "storeys stories storey floors buildinglevels levels numfloors nfloors numstoreys "
    "nstoreys numstories nstories numberofstoreys numberofstories numberoffloors floorcount "
    "storeysaboveground buildingl piani npiani numpiani pisos plantas niveles etages nbetages "
    "nombredetages lantai jumlahlantai geschosse kat katsayisi 层数",
    "structure": "structure structuretype structuralsystem buildingstructure frame construction "
    "material struttura estructura struktur 结构",
}
#: Words that tell a structure, in the order tried. Walls and braces make any frame stiffer.
_STRUCTURES: tuple[tuple[Structure, str], ...] = (
    ("concrete-frame", "eccentric eccentrically ebf"),
    (
        "other",
        "other wall walls braced masonry urm brick stone adobe wood timber muratura "
        "mamposteria maconnerie bata kayu yigma legno pietra mattoni madera piedra ladrillo "
        "albanileria alvenaria madeira bois pierre brique ahsap kagir",
    ),
    ("concrete-frame", "concrete rc ca cemento calcestruzzo hormigon concreto beton betonarme"),
    ("steel-frame", "steel acciaio acero acier baja celik"),
)


@dataclass(frozen=True)
class Buildings:
    """A value for each row of `layer`; NaN or None where it has none."""

    layer: gpd.GeoDataFrame
    period_s: Floats
    height_m: Floats
    storeys: Floats
    structure: list[Structure | None]
    #: The fields that were read, by what they gave.
    fields: dict[str, list[str]]


def read_buildings(source: Any, crs: CRS, settings: BuildingSettings, warn: Warn) -> Buildings:
    """Footprints or points, from a file or a frame."""
    layer = read_layer(source, "buildings", crs, warn=warn)
    is_file = isinstance(source, str | Path)
    name = split_layer(source)[0].name if is_file else "The buildings layer"
    table = layer.drop(columns="geometry")
    fields = {kind: dict(_fields(table, kind, settings, name)) for kind in _NAMES}
    for kind, other in (("period", "frequency"), ("frequency", "period")):
        if getattr(settings, f"{kind}_field") and not getattr(settings, f"{other}_field"):
            fields[other] = {}
    values = {
        kind: _numbers(table, fields[kind], quantity, name, warn)
        for kind, quantity in _QUANTITIES.items()
    }
    if "period_source" in table:  # The layer of an earlier run, whose periods are mostly ours.
        values["period"][table["period_source"].isin(["height", "storeys"]).to_numpy()] = np.nan
    if len(table) and np.isnan(list(values.values())).all():
        raise InputError(
            f"{name} gives no building a height, storeys or a period. Name the field with "
            "`buildings.height_field`, `buildings.storeys_field` or `buildings.period_field`. "
            f"Its fields are: {', '.join(map(str, table.columns)) or 'none'}."
        )
    period_s = np.where(np.isnan(values["period"]), 1 / values["frequency"], values["period"])
    cells = table[next(iter(fields["structure"]))] if fields["structure"] else [None] * len(table)
    kinds = {text: _structure(text) for text in set(map(str, cells))}
    structure = [kinds[str(cell)] for cell in cells]
    unknown = [
        str(cell)
        for cell, kind in zip(cells, structure, strict=True)
        if kind is None and not pd.isna(_plain(cell)) and str(cell).strip()
    ]
    if unknown:
        warn(
            f'{name}: {len(unknown)} building(s) have a structure such as "{unknown[0][:40]}" that '
            f"geohv does not know, and are taken as {settings.structure}. Write steel, concrete or "
            "masonry, or set `buildings.structure`."
        )
    used = {kind: list(own) for kind, own in fields.items() if own}
    return Buildings(layer, period_s, values["height"], values["storeys"], structure, used)


def _fields(
    table: pd.DataFrame, kind: str, settings: BuildingSettings, name: str
) -> Iterator[tuple[str, float]]:
    """The user's field, or else those that have a usual name; each with its factor to our unit."""
    factors = _QUANTITIES[kind].factors if kind in _QUANTITIES else {}
    parts = {column: words(str(column)) or [""] for column in table}
    chosen = named_field(table, getattr(settings, f"{kind}_field", None), name)
    if chosen is not None:
        yield chosen, factors.get(parts[chosen][-1], 1.0)
        return
    for usual in _NAMES[kind].split():
        for column, (*first, last) in parts.items():
            has_unit = bool(first) and last in factors
            if usual != "".join(first if has_unit else [*first, last]):
                continue
            # In a register of buildings, a bare `period` is often the age.
            if kind != "period" or has_unit or not _holds_ages(table[column]):
                yield column, factors[last] if has_unit else 1.0


def _holds_ages(cells: pd.Series) -> bool:
    """Years, spans of years or their codes. Measured periods are never all whole numbers."""
    known = cells.dropna().astype(str)
    fractions = known.str.contains(r"\d*[.,]\d*[1-9]").any()
    return (
        bool(len(known.unique()) > 2 and not fractions)
        or known.str.contains(r"^\D*[12]\d{3}\b").any()
    )


def _numbers(
    table: pd.DataFrame, fields: dict[str, float], quantity: Quantity, name: str, warn: Warn
) -> Floats:
    """For each row, the first of the fields that has a usable value."""
    values = np.full(len(table), np.nan)
    for field, factor in fields.items():
        # A city has many buildings and few distinct cells.
        place, cells = pd.factorize(table[field].astype(object).map(_plain))
        read, faults = np.full(len(cells) + 1, np.nan), {}
        for number, cell in enumerate(cells):
            try:
                if not is_not_available(cell) and cell not in (0, "0"):
                    read[number] = parse_number(cell, quantity, factor, decimal=".")
            except UnusableError as error:
                faults[number] = f'"{str(cell)[:40]}" {error}'
        if len(faulty := np.flatnonzero(np.isin(place, list(faults)))):
            warn(
                f"{name}: {field} was passed over for {len(faulty)} building(s). In feature "
                f"{faulty[0] + 1}, {faults[place[faulty[0]]]}."
            )
        values = np.where(np.isnan(values), read[place], values)
    return values


def _plain(cell: object) -> object:
    if isinstance(cell, np.generic):
        return cell.item()
    return cell if pd.api.types.is_scalar(cell) else str(cell)


def _structure(text: str) -> Structure | None:
    own = set(words(text.replace(".", ""))) | set(words(text))  # As in c.a. and R.C.
    return next((kind for kind, telling in _STRUCTURES if own & set(telling.split())), None)
