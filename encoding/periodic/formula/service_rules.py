"""The rule of a service: after each departure, a train that is fast enough leaves within the longest gap."""

from collections.abc import Iterator
from itertools import permutations
from math import lcm

from encoding.periodic.formula.demand import Demand
from encoding.periodic.formula.timeline import Timeline
from optimizer import Constraint, Expression, Model, Rule, all_of, any_of
from railway.periodic.lines import LinePlan, Service
from railway.periodic.services import Ride, rides
from railway.periodic.wording import Wording


class ServiceRules:
    def __init__(self, model: Model, plan: LinePlan, timeline: Timeline) -> None:
        self._model, self._plan, self._timeline = model, plan, timeline

    def all(self) -> Iterator[Demand]:
        for entry, service in enumerate(self._plan.services, 1):
            for origin, destination in permutations(service.between, 2):
                yield self._interval(entry, service, origin, destination)

    def _interval(self, entry: int, service: Service, origin: str, destination: str) -> Demand:
        def is_frequent(ease: int) -> Constraint:
            found = rides(self._plan, origin, destination)
            leaves = [self._timeline[ride.first.departure] for ride in found]
            intervals = [ride.first.line.interval for ride in found]
            counts = [self._is_fast_enough(ride, service.within, ease) for ride in found]

            def has_a_next(moment: Expression) -> Constraint:
                return any_of(
                    (time - moment).between_modulo(1, service.every + ease, interval) & is_fast
                    for time, interval, is_fast in zip(leaves, intervals, counts, strict=True)
                )

            return all_of(
                has_a_next(time + later)
                for time, interval in zip(leaves, intervals, strict=True)
                for later in range(0, lcm(*intervals), interval)
            )

        say = Wording(self._plan)
        journey = say.journey(service, origin, destination)
        text = f"A train must run {journey}, at least every {say.minutes(service.every)}."
        return Rule("interval", text, (("from", origin), ("to", destination), ("entry", entry))), is_frequent

    def _is_fast_enough(self, ride: Ride, within: int | None, ease: int) -> Constraint:
        if within is None:
            return all_of(())
        is_fast = self._model.boolean()
        self._model.add(is_fast.implies(self._takes(ride) <= within + ease))
        return is_fast

    def _takes(self, ride: Ride) -> Expression:
        timeline, legs = self._timeline, self._plan.legs
        if not (link := ride.closing):
            return timeline.journey(ride.first, ride.last)
        end, start = legs[link.arriving], legs[link.departing]
        stay = timeline.onward(link) - timeline[end.arrival]
        return timeline.journey(ride.first, end) + stay + timeline.journey(start, ride.last)
