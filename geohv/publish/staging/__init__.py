"""Results are written aside and swapped in, so that nothing is lost to a kill or a full disk."""

from geohv.publish.staging.stage import recover, staged, staged_files

__all__ = ["recover", "staged", "staged_files"]
