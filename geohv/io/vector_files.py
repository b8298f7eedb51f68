"""Vector files to GeoDataFrames. GDAL sees only files whose content is a plain local format."""

import re
import shutil
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import pandas as pd
import pyogrio
from geopandas import GeoDataFrame
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj.exceptions import CRSError
from shapely.errors import ShapelyError

from geohv.errors import InputError
from geohv.io.crs import declared_crs
from geohv.io.geojson import read_geojson
from geohv.io.local_files import first_bytes, local_path, unreadable
from geohv.limits import MAX_ROWS

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_MAGIC = {b"SQLite format 3\0": "gpkg", b"\0\0\x27\x0a": "shp", b"fgb\x03": "fgb"}
#: Elements by which GDAL would take an XML file for a pointer to other data.
_POINTERS = re.compile(rb"<(OGR\w*DataSource|WFS_Capabilities|wfs:|VRTDataset|GDAL_)", re.I)

#: What GDAL adds to every KML feature to say how it is drawn.
_KML_DRAWING = ["id", "altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"]

#: Unpacked size of a zipped Shapefile, whose parts cannot pass 2 GB each.
_MAX_UNPACKED_BYTES = 4 << 30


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
        return list(_shapefile_parts(path).values())
    return [path]


def vector_format(path: Path) -> str | None:
    """The usual extension of the vector format that the file holds; None for any other file."""
    if path.is_dir():
        return "gdb" if path.suffix.lower() == ".gdb" else None
    head = first_bytes(path)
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


def read_vector(source: Path | str, family: str) -> GeoDataFrame:
    """One layer, in its own CRS (None if it has none).

    Of several layers with none named, it is the only one of the `family` ("Point", "LineString"
    or "Polygon"). The folders of a KML file count as one layer.
    """
    given, layer = split_layer(source)
    path = local_path(given)
    kind = vector_format(path)
    if kind is None:
        raise InputError(
            f"{path.name} is not a GeoPackage, Shapefile, GeoJSON, KML or GPX file, or it is "
            "damaged. Export it from QGIS as a GeoPackage."
        )
    try:
        with warnings.catch_warnings(action="ignore"):
            if kind == "geojson":
                return read_geojson(path)
            with _openable(path, kind, layer) as place:
                names = _choose_layers(place, path.name, kind, layer, family)
                parts = [_read(place, path.name, name) for name in names]
            frame = pd.concat(parts, ignore_index=True) if len(parts) > 1 else parts[0]
    except OSError as error:
        raise unreadable(path, error) from None
    except (
        DataSourceError,
        DataLayerError,
        CRSError,
        ShapelyError,
        ValueError,
        zipfile.BadZipFile,
    ) as error:
        raise InputError(
            f"{path.name} is damaged or cut short ({str(error)[:120]}). Export it again."
        ) from None
    if kind in ("kml", "kmz"):
        frame = frame.drop(columns=_KML_DRAWING, errors="ignore")
    if kind in ("kml", "kmz", "gpx"):  # These formats list fields that the file never used.
        frame = frame.loc[:, frame.notna().any() | (frame.columns == "geometry")]
    return _mend_accents(frame) if kind in ("shp", "zip") else frame


def _read(place: Path, name: str, layer: str) -> GeoDataFrame:
    count = pyogrio.read_info(place, layer=layer, force_feature_count=True)["features"]
    if count > MAX_ROWS:
        raise InputError(
            f"{name} has {count:,} features, past the limit of {MAX_ROWS:,}. Clip it to the "
            "survey area."
        )
    frame = pyogrio.read_dataframe(place, layer=layer, on_invalid="fix")
    if not isinstance(frame, GeoDataFrame):
        return GeoDataFrame(frame, geometry=[None] * len(frame))
    return frame.set_crs(declared_crs(frame.crs), allow_override=True)


def _choose_layers(place: Path, name: str, kind: str, wanted: str | None, family: str) -> list[str]:
    types = {layer: str(shape) for layer, shape in pyogrio.list_layers(place)}
    types.pop("layer_styles", None)
    if not types:
        raise InputError(f"{name} holds no features. Export it again.")
    if wanted is not None and kind != "zip":
        found = [wanted] if wanted in types else [n for n in types if n.lower() == wanted.lower()]
        if not found:
            raise InputError(f"{name} has no layer {wanted}. Its layers are {', '.join(types)}.")
        return found[:1]
    if kind in ("kml", "kmz") or len(types) == 1:
        return list(types)
    if kind == "gpx":
        return ["waypoints"] if family == "Point" else ["tracks", "routes"]
    if family == "Point" and {"stations", "measurements"} <= set(types):  # geohv's own results.
        return ["stations"]
    fitting = [layer for layer, shape in types.items() if family in shape or shape == "Unknown"]
    if len(fitting) != 1:
        raise InputError(
            f"{name} has several layers: {', '.join(types)}. Name one, as in "
            f'"{name}|layername={(fitting or list(types))[0]}".'
        )
    return fitting


