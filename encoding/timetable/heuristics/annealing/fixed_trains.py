"""How far the walks are from making the calls of each fixed train."""

from encoding.timetable.heuristics.annealing.arrays import FIRST, LAST, STATION, Asked, Scratch, Walks
from optimizer.compiled import compiled_part

_NO_CALL = 60
"""The minutes by which a train counts as off if it is not in the station at all."""


@compiled_part
def measure_astray(asked: Asked, walks: Walks, scratch: Scratch, walk: int) -> None:
    """For each fixed train, the minutes by which the nearest train of this walk misses its calls, summed."""
    lap, astray = walks.trains[walk] * asked.period, scratch.astray[walk]
    for train in range(walks.trains[walk]):
        minutes = 0
        for row in range(len(asked.calls)):
            fixed, station, minute = asked.calls[row, 0], asked.calls[row, 1], asked.calls[row, 2]
            nearest = _NO_CALL
            for call in scratch.calls[walk, : scratch.call_count[walk]]:
                if call[STATION] == station:
                    late = (minute + train * asked.period - call[FIRST]) % lap
                    nearest = min(nearest, max(0, late - (call[LAST] - call[FIRST])), lap - late)
            minutes += nearest
            if row + 1 == len(asked.calls) or asked.calls[row + 1, 0] != fixed:
                astray[fixed], minutes = min(astray[fixed], minutes) if train else minutes, 0


@compiled_part
def count_astray(scratch: Scratch) -> int:
    total = 0
    for fixed in range(scratch.astray.shape[1]):
        least = scratch.astray[0, fixed]
        for walk in range(len(scratch.astray)):
            least = min(least, scratch.astray[walk, fixed])
        total += least
    return total
