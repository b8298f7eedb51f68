"""The command line: argument parsing and progress only."""

from geohv.cli.app import main

__all__ = ["main"]
