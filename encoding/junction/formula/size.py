"""Refuse a junction whose conflicts would not fit in memory, without listing them."""

from collections import defaultdict

import numpy as np

from railway.errors import InputError
from railway.junction.instance import Junction

MAX_ENTRIES = 10_000_000


def require_tractable(junction: Junction, source: object) -> None:
    if (entries := count_entries(junction)) > MAX_ENTRIES:
        raise InputError(
            f"{source}: the sets of paths that meet in a section would have {entries:,} members, past the "
            f"limit of {MAX_ENTRIES:,}. Allow fewer shifts, or cut the day into parts."
        )


def count_entries(junction: Junction) -> int:
    """The summed sizes of the largest sets of paths that are in one section at once."""
    starts: dict[str, list[int]] = defaultdict(list)
    for train in junction.trains:
        for route in train.routes:
            starts[route] += [train.time + shift for shift in train.shifts]
    passages = [
        (passage, len(times)) for route, times in starts.items() for passage in junction.routes[route]
    ]
    if not passages:
        return 0
    # All sections on one time line, far enough apart never to meet.
    origins = {section: index << 32 for index, section in enumerate(junction.sections)}
    offsets = np.array([(origins[p.section] + p.enter, origins[p.section] + p.leave) for p, _ in passages])
    times = np.concatenate([np.tile(times, len(junction.routes[route])) for route, times in starts.items()])
    enters, leaves = np.sort(np.repeat(offsets, [count for _, count in passages], axis=0).T + times)
    entered = np.searchsorted(enters, leaves)
    ends_a_clique = np.diff(entered, prepend=0) > 0
    return int((entered - np.arange(len(leaves)))[ends_a_clique].sum())
