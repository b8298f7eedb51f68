"""How a run tells its caller what it is doing."""

from collections.abc import Iterable


class Reporter:
    """Hears of progress and warnings. This one shows nothing; the command line's do."""

    def progress(self, stage: str, done: int, total: int) -> None:
        """`done` of the `total` parts of a stage, such as "Surfaces", are finished."""

    def warning(self, message: str) -> None:
        """Something that the user should look at."""


class Log(Reporter):
    """Passes each warning on once, and remembers it for the record."""

    def __init__(self, reporter: Reporter | None = None) -> None:
        self.warnings: list[str] = []
        self._reporter = reporter or Reporter()

    def progress(self, stage: str, done: int, total: int) -> None:
        self._reporter.progress(stage, done, total)

    def warning(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)
            self._reporter.warning(message)

    def notice(self, message: str) -> None:
        """Warn of something that passes, and so is not remembered."""
        self._reporter.warning(message)

    def tell(self, messages: Iterable[str]) -> None:
        """Warn of each."""
        for message in messages:
            self.warning(message)
