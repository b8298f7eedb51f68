"""A result folder: its files, its picks, its layers and its print layouts."""
