"""Where things lie: the map's CRS, stations, their neighbours and their units."""
