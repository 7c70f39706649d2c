"""The options that say how a timetable is written to files."""

from railsat.cli.options import Command


def presented(function: Command) -> Command:
    """Give the result of a command the presentation that its options ask for."""
    return function
