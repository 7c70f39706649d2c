"""The options that say how a timetable is written to files."""

import functools
from dataclasses import replace
from typing import Any

import click

from railsat.cli.feed_options import feed_options, writes_feed
from railsat.cli.options import Command
from reports.gtfs import FeedSettings
from reports.timetable.presentation import Presentation
from reports.timetable.results import SolveResult, TimetableResult


def presented(function: Command) -> Command:
    """Give the result of a command the presentation that its options ask for. It goes below `reporting`."""

    @click.option("--start", metavar="HH:MM", help="The clock time of minute 0, in the files written.")
    @feed_options
    @functools.wraps(function)
    def command(start: str | None, feed_settings: FeedSettings, **rest: Any) -> TimetableResult:
        presentation = Presentation(start, feed_settings)
        result: TimetableResult = function(**rest).presented(presentation)
        if writes_feed() and isinstance(result, SolveResult) and result.timetable:
            from reports.timetable.feed import idle_notes

            gaps = *presentation.feed_gaps(result.network), *idle_notes(result.timetable)
            return replace(result, notes=result.notes + gaps)
        return result

    return command
