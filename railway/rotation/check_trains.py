"""The rules on the timetable: departures, frequency, seats, gaps, waits between trips, and headway."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count, pairwise

from railway.clock import DAY, HOUR, format_time
from railway.rotation.instance import Call, Instance, Mission, minutes_text
from railway.rotation.measures import shift
from railway.rotation.plan import Plan, Train
from railway.violation import Violation
from railway.words import counted


def check_trains(instance: Instance, plan: Plan) -> Iterator[Violation]:
    trains_of: dict[str | None, list[Train]] = defaultdict(list)
    for train in plan.trains:
        trains_of[train.mission].append(train)
    for train in trains_of[None]:
        yield from _empty_run(instance, train)
    for mission in instance.missions.values():
        yield from _departures(mission, trains_of[mission.name])
        yield from _bands(instance, mission, trains_of[mission.name])
    yield from _waits(instance, plan)
    pairs = _near_a_moved_trip if instance.is_published else _overlapping_trains
    for first, second, lead in pairs(instance, plan):
        yield from _headway(instance, first, second, lead)


def _empty_run(instance: Instance, train: Train) -> Iterator[Violation]:
    needed = instance.empty_runs_of(train.unit_type).get((train.origin, train.destination))
    route = f"from {train.origin} to {train.destination}"
    if needed is None:
        yield Violation("empty-run", f"{train.name}: no empty run is allowed {route}.", {"train": train.name})
    elif train.arrival - train.departure < needed:
        text = f"{train.name} is too fast: an empty run {route} takes {minutes_text(needed)}."
        yield Violation("empty-run", text, {"train": train.name})


def _departures(mission: Mission, trains: list[Train]) -> Iterator[Violation]:
    free = set(mission.departures)
    for train in trains:
        subject = {"train": train.name, "mission": mission.name}
        if train.departure not in free:
            why = "is taken by another train" if train.departure in mission.departures else "is not allowed"
            text = f"{train.name}: the departure of {mission.name} at {format_time(train.departure)} {why}."
            yield Violation("departure", text, subject)
        free.discard(train.departure)
        run = train.origin, train.destination, train.arrival - train.departure
        if run != (mission.origin, mission.destination, mission.duration):
            text = (
                f"{train.name} must run from {mission.origin} to {mission.destination} "
                f"in {minutes_text(mission.duration)}."
            )
            yield Violation("departure", text, subject)
        if train.unit_type not in mission.unit_types:
            text = (
                f"{train.name} has units of the type {train.unit_type}, which {mission.name} does not allow."
            )
            yield Violation("unit-type", text, subject)


def _bands(instance: Instance, mission: Mission, trains: list[Train]) -> Iterator[Violation]:
    if mission.published is not None:
        if len(trains) != 1:
            text = f"The trip {mission.name} runs {counted(len(trains), 'time')}; it must run once."
            yield Violation("frequency", text, {"mission": mission.name})
        return
    for band in mission.bands:
        subject = {"mission": mission.name, "from": format_time(band.start), "to": format_time(band.end)}
        inside = [train for train in trains if band.start <= train.departure < band.end]
        has = f"{mission.name} has {counted(len(inside), 'train')} from {band}"
        if len(inside) < band.least:
            yield Violation("frequency", f"{has}; it needs at least {band.least}.", subject)
        if band.most is not None and len(inside) > band.most:
            yield Violation("frequency", f"{has}; it may have at most {band.most}.", subject)
        seats = sum(train.units * instance.unit_types[train.unit_type].seats for train in inside)
        if seats < band.seats:
            yield Violation("seats", f"{has} with {seats:,} seats; it needs {band.seats:,}.", subject)
        # A train at the band's start counts, so its first gap opens a second earlier.
        for last, following in pairwise([band.start - 1, *sorted(t.departure for t in inside), band.end]):
            if band.gap and following - last > band.gap:
                hole = f"between {format_time(max(last, band.start))} and {format_time(following)}"
                text = f"{mission.name} has no train {hole}; it needs one every {minutes_text(band.gap)}."
                yield Violation("gap", text, subject)
                break


def _waits(instance: Instance, plan: Plan) -> Iterator[Violation]:
    """What retiming does to the stop of a through train, and to a timed transfer."""
    moved = {train.mission: shift(instance, train) for train in plan.trains if train.mission is not None}
    for first, second in instance.through.items():
        lost, subject = moved.get(first, 0) - moved.get(second, 0), {"train": first, "other": second}
        if first not in instance.reboarded and lost:
            text = f"{first} must go on as {second} after the same stop as in the feed."
            yield Violation("through-running", text, subject)
        elif lost > (spare := instance.spare_after(first)):
            stop = minutes_text(instance.stop_after(first) - spare)
            yield Violation(
                "through-running", f"{first} must go on as {second} after at least {stop}.", subject
            )
    for first, second, spare in instance.transfers:
        if (short := moved.get(first, 0) - moved.get(second, 0) - spare) > 0:
            text = f"The timed transfer from {first} to {second} is {minutes_text(short)} too short."
            yield Violation("timed-transfer", text, {"train": first, "other": second})


def _overlapping_trains(instance: Instance, plan: Plan) -> Iterator[tuple[Train, Train, int]]:
    """Trains that could meet, across midnight too, and how long after the first the second leaves."""
    trains = sorted((t for t in plan.trains if t.mission is not None), key=lambda t: t.departure % DAY)
    for position, first in enumerate(trains):
        reach = instance.missions[str(first.mission)].duration + instance.headway
        for later in count(position + 1):
            days, index = divmod(later, len(trains))
            lead = days * DAY + trains[index].departure % DAY - first.departure % DAY
            if lead > reach:
                break
            if index != position:
                yield first, trains[index], lead


def _near_a_moved_trip(instance: Instance, plan: Plan) -> Iterator[tuple[Train, Train, int]]:
    """The same for a feed, where two trips can clash only if they moved apart and are close at a station."""
    trains = [
        (t, instance.missions[t.mission], shift(instance, t)) for t in plan.trains if t.mission is not None
    ]
    if not (most := max((abs(moved) for *_, moved in trains), default=0)):
        return
    events = defaultdict(list)
    for number, (train, mission, _) in enumerate(trains):
        for call in mission.calls:
            for offset in {call.arrive, call.depart}:
                events[call.station].append(((train.departure + offset) % DAY, number, offset))
    pairs = set()
    for today in events.values():
        today.sort()
        for position, (time, one, offset) in enumerate(today):
            for later in count(position + 1):
                days, index = divmod(later, len(today))
                other_time, other, other_offset = today[index]
                if (gap := days * DAY + other_time - time) > max(instance.headway, 2 * min(most, HOUR)):
                    break
                moved = abs(trains[one][2] - trains[other][2])
                if moved and gap <= max(instance.headway, moved):
                    lead = gap + offset - other_offset
                    pairs.add(max((lead, one, other), (-lead, other, one)))
    for lead, one, other in sorted(pairs):
        yield trains[one][0], trains[other][0], lead


def _common_tracks(
    instance: Instance, one: Mission, other: Mission
) -> Iterator[tuple[tuple[Call, Call], tuple[Call, Call]]]:
    """The calls of both at the ends of each track that they share. In a feed, only common calls count."""
    mine, theirs = one.calls, other.calls
    if instance.is_published:
        mine = tuple(call for call in one.calls if call.station in other.route)
        theirs = tuple(call for call in other.calls if call.station in one.route)
    leaving = defaultdict(list)
    for hop in pairwise(theirs):
        leaving[hop[0].station].append(hop)
    for start, end in pairwise(mine):
        yield from (((start, end), hop) for hop in leaving[start.station] if hop[1].station == end.station)


def _headway(instance: Instance, first: Train, second: Train, lead: int) -> Iterator[Violation]:
    missions = instance.missions[str(first.mission)], instance.missions[str(second.mission)]
    moved = shift(instance, second) - shift(instance, first)
    for (start, end), (other_start, other_end) in _common_tracks(instance, *missions):
        gaps = lead + other_start.depart - start.depart, lead + other_end.arrive - end.arrive
        needed, may_overtake = [instance.headway] * 2, False
        if instance.is_published:
            needed = [min(instance.headway, abs(gap - moved)) for gap in gaps]
            may_overtake = (gaps[0] - moved) * (gaps[1] - moved) < 0
        track = f"between {start.station} and {end.station}"
        short = [(abs(gap), least) for gap, least in zip(gaps, needed, strict=True) if abs(gap) < least]
        if short:
            apart, least = map(minutes_text, short[0])
            text = f"{first.name} and {second.name} are {apart} apart {track}; they need {least}."
        elif gaps[0] * gaps[1] < 0 and not may_overtake:
            fast, slow = (second, first) if gaps[0] > 0 else (first, second)
            text = f"{fast.name} overtakes {slow.name} {track}."
        else:
            continue
        subject = {"train": first.name, "other": second.name, "from": start.station, "to": end.station}
        yield Violation("headway", text, subject)
