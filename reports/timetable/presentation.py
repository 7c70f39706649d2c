"""How a timetable is shown, as opposed to what it is."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Presentation:
    """Choices for the files that a result writes."""
