"""Features and surfaces: stations, kriging, zones, profiles and landslides."""
