"""Tells vector files by their content, without loading the libraries that read them."""

import re
import zipfile
from contextlib import suppress
from pathlib import Path

from geohv.errors import InputError
from geohv.io.local_files import first_bytes

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_MAGIC = {b"SQLite format 3\0": "gpkg", b"\0\0\x27\x0a": "shp", b"fgb\x03": "fgb"}
_FOREIGN = {
    "a CAD drawing": rb"AC10\d\d\0|AutoCAD Binary DXF|\s*(999\s+[^\n]*\s+)?0\s+SECTION\s+2\s",
    "a MapInfo interchange file": rb"(?i)version \d+\s+charset ",
    "a SpatiaLite or SQLite database": rb"SQLite format 3\0.{52}(?!GP)",
    "GeoJSON with one feature to a line": rb'\x1e?\{[^\n]*"Feature"[^\n]*\}\r?\n\x1e?\{',
}
#: Elements by which GDAL would take an XML file for a pointer to other data.
_POINTERS = re.compile(rb"<(OGR\w*DataSource|WFS_Capabilities|wfs:|VRTDataset|GDAL_)", re.I)


def split_layer(source: Path | str) -> tuple[Path, str | None]:
    """The file and the layer in `file.gpkg|layername=x` or `file.gpkg:x`.

    >>> split_layer("map.gpkg|layername=faults")[1], split_layer("map.gpkg:faults")[1]
    ('faults', 'faults')
    """
    text = str(source)
    named = re.fullmatch(r"(.+?)\|layername=([^|]+)", text) or re.fullmatch(
        r"(.+\.(?:gpkg|sqlite|gdb|kml|kmz|gpx|zip|xlsx|xlsm|xlsb|xls|ods)):([^/\\]+)", text, re.I
    )
    return (Path(named[1]), named[2]) if named else (Path(text), None)


def source_files(source: Path | str) -> list[Path]:
    """The files that make up a table or layer: a Shapefile has several."""
    path = split_layer(source)[0]
    if path.suffix.lower() == ".shp" and path.is_file():
        return list(shapefile_parts(path).values())
    return [path]


def vector_format(path: Path) -> str | None:
    """The usual extension of the vector format that the file holds; None for any other file."""
    if path.is_dir():
        return "gdb" if path.suffix.lower() == ".gdb" else None
    head = first_bytes(path)
    _refuse_foreign(path, head)
    for magic, kind in _MAGIC.items():
        if head.startswith(magic):
            return kind
    if head.startswith(b"PK"):
        return _zipped_format(path)
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if text.startswith(b"{"):
        return "geojson"
    root = re.search(rb"<(?:\w+:)?(kml|gpx)[\s>]", text)
    if root and text.startswith(b"<") and not _POINTERS.search(text):
        return root[1].decode()
    if path.suffix.lower() == ".tab" and text.lower().startswith(b"!table"):
        return "tab"
    return None


def _refuse_foreign(path: Path, head: bytes) -> None:
    """These would pass for a broken table or GeoPackage, and the message would mislead."""
    # A GeoPackage is an SQLite file too, and some writers leave out its mark.
    if path.suffix.lower() != ".gpkg":
        for name, opening in _FOREIGN.items():
            if re.match(opening, head, re.S):
                raise InputError(
                    f"{path.name} is {name}, which geohv does not read. Export it from QGIS as a "
                    "GeoPackage, with its CRS."
                )


def shapefile_parts(path: Path) -> dict[str, Path]:
    """By their endings. Windows ignores the case of names, so files from there often mix it."""
    parts = {".shp": path}
    for other in sorted(path.parent.iterdir(), key=lambda other: other.stem != path.stem):
        if other.stem.lower() == path.stem.lower() and other.suffix.lower() in SHAPEFILE_PARTS:
            parts.setdefault(other.suffix.lower(), other)
    return parts


def _zipped_format(path: Path) -> str | None:
    with suppress(zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        with zipfile.ZipFile(path) as archive:
            endings = {Path(name).suffix.lower() for name in archive.namelist()}
        return "zip" if ".shp" in endings else "kmz" if ".kml" in endings else None
    return None
