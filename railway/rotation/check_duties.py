"""The rules on units: turnaround, through running, coupling, a day that repeats, and the fleet."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from railway.clock import DAY
from railway.rotation.instance import Instance, minutes_text
from railway.rotation.measures import shift
from railway.rotation.plan import Duty, Plan, Train
from railway.violation import Violation
from railway.words import counted


@dataclass(frozen=True)
class _Link:
    """A unit goes from one train to its next, which leaves so many nights later."""

    unit: str
    before: Train
    after: Train
    nights: int


def check_duties(instance: Instance, plan: Plan) -> Iterator[Violation]:
    yield from _compositions(instance, plan)
    broken_chain = []
    if not instance.open_day:
        yield from _balance(instance, plan)
        yield from (broken_chain := list(_succession(plan)))
    links = list(_links(plan, overnight=not instance.open_day and not broken_chain))
    yield from _through_running(instance, plan, links)
    travellers = Counter((link.before.name, link.after.name, link.nights) for link in links)
    for link in links:
        if not _runs_through(instance, plan, link):
            together = travellers[link.before.name, link.after.name, link.nights] > 1
            yield from _turn(instance, plan, link, together)
    yield from _fleet(instance, plan)


def _compositions(instance: Instance, plan: Plan) -> Iterator[Violation]:
    worked_by = defaultdict(list)
    for duty in plan.duties:
        for name in duty.trains:
            worked_by[name].append(duty)
    for train in plan.trains:
        subject = {"train": train.name}
        most = 2 if instance.unit_types[train.unit_type].couples else 1
        if not 1 <= train.units <= most:
            allowed = "one or two" if most == 2 else "only one"
            text = (
                f"{train.name} has {train.units} units of the type {train.unit_type}; it may have {allowed}."
            )
            yield Violation("coupling", text, subject)
        if (found := len(worked_by[train.name])) != train.units:
            duties = counted(found, "duty", "duties")
            text = f"{train.name} has {counted(train.units, 'unit')}, but stands in {duties}."
            yield Violation("coupling", text, subject)
        for duty in worked_by[train.name]:
            if duty.unit_type != train.unit_type:
                text = (
                    f"{train.name} needs the type {train.unit_type}, but {duty.unit} is a {duty.unit_type}."
                )
                yield Violation("unit-type", text, subject)


def _balance(instance: Instance, plan: Plan) -> Iterator[Violation]:
    gains: Counter[tuple[str, str]] = Counter()
    continued = set(instance.through.values())
    for train in plan.trains:
        if train.mission not in instance.through:
            gains[instance.place(train.destination), train.unit_type] += train.units
        if train.mission not in continued:
            gains[instance.place(train.origin), train.unit_type] -= train.units
    for (station, unit_type), gain in gains.items():
        if gain:
            change = f"{'gains' if gain > 0 else 'loses'} {counted(abs(gain), 'unit')}"
            text = f"{station} {change} of the type {unit_type} every day."
            yield Violation("cyclic", text, {"station": station, "type": unit_type})


def _succession(plan: Plan) -> Iterator[Violation]:
    takers = defaultdict(list)
    for duty in plan.duties:
        takers[duty.next].append(duty.unit_type)
    for duty in plan.duties:
        if takers[duty.unit] != [duty.unit_type]:
            text = f"Tomorrow the day of {duty.unit} must be worked by exactly one unit, of its own type."
            yield Violation("cyclic", text, {"unit": duty.unit})


def _links(plan: Plan, overnight: bool) -> Iterator[_Link]:
    duty_of = {duty.unit: duty for duty in plan.duties}
    for duty in plan.duties:
        trains = [plan.train_named[name] for name in duty.trains]
        for before, after in pairwise(trains):
            yield _Link(duty.unit, before, after, 0)
        if trains and overnight:
            following, nights = _next_working_day(duty, duty_of)
            yield _Link(duty.unit, trains[-1], plan.train_named[following.trains[0]], nights)


def _next_working_day(duty: Duty, duty_of: dict[str, Duty]) -> tuple[Duty, int]:
    following, nights = duty_of[str(duty.next)], 1
    while not following.trains:
        following, nights = duty_of[str(following.next)], nights + 1
    return following, nights


def _runs_through(instance: Instance, plan: Plan, link: _Link) -> bool:
    """Whether a unit stays on a through train, and does not wait for that of another day."""
    before, after = link.before, link.after
    if (
        before.mission is None
        or after.mission is None
        or instance.through.get(before.mission) != after.mission
    ):
        return False
    stop = plan.times(after)[0] + link.nights * DAY - plan.times(before)[1]
    return stop == instance.stop_after(before.mission) + shift(instance, after) - shift(instance, before)


def _through_running(instance: Instance, plan: Plan, links: list[_Link]) -> Iterator[Violation]:
    kept = {link.before.mission for link in links if _runs_through(instance, plan, link)}
    arriving, leaving = {link.before.mission for link in links}, {link.after.mission for link in links}
    for first, second in instance.through.items():
        # An open day ends before such a train goes on, and has begun with that of the day before.
        if instance.open_day and instance.nights_after(first):
            is_kept = first not in arriving and second not in leaving
        else:
            is_kept = first in kept
        if not is_kept:
            text = f"{first} must go on as {second}, with the same unit."
            yield Violation("through-running", text, {"train": first, "other": second})


def _turn(instance: Instance, plan: Plan, link: _Link, together: bool) -> Iterator[Violation]:
    before, after = link.before, link.after
    station = instance.stations[before.destination]
    subject = {"unit": link.unit, "station": station.name, "train": before.name, "other": after.name}
    if instance.place(after.origin) != instance.place(station.name):
        text = (
            f"{link.unit} arrives at {station.name} with {before.name}, "
            f"but its next train, {after.name}, leaves from {after.origin}."
        )
        yield Violation("cyclic" if link.nights else "turnaround", text, subject)
        return
    pause = plan.times(after)[0] + link.nights * DAY - plan.times(before)[1]
    has = f"{link.unit} has {minutes_text(pause)} at {station.name} between {before.name} and {after.name}"
    if pause < station.turnaround:
        yield Violation("turnaround", f"{has}; it needs {minutes_text(station.turnaround)}.", subject)
        return
    needed = station.turnaround
    for train, verb, time in ((before, "split", station.split), (after, "coupled", station.couple)):
        if train.units > 1 and not together:
            if time is None:
                text = f"The units of {train.name} cannot be {verb} at {station.name}, as {link.unit} is."
                yield Violation("coupling", text, subject)
            needed += time or 0
    if pause < needed:
        yield Violation("coupling", f"{has}; with the shunting it needs {minutes_text(needed)}.", subject)


def _fleet(instance: Instance, plan: Plan) -> Iterator[Violation]:
    for name, used in plan.fleet.items():
        exist = instance.unit_types[name].count
        if exist is not None and used > exist:
            text = f"The plan uses {counted(used, 'unit')} of the type {name}; the fleet has {exist}."
            yield Violation("fleet", text, {"type": name})
