"""Opens rasters with the GDAL drivers that read local files and nothing else."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

import rasterio
from rasterio._err import CPLE_BaseError
from rasterio.errors import CRSError, RasterioError
from rasterio.io import DatasetReader

from geohv.errors import InputError
from geohv.io.local_files import first_bytes, local_path

_DRIVERS = [
    *("GTiff", "AAIGrid", "GRASSASCIIGrid", "AIG", "HFA", "EHdr", "ENVI", "SAGA", "RST", "GPKG"),
    *("GSAG", "GSBG", "GS7BG", "SRTMHGT", "DTED", "USGSDEM", "netCDF", "JP2OpenJPEG", "XYZ"),
]

#: All that a plain mosaic holds. Other VRT elements can name services or run code.
_MOSAIC_TAGS = {
    *("VRTDataset", "SRS", "GeoTransform", "Metadata", "MDI", "OverviewList", "VRTRasterBand"),
    *("NoDataValue", "HideNoDataValue", "ColorInterp", "UnitType", "Offset", "Scale"),
    *("Description", "SimpleSource", "ComplexSource", "SourceFilename", "SourceBand"),
    *("SourceProperties", "SrcRect", "DstRect", "NODATA", "ScaleOffset", "ScaleRatio"),
    *("UseMaskBand", "Histograms", "HistItem", "HistMin", "HistMax", "BucketCount"),
    *("IncludeOutOfRange", "Approximate", "HistCounts"),
}
_MOSAIC_ATTRIBUTES = {
    *("rasterXSize", "rasterYSize", "dataAxisToSRSAxisMapping", "dataType", "band", "key"),
    *("blockXSize", "blockYSize", "resampling", "relativeToVRT", "shared", "domain", "DataType"),
    *("RasterXSize", "RasterYSize", "BlockXSize", "BlockYSize", "xOff", "yOff", "xSize", "ySize"),
}
_TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")

#: No address has this name, which turns GDAL's network file systems off.
_OFFLINE = {"CPL_VSIL_CURL_ALLOWED_FILENAME": "none"}


@contextmanager
def open_raster(path: Path) -> Iterator[DatasetReader]:
    """A raster on disk. Trouble in opening or reading it becomes an InputError."""
    path = local_path(path)
    is_mosaic = b"<VRTDataset" in first_bytes(path)
    if is_mosaic:
        _check_mosaic(path)
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.Env(**_OFFLINE),
            DatasetReader(path, driver=["VRT"] if is_mosaic else _DRIVERS) as source,
        ):
            yield source
    except (RasterioError, CRSError, CPLE_BaseError, UnicodeDecodeError) as error:
        raise InputError(
            f"{path.name} cannot be read as a raster: it is damaged, cut short or in an unusual "
            "format. Export it from QGIS as a GeoTIFF."
        ) from error


def _check_mosaic(path: Path) -> None:
    refusal = InputError(
        f"{path.name} is a virtual raster, but not a plain mosaic of GeoTIFFs on this computer. "
        "Export it from QGIS as a GeoTIFF."
    )
    try:
        text = path.read_text(encoding="utf-8-sig")
        elements = list(ElementTree.fromstring(text).iter())
    except (ElementTree.ParseError, UnicodeDecodeError):
        raise refusal from None
    if "<!" in text:  # Entities and comments could show GDAL something other than we checked.
        raise refusal
    for element in elements:
        if element.tag not in _MOSAIC_TAGS or not set(element.attrib) <= _MOSAIC_ATTRIBUTES:
            raise refusal
        if element.tag == "SourceFilename":
            tile = element.text or ""
            if tile.startswith(("//", "\\\\")) or ":" in tile[2:]:
                raise refusal
            folder = path.parent if element.get("relativeToVRT") == "1" else Path()
            if not first_bytes(local_path(folder / tile)).startswith(_TIFF_MARKS):
                raise refusal
