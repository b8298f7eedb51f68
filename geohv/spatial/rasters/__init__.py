"""Cells, and what follows from them: masks, classes, zones and contours."""
