"""Flaws that cannot change the answer. Those of one kind make one note, with an example."""

from collections import Counter
from pathlib import Path

from railway.errors import InputError
from railway.words import counted


class Flaws:
    def __init__(self, feed: Path) -> None:
        self._prefix = f"{feed}/"
        self._counts: Counter[tuple[str, str]] = Counter()
        self._examples: dict[tuple[str, str], str] = {}

    def note(self, treatment: str, noun: str, example: str) -> None:
        self._counts[treatment, noun] += 1
        self._examples.setdefault((treatment, noun), example.removeprefix(self._prefix))

    def defer(self, error: InputError) -> InputError:
        """Note an error, and hand it back to be raised if its row turns out to be needed."""
        self.note("Ignored, as the day's rail trips do not depend on it", "flaw", str(error).rstrip("."))
        return error

    def notes(self) -> list[str]:
        return [
            f"{treatment}: {counted(count, noun)}{', such as' if count > 1 else ','} "
            f"{self._examples[treatment, noun]}."
            for (treatment, noun), count in self._counts.items()
        ]
