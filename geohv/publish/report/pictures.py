"""Rasters and figures as pictures inside the page."""

import base64
import io
from pathlib import Path

import numpy as np
from markupsafe import Markup
from PIL import Image
from rasterio.transform import array_bounds

from geohv.publish.cartography.colormaps import blend
from geohv.publish.cartography.surfaces import Surface, read_cells, stride_for
from geohv.publish.report.frame import Frame

#: A palette holds 256 colours, and the last is for nodata.
_CLEAR = 255


def raster_svg(surface: Surface, frame: Frame, longest_side: int) -> Markup:
    """A raster in its colours, in its place within the frame."""
    cells, transform = read_cells(surface.path, stride_for(surface.path, longest_side))
    if surface.ramp:
        steps = (surface.ramp.position(cells) * (_CLEAR - 1)).round()
        palette = blend(surface.ramp.colours, _CLEAR).tobytes()
    else:
        steps = np.full(cells.shape, np.nan)
        for place, item in enumerate(surface.classes):
            steps[cells == item.code] = place
        palette = b"".join(bytes.fromhex(item.colour[1:]) for item in surface.classes)
    picture = Image.fromarray(np.nan_to_num(steps, nan=_CLEAR).astype(np.uint8))
    picture.putpalette(palette.ljust(3 * (_CLEAR + 1), b"\xff"))
    png = io.BytesIO()
    picture.save(png, "png", transparency=_CLEAR)
    corners = np.reshape(array_bounds(*cells.shape, transform), (2, 2))
    (left, bottom), (right, top) = frame.to_pixels(corners)
    return Markup(
        f'<image x="{left:.2f}" y="{top:.2f}" width="{right - left:.2f}" '
        f'height="{bottom - top:.2f}" preserveAspectRatio="none" href="{_uri(png.getvalue())}"/>'
    )


def figure_uri(folder: Path, name: str) -> str | None:
    """A PNG of the result folder, or None if it is absent. Nothing outside the folder is read."""
    path = (folder / name).resolve()
    if path.suffix != ".png" or not path.is_relative_to(folder.resolve()) or not path.is_file():
        return None
    return _uri(path.read_bytes())


def _uri(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode("ascii")
