"""The window that takes a field folder to its first maps."""
