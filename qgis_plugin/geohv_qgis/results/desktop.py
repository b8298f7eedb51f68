"""Keep the open project in step with result folders while the engine rewrites them.

QGIS holds its layers' files open, and Windows will not replace an open file. So layers are parted
from their files before a run and joined to them after it, whether or not it succeeded.
"""

# flake8: noqa: QGS202
# That rule goes by a method's name alone. Here, setEllipsoid returns nothing to check.

from __future__ import annotations

import html
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    QgsDataProvider,
    QgsMapLayer,
    QgsMapLayerStyle,
    QgsProject,
    QgsReadWriteContext,
)
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal
from qgis.PyQt.QtXml import QDomDocument

from ..engine.recovery import is_half_replaced, recover
from ..errors import PluginError
from ..printing.layouts import refresh_layouts
from . import styles, tree
from .folder import ResultFolder
from .merging import merge_results


class _Detached:
    """A layer that stays in the project, parted from its file for the while."""

    def __init__(self, layer: QgsMapLayer) -> None:
        self.id, self.source, self.provider = layer.id(), layer.source(), layer.providerType()
        self.style = QgsMapLayerStyle()
        self.style.readFromLayer(layer)
        document, context = QDomDocument(), QgsReadWriteContext()
        context.setPathResolver(QgsProject.instance().pathResolver())
        whole = document.createElement("maplayer")
        if layer.writeLayerXml(whole, document, context):
            document.appendChild(whole)
        self._point(layer, "")
        # A project that is saved in the meantime gets this in place of the broken layer.
        layer.setOriginalXmlProperties(document.toString())

    def _point(self, layer: QgsMapLayer, source: str) -> None:
        layer.setDataSource(source, layer.name(), self.provider, QgsDataProvider.ProviderOptions())

    def attach(self) -> None:
        layer = QgsProject.instance().mapLayer(self.id)
        if layer is not None:
            layer.setOriginalXmlProperties("")
            self._point(layer, self.source)
            self.style.writeToLayer(layer)


class Desktop(QObject):
    """Exists while the plugin is loaded in the desktop; qgis_process has none."""

    current: ClassVar[Desktop | None] = None

    #: A folder's layers have let go of its files, or show them afresh.
    released = pyqtSignal(object)
    loaded = pyqtSignal(object)
    _asked = pyqtSignal(object)

    def __init__(self, iface: Any) -> None:  # noqa: QGS105  The one that QGIS gave the plugin.
        super().__init__()
        self.iface = iface
        #: The folder last shown or reviewed, which forms offer first.
        self.latest: Path | None = None
        self._busy: dict[Path, list[_Detached]] = {}
        self._thread_id = threading.get_ident()
        self._asked.connect(self._answer, Qt.ConnectionType.BlockingQueuedConnection)

    def _answer(self, action: Callable[[], None]) -> None:
        action()

    def on_main_thread(self, action: Callable[[], object]) -> None:
        """Do something to the project from any thread, and wait for it."""
        errors: list[Exception] = []

        def guarded() -> None:
            try:
                action()
            except Exception as error:
                errors.append(error)

        if threading.get_ident() == self._thread_id:
            guarded()
        else:
            self._asked.emit(guarded)
        if errors:
            raise errors[0]

    def tell(self, message: object, *, good: bool = False) -> None:
        """Show plain text in the message bar."""
        bar = self.iface.messageBar()
        (bar.pushSuccess if good else bar.pushWarning)("geohv", html.escape(str(message)))

    def release(self, target: Path) -> None:
        """Let go of a result folder, or of one file."""
        if target in self._busy:
            raise PluginError(f"{target} is being written by another run. Wait for it to finish.")
        project = QgsProject.instance()
        files = [(layer, tree.file_of(layer)) for layer in project.mapLayers().values()]
        held = [layer for layer, file in files if file == target or tree.is_result(file, target)]
        for layer in held:
            if layer.isEditable():
                raise PluginError(f'Stop editing "{layer.name()}": this run replaces its file.')
        self.iface.mapCanvas().stopRendering()
        self._busy[target] = list(map(_Detached, held))
        self.released.emit(target)

    def restore(self, target: Path, *, load: bool, whole: bool = False) -> None:
        """Bring back what was let go. With `load`, show the results even if they are new.

        With `whole`, layers that the user has removed come back too.
        """
        detached = self._busy.pop(target)
        try:
            recover(target)
        finally:
            for layer in detached:
                layer.attach()
        if load or tree.result_layers(QgsProject.instance(), target):
            self._show(ResultFolder(target), whole=whole)

    def open(self, folder: Path, *, whole: bool = True) -> None:
        """Show a finished folder, or renew the project's view of it."""
        # One that is half replaced has no run.json until `restore` has mended it.
        path = folder.resolve() if is_half_replaced(folder) else ResultFolder(folder).path
        self.release(path)
        self.restore(path, load=True, whole=whole)

    def reset_styles(self, results: ResultFolder) -> None:
        """Give a folder's layers geohv's own look again."""
        self._show(results, whole=True, reset=True)

    def catch_up(self) -> None:
        """Reload folders that were run again outside QGIS, lest old legends describe new maps."""
        project = QgsProject.instance()
        for folder in tree.open_folders(project):
            with suppress(PluginError):
                results = ResultFolder(folder)
                if tree.is_stale(project, results):
                    self.open(folder, whole=False)
                    self.tell(f"{results.title} was run again, and has been reloaded.", good=True)
                elif not all(map(styles.knows_given, tree.all_result_layers(project, folder))):
                    # Now is the last chance to tell the user's styles from this run's.
                    merge_results(project, results)

    def _show(self, results: ResultFolder, *, whole: bool, reset: bool = False) -> None:
        project, canvas = QgsProject.instance(), self.iface.mapCanvas()
        first, new = not project.mapLayers(), not tree.result_layers(project, results.path)
        merge_results(project, results, whole=whole, reset=reset)
        layers = tree.result_layers(project, results.path)
        for node in project.layerTreeRoot().findLayers():
            if node.layer() in layers.values():
                self.iface.layerTreeView().layerTreeModel().refreshLayerLegend(node)
        stations = layers.get("stations")
        if new and stations is not None and stations.isValid():
            if first or results.record["crs"]["local"] or not project.crs().isValid():
                project.setCrs(stations.crs())
            if results.record["crs"]["local"]:
                # A site grid has no place on an ellipsoid, where a scale bar would measure it.
                project.setEllipsoid("NONE")
            extent = canvas.mapSettings().layerExtentToOutputExtent(stations, stations.extent())
            extent.scale(1.2)
            canvas.setExtent(extent)
        canvas.refresh()
        refresh_layouts(project, results)
        self.latest = results.path
        self.loaded.emit(results.path)


@contextmanager
def rewriting(target: Path, *, load: bool = False) -> Iterator[None]:
    """Surround a command that writes to `target`. With `load`, its results join the project."""
    desktop, target, succeeded = Desktop.current, target.resolve(), False
    if desktop is None:
        yield
        return
    desktop.on_main_thread(lambda: desktop.release(target))
    try:
        yield
        succeeded = True
    finally:
        desktop.on_main_thread(lambda: desktop.restore(target, load=load and succeeded))
