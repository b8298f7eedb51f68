"""The sheet of a section: H/V image, picks, geology and bedrock over one distance axis."""

from geohv.publish.figures.section.sheet import section_figure

__all__ = ["section_figure"]
