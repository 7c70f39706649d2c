"""The reasons that the bounds give. `explain` learns from them what a refutation rests on."""

from encoding.timetable.windows import fixed_starts
from railway.timetable.parameters import Parameters
from railway.words import counted

TOO_FEW_TRAINS = "too few trains"
"""How the reason begins when a bound on trains that do not hinder each other refutes a value."""
OVER_THE_HORIZON = f"{TOO_FEW_TRAINS} over the horizon"
ACROSS_THE_MAP = f"{TOO_FEW_TRAINS} to cross the map"
FOR_THROUGH_JOURNEYS = f"{TOO_FEW_TRAINS} for the through journeys"
WITH_THEIR_STOPS = f"{FOR_THROUGH_JOURNEYS} with their stops"
FLOW_REASONS = (OVER_THE_HORIZON, ACROSS_THE_MAP, FOR_THROUGH_JOURNEYS, WITH_THEIR_STOPS)
"""The flow bound's: plain, with cuts, with turns in the headings, and with slack in them."""
FOR_ALL_JOURNEYS = f"{TOO_FEW_TRAINS} for all the journeys"


def too_few_for_the_last(windows: int) -> str:
    return f"{TOO_FEW_TRAINS} for the last {f'{windows} windows' if windows > 1 else 'window'}"


def last_windows_alone(windows: int) -> str:
    return f"the last {counted(windows, 'window')} alone"


def first_window_needed(asked: Parameters, reason: str) -> int:
    """A refutation for this reason rests on no window that opens before this minute."""
    for windows, start in enumerate(reversed(fixed_starts(asked)), 1):
        if reason in (too_few_for_the_last(windows), last_windows_alone(windows)):
            return start
    return 0
