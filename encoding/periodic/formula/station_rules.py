"""The rules of stations. A station is fullest when a train has just come, so its load is counted then."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from math import gcd, lcm
from typing import NamedTuple

from encoding.periodic.formula.demand import Demand, in_turn
from encoding.periodic.formula.timeline import Timeline
from encoding.periodic.formula.works import Works
from optimizer import Boolean, Constraint, Expression, Model, Rule, all_of, any_of, total
from railway.periodic.lines import LinePlan
from railway.periodic.visits import Visit, are_coupled, may_not_meet, on_the_tracks, visits_by_station
from railway.periodic.wording import Wording


class _Stay(NamedTuple):
    """One train of a visit."""

    visit: Visit
    arrives: Expression
    leaves: Expression

    def later(self, ticks: int) -> "_Stay":
        return _Stay(self.visit, self.arrives + ticks, self.leaves + ticks)

    def misses(self, moment: Expression) -> list[Constraint]:
        return [self.arrives > moment, self.leaves < moment]


class StationRules:
    def __init__(self, model: Model, plan: LinePlan, timeline: Timeline, works: Works) -> None:
        self._model, self._plan, self._timeline, self._works = model, plan, timeline, works
        self._say = Wording(plan)

    def all(self) -> Iterator[Demand]:
        plan = self._plan
        if not (plan.station_tracks or plan.no_overtaking):
            return
        for station, visits in visits_by_station(plan).items():
            if station in plan.station_tracks:
                yield self._station_tracks(station, visits)
            for one, other in (
                combinations_with_replacement(visits, 2) if station in plan.no_overtaking else ()
            ):
                if may_not_meet(plan, one, other):
                    yield self._overtaking(station, one, other)

    def _station_tracks(self, station: str, visits: list[Visit]) -> Demand:
        def has_room(_: int) -> Constraint:
            return all_of(
                any_of([*more, load <= tracks])
                for counted in on_the_tracks(self._plan, station, visits)
                for load in self._loads(counted, self._plan.station_tracks[station])
                for tracks, more in self._works.station_tracks(station)
            )

        text = f"{self._say.station(station)} must do with its {self._say.tracks(station)}."
        return Rule.about("station-tracks", text, station=station), has_room

    def _overtaking(self, station: str, one: Visit, other: Visit) -> Demand:
        def apart(_: int) -> Constraint:
            first, second = self._stay(one), self._stay(other)
            if one is other:
                never_together = [first.leaves - first.arrives < one.line.interval]
            else:
                after, before = second.arrives - first.leaves - 1, second.leaves - first.arrives + 1
                modulus = gcd(one.line.interval, other.line.interval)
                never_together = list(in_turn([after], [before], modulus).values())
            return any_of([*self._works.allowing_overtaking(station), all_of(never_together)])

        names = (
            f"Two trains of {one.line.name}"
            if one.line is other.line
            else f"{one.line.name} and {other.line.name}"
        )
        side, here = self._say.station(one.leg.origin), self._say.station(station)
        text = f"{names} from {side} must not be in {here} together, where no train may overtake."
        subject = {
            "station": station,
            "line": one.line.name,
            "other": other.line.name,
            "from": one.leg.origin,
        }
        return Rule.about("overtaking", text, **subject), apart

    def _stay(self, visit: Visit) -> _Stay:
        timeline = self._timeline
        arrives = timeline[visit.arriving.arrival if visit.arriving else visit.leg.departure]
        if visit.link:
            return _Stay(visit, arrives, timeline.onward(visit.link))
        return _Stay(visit, arrives, timeline.leaves(visit.departing) if visit.departing else arrives)

    def _longest(self, stay: _Stay) -> int:
        """In a loose model a dwell need not hold, and only the variables' ranges limit it."""
        if link := stay.visit.link:
            return link.wait.least + link.modulus - 1
        return (stay.leaves - stay.arrives).high if self._timeline.is_loose else stay.visit.stay.most

    def _loads(self, visits: list[Visit], tracks: int) -> Iterator[Expression]:
        """At least the trains that are there at each arrival. None, if the `tracks` can take them all."""
        stays = [self._stay(visit) for visit in _by_seniority(self._plan, visits)]
        if sum(self._longest(stay) // stay.visit.line.interval + 1 for stay in stays) <= tracks:
            return
        repeat = lcm(*(visit.line.interval for visit in visits))
        for coming in stays:
            counts: dict[tuple[int, int], Expression] = {}
            for later in range(0, repeat, coming.visit.line.interval):
                keys = [(rank, later % stay.visit.line.interval) for rank, stay in enumerate(stays)]
                for rank, shift in keys:
                    # Which trains of coupled lines are one depends on more than the shift.
                    if (rank, shift) not in counts or self._plan.coupled:
                        counts[rank, shift] = self._count(stays[rank], stays[:rank], coming.arrives + later)
                yield total(counts[key] for key in keys)

    def _count(self, stay: _Stay, seniors: Sequence[_Stay], moment: Expression) -> Expression:
        """At least the trains of one visit that are there, but for those coupled to a senior that is."""
        at_once = self._longest(stay) // stay.visit.line.interval + 1
        flags: dict[int, Boolean] = {}
        certain = 0
        for number, train in enumerate(self._near(stay, moment)):
            carried = [each for senior in seniors for each in self._carried(train, senior, moment)]
            since = moment - train.arrives
            if not (carried or since.terms or since.constant):
                certain += 1
                continue
            # Trains so far apart are never there together, and can share a flag.
            if (key := number % at_once) not in flags:
                flags[key] = self._model.boolean()
            self._model.add(any_of([*train.misses(moment), *carried, flags[key]]))
        return certain + total(flags.values())

    def _near(self, stay: _Stay, moment: Expression) -> Iterator[_Stay]:
        """The trains of a visit that can be there at the moment."""
        interval, since = stay.visit.line.interval, moment - stay.arrives
        earliest = max((moment - stay.leaves).low, since.low - self._longest(stay))
        return map(stay.later, range(earliest + -earliest % interval, since.high + 1, interval))

    def _carried(self, train: _Stay, senior: _Stay, moment: Expression) -> Iterator[Constraint]:
        """The ways in which a train is part of one of the senior's that is there."""
        mine, theirs = train.visit, senior.visit
        come = are_coupled(self._plan, mine.arriving, theirs.arriving)
        go = are_coupled(self._plan, mine.departing, theirs.departing)
        for other in self._near(senior, moment) if come or go else ():
            if come:
                yield (train.arrives == other.arrives) & (other.leaves >= moment)
            if go:
                yield (train.leaves == other.leaves) & (other.arrives <= moment)


def _by_seniority(plan: LinePlan, visits: list[Visit]) -> list[Visit]:
    """Breadth first along the couplings, so that just one part of each train has no senior part."""
    ordered: list[Visit] = []
    for first in visits:
        group = [] if first in ordered else [first]
        for visit in group:
            group += [other for other in visits if other not in group and _share_a_train(plan, visit, other)]
        ordered += group
    return ordered


def _share_a_train(plan: LinePlan, one: Visit, other: Visit) -> bool:
    return are_coupled(plan, one.arriving, other.arriving) or are_coupled(
        plan, one.departing, other.departing
    )
