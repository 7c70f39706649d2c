"""A timetable result as a file."""

from reports.timetable.results import TimetableResult


def render(result: TimetableResult, suffix: str) -> bytes | None:
    """The content for one of the result's formats; None if that format needs a plan and there is none."""
    raise NotImplementedError(suffix)
