"""When a timetable for one set of parameters is sure to serve another."""

from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable, Train


def demands_at_least(hard: Parameters, easy: Parameters) -> bool:
    """Whether every timetable for `hard` is one for `easy`, once enough slow trains are called fast.

    So a plan for `hard` settles `easy`, and a refutation of `easy` settles `hard`. A longer window or a
    larger fleet is not easier as such: windows move, and trains take up room.
    """
    return (
        (hard.time_slot, hard.trains, hard.included_dwell)
        == (easy.time_slot, easy.trains, easy.included_dwell)
        and hard.fast <= easy.fast
        and hard.duration <= easy.duration
        and hard.time_wait >= easy.time_wait
        and hard.changes <= easy.changes
        and (hard.turnaround or 0) >= (easy.turnaround or 0)
        and hard.sliding >= easy.sliding
        and hard.open_end <= easy.open_end
        and (
            easy.delay_limit is None
            or (hard.delay_limit is not None and hard.delay_limit <= easy.delay_limit)
        )
        and _holds_a_window(hard, easy)
        and hard.rules.includes(easy.rules)
    )


def relabelled(timetable: Timetable, asked: Parameters) -> Timetable:
    """The same runs under these parameters, with as many of them called fast as those say."""
    ordered = sorted(timetable.trains, key=lambda train: train.fast)
    return Timetable(asked, tuple(Train(n >= asked.slow, train.positions) for n, train in enumerate(ordered)))


def _holds_a_window(hard: Parameters, easy: Parameters) -> bool:
    """Whether each window of `easy` holds a whole one of `hard`."""
    if hard.sliding and easy.open_end:
        return easy.window >= hard.window
    return easy.window % hard.window == 0 or easy.window >= 2 * hard.window - 1


def unhindered_at_least(hard: Parameters, easy: Parameters) -> bool:
    """The same for one window with no deadline, served by trains that do not hinder each other."""
    return (
        hard.trains <= easy.trains
        and hard.fast <= easy.fast
        and hard.window <= easy.window
        and hard.duration <= easy.duration
        and hard.time_wait >= easy.time_wait
        and hard.changes <= easy.changes
        and (hard.turnaround or 0) >= (easy.turnaround or 0)
    )
