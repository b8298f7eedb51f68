"""Renew a layer's style after a run, except where the user has changed it.

Each layer carries the style that geohv last gave it. A part that still equals that is replaced;
a part that differs is the user's, and stays.
"""

from __future__ import annotations

import json
import re
from collections.abc import Collection

from qgis.core import (
    QgsDataProvider,
    QgsMapLayer,
    QgsPalettedRasterRenderer,
    QgsReadWriteContext,
    QgsRuleBasedRenderer,
    QgsVectorLayer,
)
from qgis.PyQt.QtXml import QDomDocument

_GIVEN = "geohv/given"
_PARTS = ("Symbology", "Labeling", "MapTips")
#: QGIS makes these up anew each time that it reads a style.
_PASSING = ('id="', 'key="', 'version="')
_WORD = re.compile(r'[^\s"]+="[^"]*"|>.+|[^\s/>]+', re.DOTALL)


def _export(layer: QgsMapLayer, part: str) -> str:
    document = QDomDocument()
    layer.exportNamedStyle(
        document, QgsReadWriteContext(), getattr(QgsMapLayer.StyleCategory, part)
    )
    return str(document.toString(-1))


def _parse(style: str) -> QDomDocument:
    document = QDomDocument()
    document.setContent(style)
    return document


def _apply(layer: QgsMapLayer, part: str, style: str) -> None:
    # A style that does not fit leaves the layer as it was, which is all that could be done.
    category = getattr(QgsMapLayer.StyleCategory, part)
    layer.importNamedStyle(_parse(style), category)  # noqa: QGS201


def _essence(style: str) -> list[list[str]]:
    """What a style says, tag by tag. Qt writes attributes in any order."""
    return [
        sorted(word for word in _WORD.findall(tag) if not word.startswith(_PASSING))
        for tag in style.split("<")
    ]


def _same(first: str, second: str) -> bool:
    return _essence(first) == _essence(second)


def _options(layer: QgsMapLayer) -> str:
    """The table and filter, which stay the same when the folder moves."""
    return str(layer.source().partition("|")[2])


def note_given(layer: QgsMapLayer, model: QgsMapLayer, own: Collection[str] = ()) -> None:
    """Record what geohv gave `layer`, or would have given to the parts that are its `own`."""
    given = {part: _export(model if part in own else layer, part) for part in _PARTS}
    given.update(title=model.name(), options=_options(model), abstract=model.metadata().abstract())
    layer.setCustomProperty(_GIVEN, json.dumps(given))


def knows_given(layer: QgsMapLayer) -> bool:
    """False for a layer that an older plugin loaded, or that came with survey.qgz itself."""
    return bool(layer.customProperty(_GIVEN))


def renew(layer: QgsMapLayer, model: QgsMapLayer, *, reset: bool = False) -> None:
    """Bring `layer` in line with the latest run's `model`. `reset` drops the user's changes."""
    given = json.loads(layer.customProperty(_GIVEN) or "{}")
    if given.get("options", _options(model)) != _options(model):
        options = QgsDataProvider.ProviderOptions()
        layer.setDataSource(model.source(), layer.name(), model.providerType(), options)
    if reset or layer.name() == given.get("title"):
        layer.setName(model.name())
    own = [] if reset else [p for p in _PARTS if _is_changed(layer, model, p, given.get(p))]
    for part in _PARTS:
        if part not in own:
            _apply(layer, part, _export(model, part))
    if "Symbology" in own and given:
        _add_new_classes(layer, _dressed(model, "Symbology", given["Symbology"]), model)
    for key in model.customPropertyKeys():
        if key.startswith("geohv/"):
            layer.setCustomProperty(key, model.customProperty(key))
    if isinstance(layer, QgsVectorLayer):
        for index, field in enumerate(layer.fields()):
            if not field.alias() and field.name() in model.fields().names():
                layer.setFieldAlias(index, model.fields().field(field.name()).alias())
    metadata = layer.metadata()
    if metadata.abstract() == given.get("abstract", metadata.abstract()):
        metadata.setAbstract(model.metadata().abstract())
        layer.setMetadata(metadata)
    layer.setCrs(model.crs())
    note_given(layer, model, own)
    layer.emitStyleChanged()
    layer.triggerRepaint()


def _dressed(model: QgsMapLayer, part: str, style: str) -> QgsMapLayer:
    copy = model.clone()
    _apply(copy, part, style)
    return copy


def _is_changed(layer: QgsMapLayer, model: QgsMapLayer, part: str, given: str | None) -> bool:
    if given is None:
        return True
    present = _export(layer, part)
    if _same(present, given):
        return False
    # Another version of QGIS may have written `given`, so this one writes both again.
    return not _same(*(_export(_dressed(model, part, style), part) for style in (present, given)))


def _add_new_classes(layer: QgsMapLayer, before: QgsMapLayer, after: QgsMapLayer) -> None:
    """A style lists only what the results hold, so a kept one would not draw what is new."""
    own, old, new = renderers = [each.renderer() for each in (layer, before, after)]
    if all(isinstance(renderer, QgsRuleBasedRenderer) for renderer in renderers):
        known = {rule.label() for r in (own, old) for rule in r.rootRule().descendants()}
        for rule in new.rootRule().children():
            if rule.label() not in known:
                own.rootRule().appendChild(rule.clone())
    elif all(isinstance(renderer, QgsPalettedRasterRenderer) for renderer in renderers):
        meant = {entry.value: entry.label for entry in old.classes()}
        classes = {entry.value: entry for entry in own.classes()}
        classes.update({e.value: e for e in new.classes() if meant.get(e.value) != e.label})
        renderer = QgsPalettedRasterRenderer(
            layer.dataProvider(), own.band(), [classes[value] for value in sorted(classes)]
        )
        renderer.copyCommonProperties(own)
        layer.setRenderer(renderer)
