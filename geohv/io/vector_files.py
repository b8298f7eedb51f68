"""Vector files to GeoDataFrames. GDAL sees only files whose content is a plain local format."""

from __future__ import annotations

import re
import shutil
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pyproj.exceptions import CRSError
from shapely.errors import ShapelyError

from geohv.deferred import gpd, pd, pyogrio
from geohv.errors import InputError
from geohv.io.crs import declared_crs
from geohv.io.geojson import read_geojson
from geohv.io.local_files import local_path, unreadable
from geohv.io.vector_formats import SHAPEFILE_PARTS, shapefile_parts, split_layer, vector_format
from geohv.io.xml_files import DamagedXmlError, check_xml
from geohv.limits import MAX_ROWS

#: What GDAL adds to every KML feature to say how it is drawn.
_KML_DRAWING = ["id", "altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"]

#: Unpacked size of a zipped Shapefile, whose parts cannot pass 2 GB each.
_MAX_UNPACKED_BYTES = 4 << 30


def read_vector(source: Path | str, family: str) -> gpd.GeoDataFrame:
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
            _check_xml(path, kind)
            with _openable(path, kind, layer) as place:
                names = _choose_layers(place, path.name, kind, layer, family)
                parts = [_read(place, path.name, name) for name in names]
            frame = pd.concat(parts, ignore_index=True) if len(parts) > 1 else parts[0]
    except OSError as error:
        raise unreadable(path, error) from None
    except (
        pyogrio.errors.DataSourceError,
        pyogrio.errors.DataLayerError,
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


def _check_xml(path: Path, kind: str) -> None:
    """GDAL recurses through a file's folders, and would crash on one that is nested too deep."""
    # What is merely ill-formed, GDAL often reads, and otherwise explains.
    if kind in ("kml", "gpx"):
        with suppress(DamagedXmlError), path.open("rb") as file:
            check_xml(file, path.name)
    elif kind == "kmz":
        unsound = (DamagedXmlError, RuntimeError, EOFError, zlib.error)
        with suppress(*unsound), zipfile.ZipFile(path) as archive:
            for name in (name for name in archive.namelist() if name.lower().endswith(".kml")):
                with archive.open(name) as member:
                    check_xml(member, path.name)


def _read(place: Path, name: str, layer: str) -> gpd.GeoDataFrame:
    count = pyogrio.read_info(place, layer=layer, force_feature_count=True)["features"]
    if count > MAX_ROWS:
        raise InputError(
            f"{name} has {count:,} features, past the limit of {MAX_ROWS:,}. Clip it to the "
            "survey area."
        )
    frame = pyogrio.read_dataframe(place, layer=layer, on_invalid="fix")
    if not isinstance(frame, gpd.GeoDataFrame):
        return gpd.GeoDataFrame(frame, geometry=[None] * len(frame))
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
        parts = shapefile_parts(path)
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


def _check_complete(name: str, endings: set[str]) -> None:
    missing = [ending for ending in (".shx", ".dbf") if ending not in endings]
    if missing:
        raise InputError(
            f"{name} lacks its {' and '.join(missing)} file. A Shapefile is several files of one "
            "name; copy them all."
        )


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
            e: members[n] for e in SHAPEFILE_PARTS if (n := chosen[0].with_suffix(e)) in members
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


def _mend_accents(frame: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """With no .cpg file, UTF-8 is read as Latin-1. True Latin-1 is almost never valid UTF-8."""
    for name in frame.columns:
        if pd.api.types.infer_dtype(frame[name]) == "string":
            with suppress(UnicodeError):
                frame[name] = frame[name].map(
                    lambda text: text.encode("latin-1").decode(), na_action="ignore"
                )
    return frame
