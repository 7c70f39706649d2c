"""The checker's part on service: every pair has a journey that starts in every window."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from railway.timetable.journeys import Service, fixed_windows, sliding_windows
from railway.timetable.network import Network, Segment
from railway.timetable.plan import Timetable
from railway.violation import Batch, Violation
from railway.words import counted, ranges

_RUNS_NAMED = 12
_NOUNS = {"service": "fixed window", "sliding-window": "sliding window", "frequency": "window"}


class _Wanted(NamedTuple):
    """For each rule, the `windows` as a mask: bit s stands for the one that starts at minute s."""

    stations: Sequence[int]
    window: int
    duration: int
    windows: Mapping[str, int]
    subject: Mapping[str, int]


def missed_service(network: Network, timetable: Timetable, by_pair: bool) -> Iterator[Batch]:
    """A violation for each pair and window or, `by_pair`, for all the windows that a pair misses."""
    service = Service(network, timetable)
    for wanted in _wanted(network, timetable):
        pairs, windows = Counter[str](), Counter[str]()
        for served, count in Counter(served for _, served in _served(service, wanted)).items():
            for rule, mask in wanted.windows.items():
                if missed := mask & ~served:
                    pairs[rule] += count
                    windows[rule] += count * missed.bit_count()
        sizes, spell_out = (pairs, _by_pair) if by_pair else (windows, _by_window)
        for rule in wanted.windows:
            yield Batch(
                rule, sizes[rule], windows[rule], partial(spell_out, network, timetable, wanted, rule)
            )


def _wanted(network: Network, timetable: Timetable) -> Iterator[_Wanted]:
    asked = timetable.parameters
    windows = {
        "service": _mask(fixed_windows(asked)),
        "sliding-window": _mask(sliding_windows(asked) if asked.sliding else []),
    }
    yield _Wanted(network.numbers, asked.window, asked.duration, windows, {})
    for entry, rule in enumerate(asked.rules.services, 1):
        duration, (first, last) = rule.within or asked.duration, rule.minutes or (0, asked.time_slot)
        starts = [
            start
            for start in range(first, last + 1)
            if start + rule.every - 1 <= last and start + rule.every + duration <= asked.time_slot
        ]
        yield _Wanted(rule.between, rule.every, duration, {"frequency": _mask(starts)}, {"entry": entry})


def _mask(starts: Sequence[int]) -> int:
    return sum(1 << start for start in starts)


def _served(service: Service, wanted: _Wanted) -> Iterator[tuple[Segment, int]]:
    """Each origin and destination, with the mask of the windows that have a journey."""
    for origin, destination, offers in service.offers(wanted.stations, wanted.duration):
        served = 0
        for offer in offers:
            served |= (2 << offer.last) - (1 << max(0, offer.first - wanted.window + 1))
        yield Segment(origin, destination), served


def _missed(
    network: Network, timetable: Timetable, wanted: _Wanted, rule: str
) -> Iterator[tuple[Segment, int]]:
    for pair, served in _served(Service(network, timetable), wanted):
        if missed := wanted.windows[rule] & ~served:
            yield pair, missed


def _by_window(network: Network, timetable: Timetable, wanted: _Wanted, rule: str) -> Iterator[Violation]:
    for (origin, destination), missed in _missed(network, timetable, wanted, rule):
        journey = (
            f"No journey of at most {counted(wanted.duration, 'minute')} from {network.label(origin)} "
            f"to {network.label(destination)}"
        )
        for start in (start for first, last in _runs(missed) for start in range(first, last + 1)):
            text = f"{journey} starts in minutes {start}–{start + wanted.window - 1}."
            yield Violation(
                rule, text, {"from": origin, "to": destination, "window": start, **wanted.subject}
            )


def _by_pair(network: Network, timetable: Timetable, wanted: _Wanted, rule: str) -> Iterator[Violation]:
    whose = f" of service {wanted.subject['entry']}" if wanted.subject else ""
    for pair, missed in _missed(network, timetable, wanted, rule):
        windows = counted(missed.bit_count(), _NOUNS[rule]) + whose
        runs = list(islice(_runs(missed), _RUNS_NAMED))
        which = ", the first of them" if missed >> runs[-1][1] + 1 else ","
        text = f"{network.label(pair)} misses {windows}{which} starting at minute {ranges(runs)}."
        subject = {"from": pair.start, "to": pair.end, "windows": missed.bit_count(), **wanted.subject}
        yield Violation(rule, text, subject)


def _runs(mask: int) -> Iterator[tuple[int, int]]:
    """The first and last bit of each run of set bits."""
    return ((run.start(), run.end() - 1) for run in re.finditer("1+", f"{mask:b}"[::-1]))
