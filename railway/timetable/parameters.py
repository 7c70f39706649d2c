"""What is asked of a timetable."""

from dataclasses import dataclass, fields
from typing import Any

from railway.errors import InputError
from railway.timetable.own_rules import OwnRules

MAX_MINUTES = 20_160
MAX_TRAINS = 500
MAX_CHANGES = 10

_RANGES = {
    "slow": (0, MAX_TRAINS),
    "fast": (0, MAX_TRAINS),
    "time_slot": (2, MAX_MINUTES),
    "time_wait": (0, MAX_MINUTES),
    "time_window": (1, MAX_MINUTES),
    "travel_duration": (1, MAX_MINUTES),
    "delay_limit": (0, 1_000_000),
    "changes": (0, MAX_CHANGES),
    "turnaround": (1, MAX_MINUTES),
    "included_dwell": (0, MAX_MINUTES),
}
_OPTIONAL = ("time_window", "travel_duration", "delay_limit", "turnaround")
_LATER = ("turnaround", "included_dwell", "rules")
_NO_RULES = OwnRules()


def option(name: str) -> str:
    """The command-line spelling of a parameter."""
    return "--" + name.replace("_", "-")


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """Times are in minutes. A search leaves out the parameter that it minimises.

    `included_dwell` says that each of the map's running times includes so many minutes of the stop after it.
    """

    slow: int = 0
    fast: int = 0
    time_slot: int
    time_wait: int = 1
    time_window: int | None = None
    travel_duration: int | None = None
    sliding: bool = False
    open_end: bool = False
    delay_limit: int | None = None
    changes: int = 0
    turnaround: int | None = None
    included_dwell: int = 0
    rules: OwnRules = _NO_RULES

    def __post_init__(self) -> None:
        for name, (least, most) in _RANGES.items():
            value = getattr(self, name)
            if not (value is None and name in _OPTIONAL) and not (
                type(value) is int and least <= value <= most
            ):
                raise InputError(
                    f"{option(name)} must be a whole number from {least} to {most:,}, not {value!r}."
                )
        for name in ("sliding", "open_end"):
            if type(getattr(self, name)) is not bool:
                raise InputError(f"{option(name)} must be true or false, not {getattr(self, name)!r}.")
        if not isinstance(self.rules, OwnRules):
            raise InputError("rules must come from `timetable.read_rules(file or table, map)`.")

    @property
    def trains(self) -> int:
        return self.slow + self.fast

    @property
    def window(self) -> int:
        if self.time_window is None:
            raise InputError("--time-window is missing: give the length of a service window in minutes.")
        return self.time_window

    @property
    def duration(self) -> int:
        if self.travel_duration is None:
            raise InputError("--travel-duration is missing: give the longest journey in minutes.")
        return self.travel_duration

    @property
    def has_a_window(self) -> bool:
        return self.window + (self.duration if self.open_end else 1) <= self.time_slot

    def require_a_window(self) -> None:
        """With no window to serve, any timetable would do."""
        window, duration, horizon = self.window, self.duration, self.time_slot
        if window >= horizon:
            raise InputError(
                f"--time-window {window} leaves no window in --time-slot {horizon}: "
                "a window must end before the last minute. Shorten the window or plan more minutes."
            )
        if not self.has_a_window:
            raise InputError(
                f"--open-end leaves no window: --time-window {window} and --travel-duration {duration} "
                f"together exceed --time-slot {horizon}. Plan at least {window + duration} minutes."
            )

    def document(self) -> dict[str, Any]:
        """The rules that format 1 began without are left out unless used: a missing key has its default."""
        given = {field.name: getattr(self, field.name) for field in fields(self)}
        given["rules"] = self.rules.document()
        return {key: value for key, value in given.items() if value or key not in _LATER}
