"""The Run form's layers and its folder of results, in a few lines."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProject
from qgis.gui import QgsGui, QgsProcessingContextGenerator, QgsProcessingGui
from qgis.PyQt.QtWidgets import QFormLayout, QFrame, QLabel, QScrollArea, QWidget

_FIELDS = (
    "TITLE", "OUTPUT", "DEM", "GEOLOGY", "FAULTS", "BASIN", "OUTCROP", "LANDSLIDES", "BUILDINGS",
    "BOREHOLES", "BOUNDARY", "PROFILES", "SITE_CODES",
)  # fmt: skip


class _Context(QgsProcessingContextGenerator):
    def __init__(self) -> None:
        super().__init__()
        self.context = QgsProcessingContext()
        self.context.setProject(QgsProject.instance())

    def processingContext(self) -> QgsProcessingContext:
        return self.context


class LayersPage(QScrollArea):
    """Processing's own fields, so that each takes a layer of the project or a file."""

    def __init__(self, algorithm: QgsProcessingAlgorithm) -> None:
        super().__init__()
        self._generator, self.fields = _Context(), {}
        self.context = self._generator.context
        body = QWidget()
        form = QFormLayout(body)
        for parameter in filter(None, map(algorithm.parameterDefinition, _FIELDS)):
            # Another survey's layers must not slip into this one.
            parameter.setGuiDefaultValueOverride(None)
            # A batch's fields take one line each, but it has none for a destination.
            kinds = QgsProcessingGui.WidgetType
            kind = kinds.Standard if parameter.isDestination() else kinds.Batch
            field = QgsGui.processingGuiRegistry().createParameterWidgetWrapper(parameter, kind)
            field.registerProcessingContextGenerator(self._generator)
            label = QLabel(parameter.description())
            label.setWordWrap(True)
            label.setFixedWidth(14 * self.fontMetrics().height())
            form.addRow(label, field.createWrappedWidget(self.context))
            self.fields[parameter.name()] = field
        self.setWidget(body)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)

    def propose(self, source: Path) -> None:
        """Offer a folder for the results of a field folder or its archive."""
        output = (
            source / "results" if source.is_dir() else source.with_name(f"{source.stem}_results")
        )
        self.fields["OUTPUT"].setParameterValue(str(output), self.context)

    def parameters(self) -> dict[str, Any]:
        return {name: field.parameterValue() for name, field in self.fields.items()}
