"""The keys of the review dock."""

from __future__ import annotations

from collections.abc import Callable

from qgis.PyQt.QtCore import QEvent, Qt
from qgis.PyQt.QtGui import QKeyEvent
from qgis.PyQt.QtWidgets import QDoubleSpinBox, QWidget

HINT = "← → stations   Enter accept   1–9 peak   0 no peak   ↑ ↓ windows   Space drop or restore"

_COMMANDS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier


class KeyedWidget(QWidget):
    """While it has the focus, its keys win over QGIS's own one-letter shortcuts."""

    def __init__(self) -> None:
        super().__init__()
        self._actions: dict[int, Callable[[], object]] = {}
        self._repeating: set[int] = set()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def bind(self, names: str, action: Callable[[], object], *, repeats: bool = False) -> None:
        """`names` are Qt's, between spaces. Only a key that `repeats` acts again when held."""
        for name in names.split():
            key = int(getattr(Qt.Key, f"Key_{name}"))
            self._actions[key] = action
            if repeats:
                self._repeating.add(key)

    def _is_ours(self, event: QKeyEvent) -> bool:
        return (
            self.hasFocus() and event.key() in self._actions and not event.modifiers() & _COMMANDS
        )

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and self._is_ours(event):
            event.accept()
            return True
        return bool(super().event(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self._is_ours(event):
            super().keyPressEvent(event)
        elif event.key() in self._repeating or not event.isAutoRepeat():
            self._actions[event.key()]()


class FrequencyBox(QDoubleSpinBox):
    """Enter ends the typing, and does not go on to accept the station."""

    def __init__(self) -> None:
        super().__init__()
        self.setRange(0, 1000)
        self.setDecimals(3)
        self.setSingleStep(0.05)
        self.setSuffix(" Hz")
        self.setSpecialValueText("auto")
        self.setKeyboardTracking(False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        event.accept()
