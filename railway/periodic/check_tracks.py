"""Check the trains of one period against each other, section by section."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import NamedTuple

from railway.periodic.lines import Leg, LinePlan
from railway.periodic.network import Times
from railway.periodic.wording import Wording, pair_subject
from railway.violation import Violation


class Passage(NamedTuple):
    """One train on one section."""

    leg: Leg
    enters: int
    leaves: int


class Clash(NamedTuple):
    """`second` enters no earlier than `first`, and keeps less than its headway."""

    first: Passage
    second: Passage

    @property
    def legs(self) -> tuple[Leg, Leg]:
        one, other = self.first.leg, self.second.leg
        return (one, other) if one.number <= other.number else (other, one)

    @property
    def opposing(self) -> bool:
        return self.first.leg.origin != self.second.leg.origin


def track_violations(plan: LinePlan, times: Times) -> Iterator[Violation]:
    """One for each pair of lines on a directed section, or on a single track."""
    say, seen = Wording(plan), set()
    for clash in clashes(plan, times):
        kind, subject = "single-track" if clash.opposing else "headway", pair_subject(*clash.legs)
        if (key := (kind, *subject.values())) not in seen:
            seen.add(key)
            yield Violation(kind, clash_in_words(say, clash), subject)
    together = (
        {(one.number, other.number) for one, other in plan.same_minutes(times)} if plan.coupled else set()
    )
    for first, second in sorted(plan.coupled - together):
        one, other = plan.legs[first], plan.legs[second]
        text = f"{one.line.name} and {other.line.name} are one train {say.way(one)}, but their times differ."
        yield Violation("coupled", text, pair_subject(one, other))


def clashes(plan: LinePlan, times: Times) -> Iterator[Clash]:
    """The first clash of each pair of legs."""
    for section, legs in plan.by_section.items():
        tracks = plan.tracks_of(section)
        found = [
            clash
            for one, other in combinations_with_replacement(legs, 2)
            if (one.origin == other.origin or tracks == 1)
            and (one.number, other.number) not in plan.coupled
            and (clash := _clash(plan, times, one, other) or _clash(plan, times, other, one))
        ]
        yield from _beyond_two_tracks(plan, legs, found) if tracks == 4 else found


def _clash(plan: LinePlan, times: Times, leading: Leg, following: Leg) -> Clash | None:
    for first, second in _next_trains(plan, times, leading, following):
        if not _follows(first, second):
            return Clash(first, second)
    return None


def _next_trains(
    plan: LinePlan, times: Times, leading: Leg, following: Leg
) -> Iterator[tuple[Passage, Passage]]:
    """Each train of `leading` in one period, and the next of `following`.

    If their hours do not overlap, only the trains count that do run, all through the week.
    """

    def passage(leg: Leg, enters: int) -> Passage:
        return Passage(leg, enters, enters + times[leg.arrival] - times[leg.departure])

    if leading.line.hours.overlap(following.line.hours):
        interval = following.line.interval
        for enters in range(
            times[leading.departure], times[leading.departure] + plan.period, leading.line.interval
        ):
            gap = interval if following is leading else (times[following.departure] - enters) % interval
            yield passage(leading, enters), passage(following, enters + gap)
        return
    later = _entries(plan, times, following)
    for enters in _entries(plan, times, leading):
        if (index := bisect_left(later, enters)) < len(later):
            yield passage(leading, enters), passage(following, later[index])


def _entries(plan: LinePlan, times: Times, leg: Leg) -> list[int]:
    """When the trips that start within their line's hours enter the section."""
    start, interval = times[plan.starts[leg.number]], leg.line.interval
    return [
        trip + times[leg.departure] - start
        for begin, end in leg.line.hours.spans
        for trip in range(
            begin * plan.ticks + (start - begin * plan.ticks) % interval, end * plan.ticks, interval
        )
    ]


def _follows(first: Passage, second: Passage) -> bool:
    if first.leg.origin != second.leg.origin:
        return second.enters > first.enters and second.enters - first.leaves >= first.leg.headway
    return (
        second.enters - first.enters >= first.leg.entry_gap
        and second.leaves - first.leaves >= first.leg.headway
    )


def _beyond_two_tracks(plan: LinePlan, legs: list[Leg], found: list[Clash]) -> Iterator[Clash]:
    """Put legs that clash on different tracks, and coupled ones on the same. These clashes are left."""
    track = {leg.number: (leg.number, 0) for leg in legs}
    """The group of legs whose tracks depend on each other, and which track of the two."""
    coupled = [(pair, None) for pair in sorted(plan.coupled) if pair[0] in track]
    for (one, other), clash in [*coupled, *((tuple(leg.number for leg in c.legs), c) for c in found)]:
        (group, side), (joined, other_side) = track[one], track[other]
        swap = side ^ other_side ^ (clash is not None)
        if group != joined:
            track |= {leg: (group, its ^ swap) for leg, (owner, its) in track.items() if owner == joined}
        elif swap and clash:
            yield clash


def clash_in_words(say: Wording, clash: Clash) -> str:
    first, second = clash
    leader, follower = first.leg.line.name, second.leg.line.name
    if clash.opposing:
        return (
            f"{follower} enters the single track {say.way(second.leg)} at {say.minute(second.enters)}, "
            f"but the opposing {leader} has it from {say.minute(first.enters)} to "
            f"{say.minute(first.leaves)}, plus a headway of {say.minutes(first.leg.headway)}."
        )
    full = " Both tracks are taken." if say.plan.tracks_of(first.leg.section) == 4 else ""
    if second.leaves < first.leaves and second.enters > first.enters:
        return f"{follower} overtakes {leader} on the way {say.way(first.leg)}.{full}"
    if second.enters - first.enters < first.leg.entry_gap:
        action, one, other = say.action(first.leg.departure), first.enters, second.enters
    else:
        action, one, other = say.action(first.leg.arrival), first.leaves, second.leaves
    at = say.minute(one) + (f" and {say.minute(other)}" if other != one else "")
    both = f"{leader} and {follower}{' both' if one == other else ''}"
    return f"{both} {action} at {at}, and {say.need_apart(first.leg.headway)}.{full}"
