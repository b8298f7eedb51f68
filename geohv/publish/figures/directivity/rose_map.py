"""Every station's rose in its place, as in figure 6 of Burjánek et al. (2010)."""

import numpy as np
import shapely
from geopandas import GeoDataFrame
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from geohv.publish.figures.canvas import literal, new_figure
from geohv.publish.scales import INK, MUTED, ROSE_COLOURS

_MOST_LABELS = 80


def rose_map(roses: GeoDataFrame, landslides: GeoDataFrame | None, title: str) -> Figure:
    """The `roses` layer, over the outlines of the landslides."""
    west, south, east, north = roses.total_bounds
    margin = 0.06 * max(east - west, north - south)
    shape = (north - south + 2 * margin) / (east - west + 2 * margin)
    figure = new_figure(8.5, float(np.clip(1.2 + 7.5 * shape, 4, 11)))
    axes = figure.add_subplot(aspect="equal")
    if landslides is not None:
        parts = shapely.get_parts(landslides.cx[west:east, south:north].geometry.to_numpy())
        if outlines := [shapely.get_coordinates(ring) for ring in shapely.get_rings(parts)]:
            axes.add_collection(LineCollection(outlines, colors=MUTED, lw=0.8, label="Landslide"))
    for place, (band, part) in enumerate(roses.groupby("band", sort=False)):
        colour = ROSE_COLOURS[place % len(ROSE_COLOURS)]
        petals = [shapely.get_coordinates(rose) for rose in part.geometry]
        axes.add_collection(PolyCollection(petals, fc=(colour, 0.35), ec=colour, label=str(band)))
    stations = roses.drop_duplicates("id")
    xy = shapely.get_coordinates(shapely.centroid(stations.geometry.to_numpy()))
    axes.plot(*xy.T, ".", color=INK, ms=3)
    if len(stations) <= _MOST_LABELS:
        for name, point in zip(stations["id"], xy, strict=True):
            axes.annotate(literal(name), point, (4, 4), textcoords="offset points", size=7)
    axes.set(xlim=(west - margin, east + margin), ylim=(south - margin, north + margin))
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.tick_params(labelsize=8)
    axes.set_xlabel("Easting (m)", size=9)
    axes.set_ylabel("Northing (m)", size=9)
    figure.legend(loc="outside lower center", ncols=5, fontsize=8, frameon=False)
    figure.suptitle(literal(title), size=11, weight="bold")
    return figure
