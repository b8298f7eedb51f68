"""`python -m geohv` is the same program as `geohv`."""

from geohv.cli import main

if __name__ == "__main__":
    main()
