"""Hands and eyes for the desktop.

Qt forgets the Python side of a widget once nothing holds it, and a script that holds the main
window hides that. So nothing here keeps a widget: each is looked up anew, after a garbage
collection. Clicks and keys go to the window, so that a hidden or covered widget gets none.
"""

import gc
import traceback

import pyplugin_installer
import qgis.utils
from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QEvent, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import (
    QAbstractButton,
    QApplication,
    QDockWidget,
    QScrollArea,
    QWidget,
)
from qgis.utils import iface
from scenes import GIVEN, WORK, play, wait_until

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN = Qt.KeyboardModifier.NoModifier
#: What QGIS would have shown as a Python error.
uncaught = []


def settle():
    """Let what is pending happen, and what nothing holds be collected."""
    QTest.qWait(50)
    QgsApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()


def idle():
    """Wait for the engine and the canvas."""
    from geohv_qgis.gui.tasks import Task

    wait_until(lambda: not Task.running)
    QTest.qWait(250)
    settle()
    iface.mapCanvas().waitWhileRendering()


def windows():
    """The titles of the windows on the screen."""
    settle()
    return [top.windowTitle() for top in QApplication.topLevelWidgets() if top.isVisible()]


def window(title):
    """The window on the screen whose title has these words."""
    settle()
    for top in QApplication.topLevelWidgets():
        if top.isVisible() and title in top.windowTitle():
            return top
    raise LookupError(f"No window is called {title!r}, of {windows()}. QGIS says: {told()}")


def find(kind, within=None):
    """The visible widget of a class, or of a class with this name."""
    settle()
    for widget in (within or iface.mainWindow()).findChildren(QWidget):
        named = widget.inherits(kind) if isinstance(kind, str) else isinstance(widget, kind)
        if named and widget.isVisible():
            return widget
    raise LookupError(f"No {kind} is on the screen.")


def _aim(widget, point):
    """The window and the point in it, once the widget is scrolled into view."""
    point = widget.rect().center() if point is None else point
    holder = widget.parentWidget()
    while holder is not None:
        if isinstance(holder, QScrollArea) and holder.widget().isAncestorOf(widget):
            inside = widget.mapTo(holder.widget(), point)
            holder.ensureVisible(inside.x(), inside.y())
        holder = holder.parentWidget()
    assert widget.isVisible(), f"{widget} is hidden"
    assert widget.isEnabled(), f"{widget} is greyed out"
    screen = QApplication.primaryScreen().geometry()
    assert screen.contains(widget.mapToGlobal(point)), f"{widget} is off the screen"
    return widget.window().windowHandle(), widget.mapTo(widget.window(), point)


def click(widget, point=None, button=LEFT):
    """Click a widget, in its middle unless told where."""
    if point is None and (widget.inherits("QCheckBox") or widget.inherits("QRadioButton")):
        point = widget.rect().center()
        point.setX(8)
    handle, spot = _aim(widget, point)
    QTest.mouseClick(handle, button, PLAIN, spot)


def drag(widget, start, end):
    (handle, first), (_, last) = _aim(widget, start), _aim(widget, end)
    QTest.mousePress(handle, LEFT, PLAIN, first)
    QTest.mouseMove(handle, last)
    QTest.mouseRelease(handle, LEFT, PLAIN, last)


def press(text, within=None):
    """Click the visible button that says this."""
    settle()
    for button in (within or iface.mainWindow()).findChildren(QAbstractButton):
        if button.isVisible() and button.text().replace("&", "") == text:
            return click(button)
    raise LookupError(f"No button says {text!r}.")


def type_in(widget, text):
    """Type over what a field holds. A carriage return is Enter."""
    click(widget)
    QTest.keyClick(widget, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    QTest.keyClicks(widget, text)


def click_map(point, button=LEFT):
    canvas = iface.mapCanvas()
    pixel = canvas.getCoordinateTransform().transform(point).toQPointF().toPoint()
    click(canvas.viewport(), pixel, button)


def choose(entry, then=None):
    """Click through Plugins > geohv to an entry. `then` acts on a dialog that blocks."""
    menu = iface.mainWindow().menuBar()
    for text in ("Plugins", "geohv", entry):
        settle()
        action = next(a for a in menu.actions() if a.text().replace("&", "") == text)
        if then and text == entry:
            QTimer.singleShot(500, then)
        click(menu, menu.actionGeometry(action).center())
        menu = action.menu()
        if menu is not None:
            wait_until(menu.isVisible, patience_s=10)
    idle()


def answer(title, button, text=None):
    """Be ready for a dialog that blocks: type in it, if need be, and press a button."""

    def reply():
        if not any(title in name for name in windows()):
            QTimer.singleShot(200, reply)
            return
        if text is not None:
            type_in(find("QLineEdit", window(title)), text)
        if button:
            press(button, window(title))

    QTimer.singleShot(200, reply)


def picture(name, widget=None):
    """Save what is painted as NAME.png, for the test to judge."""
    idle()
    (widget or iface.mainWindow()).grab().save(str(WORK / f"{name}.png"))


def told():
    """What the message bar says, which is then dismissed."""
    texts = [item.text() for item in iface.messageBar().items()]
    iface.messageBar().clearWidgets()
    return " ".join(texts)


def layer(name):
    layers = QgsProject.instance().mapLayers().values()
    return next(x for x in layers if x.customProperty("geohv/name") == name)


def place(station):
    found = next(f for f in layer("stations").getFeatures() if f["id"] == station)
    return found.geometry().asPoint()


def install():
    """The first scene: fill the screen, and install the ZIP."""
    # QGIS would show each of these in a box that waits for a click.
    qgis.utils.showException = lambda kind, error, trace, *_, **__: uncaught.append(
        "".join(traceback.format_exception(kind, error, trace))
    )
    iface.mainWindow().setGeometry(QApplication.primaryScreen().geometry())
    for dock in ("Browser", "ProcessingToolbox"):
        iface.mainWindow().findChild(QDockWidget, dock).hide()
    pyplugin_installer.instance().installFromZipFile(GIVEN["zip"])
    told()
    provider = QgsApplication.processingRegistry().providerById("geohv")
    return {"algorithms": [algorithm.name() for algorithm in provider.algorithms()]}


def unload():
    """The last scene."""
    qgis.utils.unloadPlugin("geohv_qgis")
    settle()
    left = QgsApplication.processingRegistry().providerById("geohv")
    return {"provider": left is not None, "uncaught": uncaught}


def visit(*scenes):
    """Once QGIS is up: install the plugin, play the scenes, and leave."""

    def run():
        play(install, *scenes, unload)
        # Otherwise QGIS asks about unsaved layers.
        QgsProject.instance().clear()
        iface.actionExit().trigger()

    QTimer.singleShot(500, run)
