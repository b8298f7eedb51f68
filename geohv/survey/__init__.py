"""The steps joined up: jobs, cache and provenance."""
