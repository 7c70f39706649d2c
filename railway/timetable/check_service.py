"""The checker's part on service: every pair has a journey that starts in every window."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice

from railway.timetable.journeys import Service, fixed_windows, sliding_windows
from railway.timetable.network import Network, Segment
from railway.timetable.plan import Timetable
from railway.violation import Batch, Violation
from railway.words import counted, ranges

_RUNS_NAMED = 12


def missed_service(network: Network, timetable: Timetable, by_pair: bool) -> list[Batch]:
    """A violation for each pair and window or, `by_pair`, for all the windows that a pair misses."""
    wanted, pairs, windows = _wanted(timetable), Counter[str](), Counter[str]()
    for served, count in Counter(served for _, _, served in _served(network, timetable)).items():
        for rule, mask in wanted.items():
            if missed := mask & ~served:
                pairs[rule] += count
                windows[rule] += count * missed.bit_count()
    sizes, spell_out = (pairs, _by_pair) if by_pair else (windows, _by_window)
    return [
        Batch(rule, sizes[rule], windows[rule], partial(spell_out, network, timetable, rule))
        for rule in wanted
    ]


def _wanted(timetable: Timetable) -> dict[str, int]:
    """For each rule, its windows as a mask: bit s stands for the window that starts at minute s."""
    asked = timetable.parameters
    starts = {
        "service": fixed_windows(asked),
        "sliding-window": sliding_windows(asked) if asked.sliding else [],
    }
    return {rule: sum(1 << start for start in minutes) for rule, minutes in starts.items()}


def _served(network: Network, timetable: Timetable) -> Iterator[tuple[int, int, int]]:
    """Each origin and destination, with the mask of the windows that have a journey."""
    window = timetable.parameters.window
    for origin, destination, offers in Service(network, timetable).offers():
        served = 0
        for offer in offers:
            served |= (2 << offer.last) - (1 << max(0, offer.first - window + 1))
        yield origin, destination, served


def _missed(network: Network, timetable: Timetable, rule: str) -> Iterator[tuple[Segment, int]]:
    wanted = _wanted(timetable)[rule]
    for origin, destination, served in _served(network, timetable):
        if missed := wanted & ~served:
            yield Segment(origin, destination), missed


def _by_window(network: Network, timetable: Timetable, rule: str) -> Iterator[Violation]:
    asked = timetable.parameters
    for (origin, destination), missed in _missed(network, timetable, rule):
        journey = (
            f"No journey of at most {counted(asked.duration, 'minute')} from {network.label(origin)} "
            f"to {network.label(destination)}"
        )
        for start in (start for first, last in _runs(missed) for start in range(first, last + 1)):
            text = f"{journey} starts in minutes {start}–{start + asked.window - 1}."
            yield Violation(rule, text, {"from": origin, "to": destination, "window": start})


def _by_pair(network: Network, timetable: Timetable, rule: str) -> Iterator[Violation]:
    for pair, missed in _missed(network, timetable, rule):
        windows = counted(missed.bit_count(), "fixed window" if rule == "service" else "sliding window")
        runs = list(islice(_runs(missed), _RUNS_NAMED))
        which = ", the first of them" if missed >> runs[-1][1] + 1 else ","
        text = f"{network.label(pair)} misses {windows}{which} starting at minute {ranges(runs)}."
        yield Violation(rule, text, {"from": pair.start, "to": pair.end, "windows": missed.bit_count()})


def _runs(mask: int) -> Iterator[tuple[int, int]]:
    """The first and last bit of each run of set bits."""
    return ((run.start(), run.end() - 1) for run in re.finditer("1+", f"{mask:b}"[::-1]))
