"""The rules of a line plan, one short function each.

Two lines whose intervals have the greatest common divisor g meet at every offset that is a multiple of g
apart, so a rule between them is stated once, modulo g.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement, groupby, starmap
from math import gcd

from encoding.periodic.formula.demand import Demand, in_turn
from encoding.periodic.formula.meetings import both_run
from encoding.periodic.formula.service_rules import ServiceRules
from encoding.periodic.formula.station_rules import StationRules
from encoding.periodic.formula.timeline import Timeline
from encoding.periodic.formula.works import Works
from optimizer import Boolean, Constraint, Expression, Model, Rule, all_of, any_of
from railway.periodic.lines import Leg, Line, LinePlan, Link, Span, hour_of_return
from railway.periodic.wording import Wording, event_subject, leg_subject, link_subject, pair_subject, sentence


class Rules:
    def __init__(self, model: Model, plan: LinePlan, timeline: Timeline, works: Works) -> None:
        self._model, self._plan, self._time, self._works = model, plan, timeline, works
        self._say = Wording(plan)
        self._second_track: dict[int, Boolean] = {}

    def all(self) -> Iterator[Demand]:
        """A conflict does without the later kinds, if it can."""
        plan = self._plan
        yield from self.on_tracks()
        yield from ServiceRules(self._model, plan, self._time).all()
        yield from starmap(self._lock, plan.locks)
        yield from (
            self._link(k)
            for k in plan.links
            if k.drawn is None and k.wait.most - k.wait.least < k.modulus - 1
        )
        yield from (self._drawn_connection(k, k.drawn) for k in plan.links if k.drawn is not None)
        yield from map(self._running_time, plan.legs)
        yield from (self._dwell(leg, leg.dwell) for leg in plan.legs if leg.dwell)
        yield from starmap(self._symmetry, plan.mirrors)
        yield from starmap(self._first_hour, plan.first_hours)
        yield from starmap(self._return_hour, plan.return_hours)

    def on_tracks(self) -> Iterator[Demand]:
        plan = self._plan
        for section, legs in plan.by_section.items():
            for one, other in combinations_with_replacement(legs, 2):
                if (one.number, other.number) in plan.coupled:
                    yield self._coupled(one, other)
                elif one.origin != other.origin:
                    if plan.tracks_of(section) == 1:
                        yield self._single_track(one, other)
                elif one is not other or one.headway > one.line.interval:
                    yield self._headway(one, other)
        yield from StationRules(self._model, plan, self._time, self._works).all()

    def _headway(self, one: Leg, other: Leg) -> Demand:
        time, say = self._time, self._say

        def apart(one: Leg, other: Leg, ease: int) -> Constraint:
            if one.number == other.number:
                return all_of([one.headway - ease <= one.line.interval])
            entering, leaving = (
                time[other.departure] - time[one.departure],
                time[other.arrival] - time[one.arrival],
            )
            after = [entering - one.entry_gap + ease, leaving - one.headway + ease]
            before = [entering + other.entry_gap - ease, leaving + other.headway - ease]
            return any_of([*self._on_two_tracks(one, other), self._one_leads(one, other, after, before)])

        trains = (
            f"The trains of {one.line.name}"
            if one.line is other.line
            else f"{one.line.name} and {other.line.name}"
        )
        needed = say.minutes(one.headway) + (
            f" behind {one.line.name} and {say.number(other.headway)} behind {other.line.name}"
            if one.headway != other.headway
            else " between them"
        )
        must = f"keep {needed}, all the way" if one.headway or other.headway else "follow one another"
        rule = Rule.about("headway", f"{trains} must {must} {say.way(one)}.", **pair_subject(one, other))
        return rule, lambda ease: self._at_each_headway(one, other, apart, ease)

    def _single_track(self, one: Leg, other: Leg) -> Demand:
        time, say = self._time, self._say

        def apart(one: Leg, other: Leg, ease: int) -> Constraint:
            after = [time[other.departure] - time[one.arrival] - one.headway + ease]
            before = [time[other.arrival] - time[one.departure] + other.headway - ease]
            if not (one.headway and other.headway):
                # Not even a train that takes no time may enter together with another.
                entering = time[other.departure] - time[one.departure]
                after, before = [*after, entering - 1 + ease], [*before, entering + 1 - ease]
            doubled = self._works.giving_tracks(one.section, 2)
            return any_of([*doubled, self._one_leads(one, other, after, before)])

        pause = say.minutes(one.headway) if one.headway == other.headway else "the headway"
        trains = f"{one.line.name} {say.way(one)} and the opposing {other.line.name}"
        text = f"{trains} must take the single track in turn, with {pause} between them."
        rule = Rule.about("single-track", text, **pair_subject(one, other))
        return rule, lambda ease: self._at_each_headway(one, other, apart, ease)

    def _at_each_headway(
        self, one: Leg, other: Leg, apart: Callable[[Leg, Leg, int], Constraint], ease: int
    ) -> Constraint:
        def capped(leg: Leg, headway: int) -> Leg:
            return leg if leg.headway <= headway else replace(leg, headway=headway)

        return all_of(
            any_of([*shorter, apart(capped(one, headway), capped(other, headway), ease)])
            for headway, shorter in self._works.headways(one.section, max(one.headway, other.headway))
        )

    def _one_leads(
        self, one: Leg, other: Leg, after: list[Expression], before: list[Expression]
    ) -> Constraint:
        plan, orders = self._plan, in_turn(after, before, gcd(one.line.interval, other.line.interval))
        if one.line.hours.overlap(other.line.hours):
            return all_of(orders.values())
        start, other_start = (self._time[plan.starts[leg.number]] for leg in (one, other))
        return all_of(
            apart | ~both_run(one.line, start, other.line, other_start, offset, plan.ticks)
            for offset, apart in orders.items()
        )

    def _coupled(self, one: Leg, other: Leg) -> Demand:
        def together(_: int) -> Constraint:
            time, modulus = self._time, gcd(one.line.interval, other.line.interval)
            gap = time[other.departure] - time[one.departure]
            same_time = gap.between_modulo(0, 0, modulus) & (time[other.arrival] - time[one.arrival] == gap)
            return same_time & ~any_of(self._on_two_tracks(one, other))

        text = f"{one.line.name} and {other.line.name} must run as one train {self._say.way(one)}."
        return Rule.about("coupled", text, **pair_subject(one, other)), together

    def _on_two_tracks(self, one: Leg, other: Leg) -> list[Constraint]:
        """With two tracks each way, every leg chooses one."""
        is_there, projects = self._plan.tracks_of(one.section) == 4, self._works.giving_tracks(one.section, 4)
        if not (is_there or projects):
            return []
        for leg in (one, other):
            if leg.number not in self._second_track:
                takes_it = self._second_track[leg.number] = self._model.boolean()
                self._model.add(takes_it.implies(any_of([is_there, *projects])))
        return [self._second_track[one.number] != self._second_track[other.number]]

    def _lock(self, event: int, time: int) -> Demand:
        line = self._plan.leg_of(event).line
        text = f"{line.name} must {self._say.action(event)} at {self._say.time(event, time)}, as locked."
        rule = Rule.about("lock", text, **self._subject(event))
        return rule, lambda ease: self._time[event].between_modulo(time - ease, time + ease, line.dial)

    def _link(self, link: Link) -> Demand:
        wait, (least, most) = self._time.apart(link), link.wait
        text = sentence(f"{self._say.link(link)} must take {self._say.span(link.wait)}")
        rule = Rule.about(link.kind, text, **link_subject(self._plan, link))
        return rule, lambda ease: wait.between_modulo(least, most + ease, link.modulus)

    def _drawn_connection(self, link: Link, today: int) -> Demand:
        plan, (least, most) = self._plan, link.wait
        arrival, departure = plan.legs[link.arriving].arrival, plan.legs[link.departing].departure

        def leaves_time(ease: int) -> Constraint:
            wait = self._time[departure] - self._time[arrival]
            on_the_clock = wait.between_modulo(least - ease, most, link.modulus)
            if not plan.keeps_drawn_trains:
                return on_the_clock
            return on_the_clock & (today + self._shift(departure) - self._shift(arrival) >= least - ease)

        text = f"{self._say.link(link)} must take at least {self._say.minutes(least)}"
        text += ", between the two trains that are drawn" * plan.keeps_drawn_trains
        return Rule.about(link.kind, sentence(text), **link_subject(plan, link)), leaves_time

    def _shift(self, event: int) -> Expression:
        """How much later than today, the short way round the dial."""
        assert self._plan.today is not None
        dial = self._plan.leg_of(event).line.dial
        later, half = self._time[event] - self._plan.today[event], dial // 2
        if -half <= later.low and later.high < half:
            return later
        return self._model.variable_for(
            later - dial * self._model.quotient(later + half, dial), -half, half - 1
        )

    def _running_time(self, leg: Leg) -> Demand:
        text = f"{leg.line.name} must take {self._say.span(leg.running)} {self._say.way(leg)}."

        def is_in_range(_: int) -> Constraint:
            takes, (least, most) = self._time.running(leg), leg.running
            slow_enough = (
                any_of([*more, takes >= least - saves]) for saves, more in self._works.savings(leg)
            )
            return all_of([*slow_enough, takes <= most])

        return Rule.about("running-time", text, **leg_subject(self._plan, leg)), is_in_range

    def _dwell(self, leg: Leg, dwell: Span) -> Demand:
        say = self._say
        action = f"stop {say.span(dwell)} at" if leg.stops else "pass"
        text = f"{leg.line.name} for {say.station(leg.destination)} must {action} {say.station(leg.origin)}."
        rule = Rule.about("dwell", text, **leg_subject(self._plan, leg), station=leg.origin)
        return rule, lambda _: self._time.dwell(leg).between(*dwell)

    def _symmetry(self, arrival: int, departure: int, modulus: int) -> Demand:
        name = self._plan.leg_of(arrival).line.name
        text = f"{name} must {self._say.action(arrival)} as long before minute 0 as its return leaves after."
        rule = Rule.about("symmetry", text, **self._subject(arrival))
        return rule, lambda _: (self._time[arrival] + self._time[departure]).between_modulo(0, 0, modulus)

    def _first_hour(self, starts: Sequence[tuple[int, int]], offsets: Sequence[int]) -> Demand:
        line, times = self._plan.leg_of(starts[0][1]).line, [sign * self._time[e] for sign, e in starts]
        rule = Rule.about(
            "hour", f"{line.name} must start in an hour that the file can state.", line=line.name
        )
        return rule, lambda _: any_of(all_of(self._in_hour(t, hour, line) for t in times) for hour in offsets)

    def _return_hour(self, arrival: int, departure: int) -> Demand:
        line, ticks = self._plan.leg_of(arrival).line, self._plan.ticks

        def as_the_editor(_: int) -> Constraint:
            stretches = groupby(range(line.dial), lambda time: hour_of_return(time, line.interval, ticks))
            return any_of(
                self._time[arrival].between_modulo(times[0], times[-1], line.dial)
                & self._in_hour(self._time[departure], hour, line)
                for hour, group in stretches
                if (times := list(group))
            )

        text = f"{line.name} must return in the hour that the editor works out."
        return Rule.about("hour", text, **self._subject(departure)), as_the_editor

    def _in_hour(self, time: Expression, hour: int, line: Line) -> Constraint:
        return time.between_modulo(hour, hour + 60 * self._plan.ticks - 1, line.dial)

    def _subject(self, event: int) -> dict[str, int | str]:
        return event_subject(self._plan, event)
