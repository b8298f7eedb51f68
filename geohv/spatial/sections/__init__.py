"""Sections: what the survey shows along a line."""
