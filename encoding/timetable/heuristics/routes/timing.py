"""With the walks fixed, SAT chooses their starts and places their spare minutes: a periodic timetabling."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, chain, pairwise

from encoding.timetable.demands import Demand, closures, demands
from encoding.timetable.heuristics.plan import PASS, Plan, Walk, lap_minutes, stays
from encoding.timetable.heuristics.routes.rides import Ride, rides
from encoding.timetable.track import Track
from optimizer import Assignment, Formula, IntVar, Literal, Oracle, Patience, difference_at_most, for_effort
from optimizer.sat.oracle import CADICAL
from railway.timetable.network import Place
from railway.timetable.parameters import Parameters

_MOST_CLAUSES = 1_000_000
_CLAUSES_A_STEP_AND_MINUTE = 13
_MOST_CORES, _EFFORT_A_STAY = 6, 200


def timed(track: Track, asked: Parameters, plan: Plan, patience: Patience) -> Plan | None:
    """So that it keeps every rule, by direct journeys. No window may be shorter than its period."""
    wanted = demands(track.network, asked)
    quickest = [_quickest_rides(track, plan, demand) for demand in wanted]
    spare = [walk.trains * plan.period - lap_minutes(track, walk.steps) for walk in plan.walks]
    size = sum(len(walk.steps) * (plan.period + more) for walk, more in zip(plan.walks, spare, strict=True))
    if not all(quickest) or _CLAUSES_A_STEP_AND_MINUTE * size > _MOST_CLAUSES:
        return None
    oracle = Oracle(Formula(), CADICAL)
    laps = [_Lap(track, walk, plan.period, oracle.formula) for walk in plan.walks]
    if wanted[0].hurried is None and not asked.rules.closures:
        # Symmetry breaking: all starts can be shifted alike.
        oracle.formula.always.add([laps[0].delay(0).at_most(0)])
    _leave_room(track, asked, plan, laps, oracle.formula)
    for demand, each in zip(wanted, quickest, strict=True):
        for number, ride in each:
            laps[number].keep(ride, demand)
    assignment = _waiting_at_the_turns(oracle, laps, patience) if oracle.solve(patience=patience) else None
    oracle.close()
    return replace(plan, walks=tuple(lap.walk(assignment) for lap in laps)) if assignment else None


def _waiting_at_the_turns(oracle: Oracle, laps: Sequence["_Lap"], patience: Patience) -> Assignment:
    """Assume that no other stay takes a spare minute, and give up one stop of each core."""
    found, prompt = oracle.assignment(), [each for lap in laps for each in lap.prompt_stays()]
    patience = for_effort(_EFFORT_A_STAY * len(prompt), patience)
    for _ in range(_MOST_CORES):
        if (answer := oracle.solve([literal for _, literal in prompt], patience)) is not False:
            return oracle.assignment() if answer else found
        core = set(oracle.core())
        prompt.remove(max(each for each in prompt if each[1] in core))
    return found


def _quickest_rides(track: Track, plan: Plan, demand: Demand) -> list[tuple[int, Ride]]:
    """Those to keep, each with its walk's number; none if some pair has no ride."""
    quickest: dict[tuple[int, int], tuple[Ride, int]] = {}
    for number, walk in enumerate(plan.walks):
        for pair, ride in rides(track, walk.steps, demand.duration):
            quickest[pair] = min(quickest.get(pair, (ride, number)), (ride, number))
    if not all(pair in quickest for pair in demand.pairs):
        return []
    # Of the rides from one call, the longest speaks for all.
    in_order = sorted(quickest[pair] for pair in demand.pairs)
    return list({(number, ride.first): (number, ride) for ride, number in in_order}.values())


