"""Moments as whole minutes since 1 January of year 1, which was a Monday."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta

from railway.words import listed, spans

HOUR = 60
DAY = 24 * HOUR
WEEK = 7 * DAY
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
YEARS = range(1950, 2200)


def midnight(day: date) -> int:
    return (day.toordinal() - 1) * DAY


def moment(minute: int) -> datetime:
    return datetime.min + timedelta(minutes=minute)


def iso(minute: int) -> str:
    """`2022-08-08T21:00`."""
    return moment(minute).isoformat(timespec="minutes")


def time_of_day(minute: int) -> str:
    """`21:00`."""
    return f"{minute % DAY // HOUR:02}:{minute % HOUR:02}"


def day_first(day: date) -> str:
    """`08/08/2022`."""
    return f"{day.day:02}/{day.month:02}/{day.year}"


def spoken(minute: int) -> str:
    """`Mon 08/08 21:00`."""
    day = moment(minute)
    return f"{WEEKDAYS[day.weekday()][:3]} {day.day:02}/{day.month:02} {time_of_day(minute)}"


def weekdays(days: Iterable[int]) -> str:
    """`on Monday to Friday or Sunday`, from rising numbers with Monday as 0."""
    runs = [
        WEEKDAYS[first] + (f" to {WEEKDAYS[last]}" if first < last else "") for first, last in spans(days)
    ]
    return "on any day" if runs == ["Monday to Sunday"] else f"on {listed(runs, 'or')}"
