"""geohv's own page for a map, with its legend, notes, inset and title block."""

from __future__ import annotations

from dataclasses import dataclass

from qgis.core import QgsLayoutItemMap, QgsLayoutSize, QgsPrintLayout

from . import items
from .items import BLOCK_MM, Box, text_format
from .sheets import Sheet

#: In millimetres.
PAPERS = {"A4": (297.0, 210.0), "A3": (420.0, 297.0), "Letter": (279.4, 215.9)}

MARGIN_MM, PANEL_MM, GAP_MM = 10.0, 70.0, 4.0
_LEFT_MM, _TOP_MM = MARGIN_MM + GAP_MM, MARGIN_MM + 10
_COORDINATES_MM, _INSET_MM, _SCALE_MM = 6.5, 38.0, 14.0


@dataclass(frozen=True)
class _Plan:
    """Where things go. The title block is always in the corner, under the scale bar."""

    page: tuple[float, float]
    map: Box
    legend: tuple[float, float]
    columns: int
    inset: Box
    notes: Box


def _plans(long_mm: float, short_mm: float) -> list[_Plan]:
    """Pages for a wide survey, a square one and a tall one."""
    plans = []
    for width, height in ((long_mm, short_mm), (short_mm, long_mm)):
        panel, foot = width - MARGIN_MM - PANEL_MM, height - MARGIN_MM - BLOCK_MM
        page, wide = (width, height), panel - GAP_MM - _LEFT_MM
        beside = (_LEFT_MM, _TOP_MM, wide, foot - _COORDINATES_MM - _TOP_MM)
        if width > height:
            inset = (_LEFT_MM + wide - _INSET_MM, foot, _INSET_MM, BLOCK_MM)
            notes = (_LEFT_MM, foot, wide - _INSET_MM - GAP_MM, BLOCK_MM)
            plans.append(_Plan(page, beside, (panel, _TOP_MM), 1, inset, notes))
            continue
        band = foot - _SCALE_MM - 2 - _INSET_MM
        inset, notes = (panel, band, PANEL_MM, _INSET_MM), (_LEFT_MM, foot, wide, BLOCK_MM)
        above = (_LEFT_MM, _TOP_MM, wide + GAP_MM + PANEL_MM, band - _COORDINATES_MM - _TOP_MM)
        plans.append(_Plan(page, above, (_LEFT_MM, band - 1), 2, inset, notes))
        plans.append(_Plan(page, beside, (panel, _TOP_MM), 1, inset, notes))
    return plans


def add_notes(layout: QgsPrintLayout, sheet: Sheet, box: Box) -> None:
    """The law and error of what the sheet shows, as large as the box allows."""
    size_pt = items.fitting_pt(sheet.variables["geohv_notes"], box, 8)
    items.add_label(layout, "notes", box, "[% @geohv_notes %]", text_format(size_pt))


def lay_out_map(layout: QgsPrintLayout, sheet: Sheet, paper: str) -> None:
    """Build the page that shows the survey largest, in an empty layout."""
    plan = min(_plans(*PAPERS[paper]), key=lambda p: items.round_scale(sheet.extent, *p.map[2:]))
    width, height = plan.page
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(width, height))
    panel, foot = width - MARGIN_MM - PANEL_MM, height - MARGIN_MM - BLOCK_MM
    item = items.add_map(layout, plan.map)
    items.show_extent(item, sheet.extent, sheet.stations.crs())
    head = (_LEFT_MM, MARGIN_MM - 1, width - _LEFT_MM - MARGIN_MM, 9)
    size_pt = items.fitting_pt(sheet.title, (0, 0, 0.85 * (head[2] - 42), 1), 16)
    items.add_head(layout, "[% @geohv_title %]", head, size_pt)
    items.add_title_block(layout, panel, foot, PANEL_MM)
    local = sheet.results.record["crs"]["local"]
    items.add_scale_and_north(layout, item, (panel, foot - _SCALE_MM, PANEL_MM, _SCALE_MM), local)
    if not local:
        inset = QgsLayoutItemMap(layout)
        items.place(layout, inset, "inset", plan.inset)
        items.frame(inset)
    add_notes(layout, sheet, plan.notes)
    items.add_legend(layout, (*plan.legend, PANEL_MM, 10), plan.columns)
