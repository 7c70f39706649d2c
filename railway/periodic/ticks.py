"""Minutes may be fractional, and a solver counts in whole numbers: in ticks."""

from collections.abc import Iterable

FINEST = 100
_PER_MINUTE = (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 50, 60)
_TOLERANCE = 0.004
"""0.33 minutes are 20 seconds."""


def ticks_per_minute(minutes: Iterable[float]) -> int:
    """The fewest that measure all these durations. `FINEST` may have to round some."""
    fractions = {value % 1 for value in minutes}
    fitting = (n for n in _PER_MINUTE if all(is_whole(value, n) for value in fractions))
    return next(fitting, FINEST)


def is_whole(minutes: float, ticks: int) -> bool:
    return abs(minutes - round(minutes * ticks) / ticks) <= _TOLERANCE
