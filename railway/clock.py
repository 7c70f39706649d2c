"""Times of day as seconds after midnight. Past 24:00 is the next morning, as in timetables."""

import datetime
import re

from railway.errors import InputError

MINUTE = 60
HOUR = 60 * MINUTE
DAY = 24 * HOUR

_CLOCK = re.compile(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?")


def parse_time(value: object) -> int:
    """Read `HH:MM[:SS]` or a time value. The `ValueError` has cause and mend; the caller adds the place."""
    if isinstance(value, datetime.time):
        if value.microsecond:
            raise ValueError(f"{value} has a fraction of a second. Round it to whole seconds.")
        return value.hour * HOUR + value.minute * MINUTE + value.second
    if isinstance(value, str) and (match := _CLOCK.fullmatch(value.strip())):
        hours, minutes, seconds = (int(part) for part in match.groups("0"))
        return hours * HOUR + minutes * MINUTE + seconds
    raise ValueError(f'\'{str(value)[:40]}\' is not a time of day. Write it as "08:05" or "08:05:30".')


def parse_hours(text: str) -> tuple[int, int]:
    """A span such as `06:00-22:00` or `6-22`, as `--hours` takes it."""
    try:
        ends = str(text).replace("–", "-").split("-")
        first, last = (parse_time(end if ":" in end else f"{end.strip()}:00") for end in ends)
    except ValueError:
        raise InputError(f"--hours '{text}' cannot be read. Write it as 06:00-22:00.") from None
    if not first < last <= min(first + DAY, 2 * DAY):
        raise InputError(
            f"--hours '{text}' must end after it starts, within a day. After midnight, go on past 24:00."
        )
    return first, last


def format_hours(hours: tuple[int, int]) -> str:
    return "-".join(map(format_time, hours))


def format_time(seconds: int, *, with_seconds: bool = False) -> str:
    """`08:05`, or `08:05:30` if the seconds are not zero or are asked for. Hours go on past 24."""
    hours, rest = divmod(abs(seconds), HOUR)
    minutes, rest = divmod(rest, MINUTE)
    text = f"{'-' if seconds < 0 else ''}{hours:02}:{minutes:02}"
    return f"{text}:{rest:02}" if rest or with_seconds else text
