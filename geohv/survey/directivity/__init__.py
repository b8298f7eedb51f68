"""Along which axis each station rings."""
