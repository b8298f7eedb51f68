"""How a run tells its caller what it is doing."""


class Reporter:
    """Hears of progress and warnings. This one shows nothing; the command line's do."""

    def progress(self, stage: str, done: int, total: int) -> None:
        """`done` of the `total` parts of a stage, such as "Surfaces", are finished."""

    def warning(self, message: str) -> None:
        """Something that the user should look at."""
