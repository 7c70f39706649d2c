"""A unit's day as people read it: its trains, whom it runs with, and where it is coupled or split."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from railway.clock import DAY
from railway.rotation.plan import Duty, Plan, Train


@dataclass(frozen=True)
class Leg:
    """A unit on a train, timed within the duties' day. `coupled` is done before it, and `split` after."""

    duty: Duty
    train: Train
    start: int
    end: int
    partner: str | None
    coupled: bool
    split: bool


def units_by_train(plan: Plan) -> dict[str, list[str]]:
    units = defaultdict(list)
    for duty in plan.duties:
        for name in duty.trains:
            units[name].append(duty.unit)
    return units


def legs(plan: Plan) -> list[Leg]:
    units, onward = units_by_train(plan), _onward(plan)
    run_on = {name: ways[0][0] for name, ways in onward.items() if len(ways) == 2 and ways[0] == ways[1]}
    kept_together = set(run_on.values())
    # On an open day, a pair may be there from the start, and may stay a pair at the end.
    reached = {name for ways in onward.values() for name, _ in ways}
    found = []
    for duty in plan.duties:
        for name in duty.trains:
            train = plan.train_named[name]
            partner = next((unit for unit in units[name] if unit != duty.unit), None)
            coupled = bool(partner) and name in reached and name not in kept_together
            split = bool(partner) and name in onward and name not in run_on
            found.append(Leg(duty, train, *plan.times(train), partner, coupled, split))
    return found


def _onward(plan: Plan) -> dict[str, list[tuple[str, int]]]:
    """For each unit of a train: the train that it takes next, and how many nights later."""
    duty_of = {duty.unit: duty for duty in plan.duties}
    onward = defaultdict(list)
    for duty in plan.duties:
        if not plan.repeats:
            for name, after in pairwise(duty.trains):
                onward[name].append((after, 0))
        elif duty.trains:
            tomorrow, nights = duty_of[str(duty.next)], 1
            while not tomorrow.trains:
                tomorrow, nights = duty_of[str(tomorrow.next)], nights + 1
            following = [*((name, 0) for name in duty.trains[1:]), (tomorrow.trains[0], nights)]
            for name, way in zip(duty.trains, following, strict=True):
                onward[name].append(way)
    return onward


def days_late(leg: Leg) -> int:
    """A train timed 24 hours or more after the day begins is worked early in a later day's duty."""
    return (leg.train.departure - leg.start) // DAY
