"""One quantity on the map: its cells, its validation, and where to measure next."""