class _Lap:
    """Step k has the stays 2k, on its segment, and 2k + 1. Each begins at its earliest, plus a delay."""

    def __init__(self, track: Track, walk: Walk, period: int, formula: Formula) -> None:
        self._walk, self._period, self._formula = walk, period, formula
        self._segments = [track.segments[segment] for segment, _, _ in walk.steps]
        minutes = list(chain.from_iterable(stays(track, walk.steps)))
        self._earliest = list(accumulate([*minutes, *minutes], initial=0))
        self._spare = walk.trains * period - sum(minutes)
        self._delays = [
            IntVar(formula, range(period + self._spare if n else period)) for n in range(len(minutes))
        ]
        for index, (segment, _, _) in enumerate(walk.steps):
            self._gains_at_most(2 * index, 2 * index + 1, track.free_hold[segment])
            self._gains_at_most(2 * index + 1, 2 * index + 2, self._spare if minutes[2 * index + 1] else 0)
        for stay in range(len(minutes)):
            difference_at_most(formula.always, self.delay(stay), self.delay(stay + 1), 0)

    def delay(self, stay: int) -> IntVar:
        """Past the last stay the next lap begins, later by all the spare minutes."""
        laps, stay = divmod(stay, len(self._delays))
        return self._delays[stay].scaled(1, laps * self._spare) if laps else self._delays[stay]

    def _gains_at_most(self, first: int, later: int, minutes: int) -> None:
        if minutes < self._spare:
            difference_at_most(self._formula.always, self.delay(later), self.delay(first), minutes)

    def prompt_stays(self) -> Iterator[tuple[bool, Literal]]:
        """For each stay but the turns: whether it is a stop, and a literal that keeps it at its least."""
        for index, (came, onward) in enumerate(pairwise([*self._segments, self._segments[0]])):
            for stay in range(2 * index, 2 * index + 1 + (onward != came.reverse)) if self._spare else ():
                is_prompt = self._formula.variable()
                difference_at_most(self._formula.when(is_prompt), self.delay(stay + 1), self.delay(stay), 0)
                yield bool(stay % 2), is_prompt

    def keep(self, ride: Ride, demand: Demand) -> None:
        """It stays within the duration. In each hurried window, one of its trains still arrives in time."""
        gone, there = 2 * ride.first + 2, 2 * ride.last + 1
        self._gains_at_most(gone, there, demand.duration - ride.minutes)
        leaves, arrives = (self.delay(stay).scaled(1, self._earliest[stay]) for stay in (gone, there))
        for start in demand.fixed[demand.fixed.index(demand.hurried) :] if demand.hurried is not None else ():
            rounds = range(
                (start - leaves.values[-1]) // self._period,
                (demand.stop - arrives.values[0]) // self._period + 1,
            )
            chosen = self._formula.variables(len(rounds))
            self._formula.always.add(chosen)
            for is_it, later in zip(chosen, (turn * self._period for turn in rounds), strict=True):
                in_time = [leaves.at_least(start + 1 - later)], [arrives.at_most(demand.stop - 1 - later)]
                self._formula.when(is_it).extend(in_time)

    def presence(self, stay: int, longer: int) -> list[tuple[int, Literal]]:
        """For each minute at which the train could be in this stay, a literal that is true if it is."""
        begins, ends = self._earliest[stay], self._earliest[stay + 1] + longer
        minutes = range(begins, ends + self._period + self._spare if ends > begins else begins)
        present = list(zip(minutes, self._formula.variables(len(minutes)), strict=True))
        enters, leaves = self.delay(stay), self.delay(stay + 1)
        self._formula.always.extend(
            (enters.at_least(t - begins + 1), leaves.at_most(t - ends), there) for t, there in present
        )
        return present

    def walk(self, assignment: Assignment) -> Walk:
        delays = [self.delay(stay).value(assignment) for stay in range(len(self._delays) + 1)]
        more = [later - delay for delay, later in pairwise(delays)]
        steps = [
            (segment, more[2 * index], more[2 * index + 1] or (PASS if wait == PASS else 0))
            for index, (segment, _, wait) in enumerate(self._walk.steps)
        ]
        return self._walk._replace(steps=steps, offset=delays[0])


def _leave_room(track: Track, asked: Parameters, plan: Plan, laps: Sequence[_Lap], formula: Formula) -> None:
    """No place is over its room at any minute of the period. A single track is held a minute longer."""
    users: dict[tuple[Place, int], list[Literal]] = defaultdict(list)
    for walk, lap in zip(plan.walks, laps, strict=True):
        for index, (segment, _, _) in enumerate(walk.steps):
            for minute, there in lap.presence(2 * index, longer=track.single[segment]):
                users[track.segments[track.shared(segment)], minute % plan.period].append(there)
            for minute, there in lap.presence(2 * index + 1, longer=0):
                users[track.segments[segment].end, minute % plan.period].append(there)

    def allow(place: Place, minute: int, room: int) -> None:
        standing = plan.standing.count(place - 1) if isinstance(place, int) else 0
        formula.always.at_most(room - standing, users.get((place, minute), []))

    for place, minute in users:
        allow(place, minute, track.network.station(place).capacity if isinstance(place, int) else 1)
    for place, minutes, room, _ in closures(track.network, asked):
        for minute in minutes[: plan.period]:
            allow(place, minute % plan.period, room)
