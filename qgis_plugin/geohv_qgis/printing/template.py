"""A firm's own page, from a .qpt file that QGIS's layout designer saved."""

# flake8: noqa: QGS202
# That rule goes by a method's name alone. Here, setId returns nothing to check.

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsPathResolver,
    QgsPrintLayout,
    QgsReadWriteContext,
)
from qgis.PyQt.QtXml import QDomDocument

from ..errors import PluginError
from . import items
from .sheets import Sheet

#: A label with one of these ids is given this text.
LABELS = {
    "title": "[% @geohv_title %]",
    "survey": "[% @geohv_survey %]",
    "notes": "[% @geohv_notes %]",
    "crs": "[% @geohv_crs %] [% @geohv_crs_code %]",
}
_STRIP_PT = 6.5


def _load(layout: QgsPrintLayout, path: Path) -> None:
    document, context = QDomDocument(), QgsReadWriteContext()
    try:
        document.setContent(path.read_bytes())
    except OSError as error:
        raise PluginError(f"{path} cannot be read: {error.strerror}.") from None
    # A logo is found beside the template.
    context.setPathResolver(QgsPathResolver(str(path)))
    is_layout = document.documentElement().tagName() == "Layout"
    if not (is_layout and layout.loadFromTemplate(document, context)[1]):
        raise PluginError(
            f"{path} is not a layout template. Save one from QGIS's layout designer, with "
            "Layout > Save as Template."
        )


def _main_map(layout: QgsPrintLayout, path: Path) -> QgsLayoutItemMap:
    maps = [item for item in layout.items() if isinstance(item, QgsLayoutItemMap)]
    if not maps:
        raise PluginError(f"{path} has no map. Add one in QGIS's layout designer.")
    return max(maps, key=lambda m: (m.id() == "map", m.rect().width() * m.rect().height()))


def _add_unsaid(layout: QgsPrintLayout, item: QgsLayoutItemMap, sheet: Sheet) -> None:
    """No map goes out without its title, law and error. They lie along its foot if need be."""
    said = " ".join(x.text() for x in layout.items() if isinstance(x, QgsLayoutItemLabel))
    unsaid = [name for name in ("title", "notes") if f"@geohv_{name}" not in said]
    if sheet.variables["geohv_synthetic"] and "@geohv_s" not in said:
        unsaid.insert(0, "synthetic")
    texts = [sheet.variables[f"geohv_{name}"] for name in unsaid]
    if not any(texts):
        return
    box = items.outline(item)
    lines = sum(1 + len(text) * 0.21 * _STRIP_PT // box.width() for text in texts)
    height = 2 + 0.44 * _STRIP_PT * lines
    strip = items.add_label(
        layout,
        "geohv notes",
        (box.left() + 0.5, box.bottom() - height - 0.5, box.width() - 1, height),
        "\n".join(f"[% @geohv_{name} %]" for name in unsaid),
        items.text_format(_STRIP_PT),
    )
    strip.setMargin(1)
    strip.setBackgroundEnabled(True)


def lay_out_template(layout: QgsPrintLayout, sheet: Sheet, path: Path) -> None:
    """Load the page into an empty layout, and give its items the ids that geohv fills."""
    _load(layout, path)
    main = _main_map(layout, path)
    main.setId("map")
    main.setFollowVisibilityPreset(False)
    main.setAtlasDriven(False)
    layout.atlas().setEnabled(False)
    layout.setReferenceMap(main)
    items.show_extent(main, sheet.extent, sheet.stations.crs())
    for item in layout.items():
        # A template saved from one of geohv's layouts remembers that layout's survey.
        for key in item.customProperties() if hasattr(item, "customProperties") else []:
            if key.startswith("geohv/"):
                item.removeCustomProperty(key)
        if isinstance(item, QgsLayoutItemLabel) and item.id() in LABELS:
            item.setText(item.text() if "@geohv_" in item.text() else LABELS[item.id()])
        elif isinstance(item, QgsLayoutItemScaleBar) and item.linkedMap() in (None, main):
            items.suit_scale_bar(item, main, max(0.75 * item.rect().width(), 25))
        elif isinstance(item, QgsLayoutItemLegend) and item.linkedMap() in (None, main):
            item.setId(item.id() if layout.itemById("legend") else "legend")
        elif isinstance(item, QgsLayoutItemMap) and item is not main and not item.id():
            item.setId("" if layout.itemById("inset") else "inset")
    _add_unsaid(layout, main, sheet)
