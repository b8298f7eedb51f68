"""What a run needs besides its science: workers, cache, provenance and progress."""
