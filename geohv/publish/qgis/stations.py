"""What QGIS tells of a station: its label in print, its map tip, and its page of the atlas.

All are expressions over the layer's columns, so they need no plugin.
"""

from collections.abc import Collection, Iterable

from geohv.publish.cartography.atlas import Atlas
from geohv.publish.cartography.curve_plot import curve_file
from geohv.publish.cartography.sheets import SHOWN, SOURCES, StationSheet
from geohv.publish.cartography.wording import COLUMNS, column_label
from geohv.publish.pages import render
from geohv.publish.qgis.expressions import figures, literal

_FOLDER = "file_path(decode_uri(@layer, 'path'))"
#: Endings by which a map's name leads to the stations' column of the same quantity.
_ENDINGS = ("", "_hz", "_m", "_ms", "_class")


def write_plots(atlas: Atlas) -> None:
    """Write each curve as a picture beside its table."""
    for sheet in atlas.sheets:
        for item in sheet.measurements:
            if item.svg:
                path = atlas.folder.path / "curves" / f"{item.name}.svg"
                path.write_text(curve_file(item.svg, item.caption), encoding="utf-8")


def label(columns: Collection[str], maps: Iterable[str]) -> str:
    """A station's name and, on a printed sheet, its value of what the sheet shows."""
    found = {name: [name + end for end in _ENDINGS if name + end in columns] for name in maps}
    cases = [
        f"WHEN @geohv_sheet = {literal(name)} THEN {figures(own[0])}"
        for name, own in found.items()
        if own
    ]
    return f"concat(\"id\", '\\n' || CASE {' '.join(cases)} END)" if cases else '"id"'


def properties(atlas: Atlas) -> dict[str, str]:
    """The expressions that the plugin's atlas finds on the layer."""
    columns = atlas.overlays["stations"].features.columns
    return {
        "geohv/values": _values(columns),
        "geohv/remarks": _remarks(columns),
        "geohv/plots": _plots(atlas.sheets, _FOLDER.replace("@layer", "@atlas_layerid")),
    }


def map_tip(atlas: Atlas) -> str:
    """HTML with expressions in it."""
    columns = atlas.overlays["stations"].features.columns
    tip = render(
        "qgis/templates/map_tip.html",
        values=_values(columns),
        remarks=_remarks(columns),
        plots=_plots(atlas.sheets, _FOLDER),
    )
    return str(tip)


def _values(columns: Collection[str]) -> str:
    """An array of a label and a text for each value that the station has."""
    pairs = []
    for column in (name for name in SHOWN if name in columns):
        unit = COLUMNS.get(column, ("", ""))[1]
        words, text = literal(column_label(column)), figures(column)
        if column == "fd_hz" and "f0_hz" in columns:
            text = f'if("fd_hz" = "f0_hz", NULL, {text})'
        if unit:
            text += " || " + literal(unit if unit == "°" else f" {unit}")
        if SOURCES.get(column) in columns:
            words = (
                f"concat({words}, ' (' || replace(\"{SOURCES[column]}\", 'law', 'by law') || ')')"
            )
        pairs += [(words, text), *_doubt(column, unit, columns)]
    listed = ", ".join(f"array({words}, {text})" for words, text in pairs)
    return f"array_filter(array({listed}), @element[1] <> '')"


def _doubt(column: str, unit: str, columns: Collection[str]) -> list[tuple[str, str]]:
    """What follows a value, as on the report's sheet: its interval, or its class's chance."""
    low, high = (column.replace("_", f"_{end}_") for end in ("p05", "p95"))
    chance, rival, others = (f"{column}_{end}" for end in ("probability", "runner_up", "range"))
    pairs = []
    if column in SOURCES and low in columns:
        pairs.append(
            ("'  90 % interval'", f"{figures(low)} || ' to ' || {figures(high)} || ' {unit}'")
        )
    if chance in columns and rival in columns:
        text = f"round(100 * \"{chance}\") || concat(' %', '; else ' || nullif(\"{rival}\", ''))"
        pairs.append(("'  Probability'", text))
    if others in columns:
        pairs.append(("'  The code also counts'", f'"{others}"'))
    return pairs


def _remarks(columns: Collection[str]) -> str:
    """The station's message, or else its status, and then its flags."""
    told = """map('no-peak', 'No peak.', 'failed', 'Failed.')["status"]"""
    if "message" in columns:
        told = f"coalesce(nullif(\"message\", ''), {told})"
    flags = (
        "'Flags: ' || replace(nullif(\"flags\", ''), ',', ', ')" if "flags" in columns else "NULL"
    )
    return f"array_to_string(array_filter(array({told}, {flags}), @element <> ''), '\\n')"


def _plots(sheets: list[StationSheet], folder: str) -> str:
    """An array of the paths of the station's plots. Most have one, named as they are."""
    names = {sheet.id: [item.name for item in sheet.measurements if item.svg] for sheet in sheets}
    if not any(names.values()):
        return "array()"
    others = ", ".join(
        f"{literal(station)}, array({', '.join(map(literal, own))})"
        for station, own in names.items()
        if own != [station]
    )
    chosen = 'if(map_exist(@others, "id"), @others["id"], array("id"))'
    own = f"with_variable('others', map({others}), {chosen})"
    return f"array_foreach({own}, {folder} || '/curves/' || @element || '.svg')"
