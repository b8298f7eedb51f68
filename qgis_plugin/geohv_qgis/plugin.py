"""Join the provider, the menu and the toolbar to QGIS."""

# flake8: noqa: QGS202
# QGIS logs a provider that it cannot add or remove, and the plugin could do no more.

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsApplication

from .algorithms.provider import Provider

if TYPE_CHECKING:
    from .gui.menu import Menu


class Plugin:
    """qgis_process calls only `initProcessing`; the desktop calls `initGui`."""

    def __init__(self, iface: Any) -> None:  # noqa: QGS105  QGIS hands it to `classFactory`.
        self.iface = iface
        self.provider: Provider | None = None
        self.menu: Menu | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        from .gui.menu import Menu

        self.initProcessing()
        self.menu = Menu(self.iface)

    def unload(self) -> None:
        if self.menu:
            self.menu.remove()
        QgsApplication.processingRegistry().removeProvider("geohv")
        self.provider = self.menu = None
