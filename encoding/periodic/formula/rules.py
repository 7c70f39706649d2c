"""The rules of a line plan, one short function each.

Two lines whose intervals have the greatest common divisor g meet at every offset that is a multiple of g
apart, so a rule between them is stated once, modulo g.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement, groupby, starmap
from math import gcd
from typing import TypeAlias

from encoding.periodic.formula.meetings import both_run
from optimizer import Boolean, Constraint, Expression, Model, Rule, all_of, any_of
from railway.periodic.lines import Leg, Line, LinePlan, Link, Span, hour_of_return
from railway.periodic.wording import Wording, event_subject, leg_subject, link_subject, pair_subject, sentence

Demand: TypeAlias = tuple[Rule, Callable[[int], Constraint]]
"""A rule, and its constraint when it is eased by so many ticks."""


class Rules:
    def __init__(self, model: Model, plan: LinePlan, time: Sequence[Expression]) -> None:
        self._model, self._plan, self._time = model, plan, time
        self._say = Wording(plan)
        self._second_track: dict[int, Boolean] = {}

    def all(self) -> Iterator[Demand]:
        """A conflict does without the later kinds, if it can."""
        plan = self._plan
        yield from self.on_tracks()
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

    def _headway(self, one: Leg, other: Leg) -> Demand:
        time, say = self._time, self._say

        def apart(ease: int) -> Constraint:
            if one is other:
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
        return Rule.about(
            "headway", f"{trains} must {must} {say.way(one)}.", **pair_subject(one, other)
        ), apart

    def _single_track(self, one: Leg, other: Leg) -> Demand:
        time, say = self._time, self._say

        def apart(ease: int) -> Constraint:
            after = time[other.departure] - time[one.arrival] - one.headway + ease
            before = time[other.arrival] - time[one.departure] + other.headway - ease
            return self._one_leads(one, other, [after], [before])

        pause = say.minutes(one.headway) if one.headway == other.headway else "the headway"
        trains = f"{one.line.name} {say.way(one)} and the opposing {other.line.name}"
        text = f"{trains} must take the single track in turn, with {pause} between them."
        return Rule.about("single-track", text, **pair_subject(one, other)), apart

    def _one_leads(
        self, one: Leg, other: Leg, after: list[Expression], before: list[Expression]
    ) -> Constraint:
        """Of any two trains of these legs, one goes first.

        `other` follows if no margin in `after` is below 0, and leads if none in `before` is above.
        """
        plan, modulus = self._plan, gcd(one.line.interval, other.line.interval)
        first = min(margin.low for margin in after) // modulus + 1
        last = (max(margin.high for margin in before) - 1) // modulus
        start, other_start = (self._time[plan.starts[leg.number]] for leg in (one, other))

        def in_order(offset: int) -> Constraint:
            apart = all_of(m >= offset for m in after) | all_of(m <= offset for m in before)
            if one.line.hours.overlap(other.line.hours):
                return apart
            return apart | ~both_run(one.line, start, other.line, other_start, offset, plan.ticks)

        return all_of(map(in_order, range(first * modulus, last * modulus + 1, modulus)))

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
        if self._plan.tracks_of(one.section) < 4:
            return []
        for leg in (one, other):
            if leg.number not in self._second_track:
                self._second_track[leg.number] = self._model.boolean()
        return [self._second_track[one.number] != self._second_track[other.number]]

    def _lock(self, event: int, time: int) -> Demand:
        line = self._plan.leg_of(event).line
        text = f"{line.name} must {self._say.action(event)} at {self._say.time(event, time)}, as locked."
        rule = Rule.about("lock", text, **self._subject(event))
        return rule, lambda ease: self._time[event].between_modulo(time - ease, time + ease, line.dial)

    def _link(self, link: Link) -> Demand:
        legs, (least, most) = self._plan.legs, link.wait
        wait = self._time[legs[link.departing].departure] - self._time[legs[link.arriving].arrival]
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
        rule = Rule.about("running-time", text, **leg_subject(self._plan, leg))
        return rule, lambda _: (self._time[leg.arrival] - self._time[leg.departure]).between(*leg.running)

    def _dwell(self, leg: Leg, dwell: Span) -> Demand:
        say = self._say
        action = f"stop {say.span(dwell)} at" if leg.stops else "pass"
        text = f"{leg.line.name} for {say.station(leg.destination)} must {action} {say.station(leg.origin)}."
        rule = Rule.about("dwell", text, **leg_subject(self._plan, leg), station=leg.origin)
        return rule, lambda _: (self._time[leg.departure] - self._time[leg.departure - 1]).between(*dwell)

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
