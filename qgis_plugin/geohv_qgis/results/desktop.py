"""Keep the open project in step with result folders while the engine rewrites them.

QGIS holds its layers' files open, and Windows will not replace an open file. So layers are let go
before a run and brought back after it, whether or not it succeeded.
"""

from __future__ import annotations

import html
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import QgsDataProvider, QgsMapLayer, QgsMapLayerStyle, QgsProject
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal

from ..engine.recovery import is_half_replaced, recover
from ..errors import PluginError
from . import tree
from .folder import ResultFolder
from .layouts import refresh_layouts


class _Detached:
    """A layer that the user added, parted from its file for the while."""

    def __init__(self, layer: QgsMapLayer) -> None:
        self.id, self.source, self.provider = layer.id(), layer.source(), layer.providerType()
        self.style = QgsMapLayerStyle()
        self.style.readFromLayer(layer)
        self._point(layer, "")

    def _point(self, layer: QgsMapLayer, source: str) -> None:
        layer.setDataSource(source, layer.name(), self.provider, QgsDataProvider.ProviderOptions())

    def attach(self) -> None:
        if layer := QgsProject.instance().mapLayer(self.id):
            self._point(layer, self.source)
            self.style.writeToLayer(layer)


class Desktop(QObject):
    """Exists while the plugin is loaded in the desktop; qgis_process has none."""

    current: ClassVar[Desktop | None] = None

    #: A folder's layers have left the project, or are in it afresh.
    released = pyqtSignal(object)
    loaded = pyqtSignal(object)
    _asked = pyqtSignal(object)

    def __init__(self, iface: Any) -> None:
        super().__init__()
        self.iface = iface
        #: The folder last shown or reviewed, which forms offer first.
        self.latest: Path | None = None
        self._busy: dict[Path, tuple[tree.Shown | None, list[_Detached]]] = {}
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
        own = [layer for layer in held if not layer.customProperty(tree.NAME)]
        self.iface.mapCanvas().stopRendering()
        self._busy[target] = tree.remove_results(project, target), list(map(_Detached, own))
        self.released.emit(target)

    def restore(self, target: Path, *, load: bool) -> None:
        """Bring back what was let go. With `load`, show the results even if they are new."""
        shown, detached = self._busy.pop(target)
        try:
            recover(target)
        finally:
            for layer in detached:
                layer.attach()
        if shown or load:
            self._show(ResultFolder(target), shown)

    def open(self, folder: Path) -> None:
        """Show a finished folder, in place of any earlier view of it."""
        # One that is half replaced has no run.json until `restore` has mended it.
        path = folder.resolve() if is_half_replaced(folder) else ResultFolder(folder).path
        self.release(path)
        self.restore(path, load=True)

    def catch_up(self) -> None:
        """Reload folders that were run again outside QGIS, lest old legends describe new maps."""
        for folder in tree.open_folders(QgsProject.instance()):
            with suppress(PluginError):
                results = ResultFolder(folder)
                if tree.is_stale(QgsProject.instance(), results):
                    self.open(folder)
                    self.tell(f"{results.title} was run again, and has been reloaded.", good=True)

    def _show(self, results: ResultFolder, shown: tree.Shown | None) -> None:
        project, canvas = QgsProject.instance(), self.iface.mapCanvas()
        first = shown is None and not project.mapLayers()
        group = tree.add_results(project, results, shown.place if shown else 0)
        stations = tree.result_layers(project, results.path).get("stations")
        if shown:
            shown.restore(group)
        elif stations is not None and stations.isValid():
            if first or results.record["crs"]["local"] or not project.crs().isValid():
                project.setCrs(stations.crs())
            if results.record["crs"]["local"]:
                # A site grid has no place on an ellipsoid, where a scale bar would measure it.
                project.setEllipsoid("NONE")
            extent = canvas.mapSettings().layerExtentToOutputExtent(stations, stations.extent())
            extent.scale(1.2)
            canvas.setExtent(extent)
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
