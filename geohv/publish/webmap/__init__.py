"""map.html: one file that works from disk."""
