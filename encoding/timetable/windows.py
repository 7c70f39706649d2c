"""The windows that must be served. The checker works them out on its own."""

from railway.timetable.parameters import Parameters


def fixed_starts(parameters: Parameters) -> range:
    after = parameters.duration if parameters.open_end else 1
    return range(0, parameters.time_slot - parameters.window - after + 1, parameters.window)


def all_starts(parameters: Parameters) -> list[int]:
    """The fixed windows and, if asked for, the sliding ones."""
    sliding = range(parameters.time_slot - parameters.window - parameters.duration + 1)
    return sorted({*fixed_starts(parameters), *(sliding if parameters.sliding else ())})


def last_arrival(parameters: Parameters, start: int) -> int:
    """The last minute that matters to the window that begins at `start`."""
    return min(start + parameters.window - 1 + parameters.duration, parameters.time_slot - 1)


def is_cut_short(parameters: Parameters, start: int) -> bool:
    """Whether the horizon ends before the window's journeys have to."""
    return start + parameters.window + parameters.duration > parameters.time_slot


def periods(parameters: Parameters) -> list[int]:
    """The lengths after which a timetable might repeat, the likeliest first.

    A stop can touch two windows, so trains may be a little more than a window apart.
    """
    window, longest_stop = parameters.window, min(parameters.time_wait, 4)
    stretched = range(window + longest_stop - 1, window, -1)
    return list(
        dict.fromkeys([window, *stretched, *range(2 * window, min(5 * window, parameters.time_slot), window)])
    )