@contextmanager
def _openable(path: Path, kind: str, layer: str | None) -> Iterator[Path]:
    """The file, or a copy where GDAL would stumble over the names of the original."""
    parts = {f".{kind}": path}
    if kind == "shp":
        parts = _shapefile_parts(path)
        _check_complete(path.name, set(parts))
    # pyogrio reads "!" as a way into an archive, and drops what follows ";".
    plain = not set(str(path)) & set("!;") and all(
        part == path.with_suffix(ending) for ending, part in parts.items()
    )
    if kind in ("gdb", "tab") or (plain and kind != "zip"):
        yield path
        return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        if kind == "zip":
            yield _unpack(path, layer, Path(folder))
            return
        stem = re.sub("[!;]", "_", path.stem)
        for ending, part in parts.items():
            shutil.copyfile(part, Path(folder, stem + ending))
        if Path(f"{path}-wal").exists():
            shutil.copyfile(f"{path}-wal", Path(folder, f"{stem}.{kind}-wal"))
        yield Path(folder, f"{stem}.{kind}")


def _shapefile_parts(path: Path) -> dict[str, Path]:
    """By their endings. Windows ignores the case of names, so files from there often mix it."""
    parts = {".shp": path}
    for other in sorted(path.parent.iterdir(), key=lambda other: other.stem != path.stem):
        if other.stem.lower() == path.stem.lower() and other.suffix.lower() in _SHAPEFILE_PARTS:
            parts.setdefault(other.suffix.lower(), other)
    return parts


def _check_complete(name: str, endings: set[str]) -> None:
    missing = [ending for ending in (".shx", ".dbf") if ending not in endings]
    if missing:
        raise InputError(
            f"{name} lacks its {' and '.join(missing)} file. A Shapefile is several files of one "
            "name; copy them all."
        )


def _zipped_format(path: Path) -> str | None:
    with suppress(zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        with zipfile.ZipFile(path) as archive:
            endings = {Path(name).suffix.lower() for name in archive.namelist()}
        return "zip" if ".shp" in endings else "kmz" if ".kml" in endings else None
    return None


def _unpack(path: Path, layer: str | None, folder: Path) -> Path:
    with zipfile.ZipFile(path) as archive:
        members = {Path(m.filename.lower()): m for m in archive.infolist()}
        shapes = [name for name in members if name.suffix == ".shp" and name.name[0] != "."]
        chosen = [name for name in shapes if layer is None or name.stem == layer.lower()]
        if len(chosen) != 1:
            raise InputError(
                f"{path.name} holds {', '.join(name.stem for name in shapes)}. Name one, as in "
                f'"{path.name}|layername=NAME".'
            )
        parts = {
            e: members[n] for e in _SHAPEFILE_PARTS if (n := chosen[0].with_suffix(e)) in members
        }
        _check_complete(path.name, set(parts))
        if sum(member.file_size for member in parts.values()) > _MAX_UNPACKED_BYTES:
            raise InputError(f"{path.name} is too large. Clip it to the survey area.")
        for ending, member in parts.items():
            try:
                with archive.open(member) as packed, (folder / f"layer{ending}").open("wb") as file:
                    shutil.copyfileobj(packed, file)
            except (RuntimeError, EOFError, zlib.error) as error:  # Encrypted, or damaged.
                raise zipfile.BadZipFile(error) from error
    if vector_format(folder / "layer.shp") != "shp":
        raise zipfile.BadZipFile("its .shp file is not one")
    return folder / "layer.shp"


def _mend_accents(frame: GeoDataFrame) -> GeoDataFrame:
    """With no .cpg file, UTF-8 is read as Latin-1. True Latin-1 is almost never valid UTF-8."""
    for name in frame.columns:
        if pd.api.types.infer_dtype(frame[name]) == "string":
            with suppress(UnicodeError):
                frame[name] = frame[name].map(
                    lambda text: text.encode("latin-1").decode(), na_action="ignore"
                )
    return frame
