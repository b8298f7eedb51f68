"""The Python interface. Import its names from `geohv` itself."""
