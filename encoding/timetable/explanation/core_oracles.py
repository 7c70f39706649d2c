"""Core oracles for the timetable's rules, from the plainest to the most general."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from encoding.timetable.bounds.counting import Cause, Obstacle
from encoding.timetable.bounds.cover import growing_pairs
from encoding.timetable.bounds.slices import eventful_minutes, growing_ends
from encoding.timetable.demands import Demand, demands
from encoding.timetable.explanation.candidates import (
    least_wanted_first,
    motion_rules,
    room_rules,
    walks_can_serve,
)
from encoding.timetable.formula.encode import MAX_CLAUSES, estimated_clauses, memory
from encoding.timetable.formula.operations import break_symmetry, operate
from encoding.timetable.formula.service import Service
from encoding.timetable.formula.variables import TimetableFormula
from encoding.timetable.question import Question
from encoding.timetable.rules import Rulebook
from optimizer import CoreOracle, Fault, Formula, Oracle, Rule, SatCoreOracle
from optimizer.processes.context import SECOND, OutOfPatience, Patience, for_effort, forever, spent
from optimizer.sat.oracle import CADICAL
from optimizer.search.mus import FunctionCoreOracle

_EFFORT_FOR_A_COVER = 2 * SECOND


def core_oracles(
    question: Question, causes: Sequence[Cause], most_clauses: int = MAX_CLAUSES
) -> list[Callable[[], CoreOracle]]:
    """From the candidates that would make the plainest story to all the rules there are."""
    if any(cause.obstacle is Obstacle.NO_ROOM for cause in causes):
        return [partial(RoomOracle, question)]
    makers: list[Callable[[], CoreOracle]] = []
    for demand in demands(question.network, question.base):
        culprits = [cause.pair for cause in causes if cause.pair and cause.entry == demand.entry]
        window = replace(demand.last(1), sliding=())
        if not question.base.changes and (culprits or not causes):
            makers.append(partial(CoverOracle, question, window, culprits))
        elif culprits:
            makers.append(partial(SliceOracle, question, Stage([window], _minutes_of(window)), culprits))
    return [*makers, partial(_first_slice_with_a_conflict, question, most_clauses)]


class Stage(NamedTuple):
    """The windows of these `demands` that lie in the `minutes`, and the other rules that lie there."""

    demands: Sequence[Demand]
    minutes: range
    with_delay_limit: bool = False


class RoomOracle:
    """With more trains than places, every limit on a place is needed: without it, all could stand there."""

    def __init__(self, question: Question) -> None:
        # A second track makes room for one train only, so the surplus trains spare as many single tracks.
        surplus = question.base.trains - question.network.room - 1
        self.rules = room_rules(question)[min(surplus, len(question.network.single_tracks)) :]

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        return rules if len(rules) == len(self.rules) else None


class CoverOracle:
    """Tests one window's journeys against the running times and the stops, by covering them with walks.

    That is exact here, and no mere relaxation: without the other rules trains do not hinder each other,
    and each may stand still before and after its walk.
    """

    def __init__(self, question: Question, window: Demand, pairs: list[tuple[int, int]]) -> None:
        self._question = question
        self._served: list[frozenset[Rule]] = []
        book = Rulebook(question.network, question.base)
        for candidates in [pairs] if pairs else growing_pairs(question, window.stations):
            journeys = [book.journey(window, *pair, window.fixed[0]) for pair in candidates]
            self.rules = least_wanted_first(question, [*journeys, *motion_rules(question)])
            before = spent()
            if self.core(self.rules) is not None:
                break
        self._quick_effort = _EFFORT_FOR_A_COVER // 20 + 2 * (spent() - before)

    def core(self, rules: Sequence[Rule], patience: Patience = forever) -> Sequence[Rule] | None:
        wanted = frozenset(rules)
        if any(wanted <= served for served in self._served):
            return None
        if not walks_can_serve(self._question, rules, patience):
            return rules
        self._served.append(wanted)
        return None

    def quick_core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        """A train freed of its rules has countless walks, so such questions wait until journeys are few."""
        with suppress(OutOfPatience):
            return self.core(rules, for_effort(self._quick_effort))
        return None


class SliceOracle(SatCoreOracle):
    """Tests some windows' journeys against every other rule, on the minutes that they need.

    Trains can stand still before and after those minutes, so that is exact, unless the delay limit is a
    candidate. Then it takes the whole horizon.
    """

    def __init__(self, question: Question, stage: Stage, pairs: Sequence[tuple[int, int]] = ()) -> None:
        asked = question.base if stage.with_delay_limit else replace(question.base, delay_limit=None)
        timeline = stage.minutes
        oracle = Oracle(Formula(lambda rule: True), CADICAL)
        model = TimetableFormula(question.network, asked, oracle.formula, timeline, explaining=True)
        model.add_fleet()
        operate(model)
        service = Service(model)
        windows = [(demand, start) for demand in stage.demands for start in service.starts(demand)]
        break_symmetry(model, max((start for _, start in windows), default=timeline.start))
        for demand, start in windows:
            service.serve(demand, start, pairs or demand.pairs)
        super().__init__(oracle, least_wanted_first(question, oracle.formula.selectors))
        self._question, self.model = question, model

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        """A count that defeats the solver may be easy for a cover, which is asked if the solver is slow."""
        answer = self._solve(rules, for_effort(_EFFORT_FOR_A_COVER // 20))
        if answer is None and self._cover_refutes(rules):
            return rules
        return None if answer else super().core(rules)

    def quick_core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        return rules if self._cover_refutes(rules) else None

    def _cover_refutes(self, rules: Sequence[Rule]) -> bool:
        with suppress(OutOfPatience):
            patience = for_effort(_EFFORT_FOR_A_COVER)
            return not self._question.base.changes and not walks_can_serve(self._question, rules, patience)
        return False


def _minutes_of(demand: Demand) -> range:
    return range(demand.starts[0], demand.end)


def _stages(question: Question) -> Iterator[tuple[int, Stage]]:
    """Each with a measure of how hard its conflict would be to read."""
    asked, every = question.base, demands(question.network, question.base)
    whole, lean = range(asked.time_slot), [replace(demand, sliding=()) for demand in every]
    for end in [end for demand in every for end in (*growing_ends(demand), demand)]:
        for part in dict.fromkeys([replace(end, sliding=()), replace(end, sliding=tuple(end.sliding))]):
            yield len(part.starts), Stage([part], _minutes_of(part))
            if asked.delay_limit is not None:
                yield len(part.starts) + 3, Stage([part], whole, with_delay_limit=True)
    ends = [range(demand.end, demand.end) for demand in every[1:]]
    for event in [*eventful_minutes(question, asked), *ends]:
        for length in (1, 2, 4, 8):
            margin = length * memory(question.network, asked)
            minutes = range(max(0, event.start - margin), min(asked.time_slot, event.stop + margin))
            yield 2 * length, Stage(lean, minutes)
            yield 2 * length * every[-1].window, Stage(every, minutes)
    if asked.rules:
        yield len(every) * asked.time_slot * 16, Stage(every, whole, with_delay_limit=True)


def _first_slice_with_a_conflict(question: Question, most_clauses: int) -> CoreOracle:
    """One window if that is enough, else a few more; only then the sliding ones and the delay limit."""
    is_whole = True
    for stage in [stage for _, stage in sorted(_stages(question), key=lambda each: each[0])]:
        if estimated_clauses(question.network, question.base, len(stage.minutes)) > most_clauses:
            is_whole = False
            continue
        oracle = SliceOracle(question, stage)
        if oracle.core(oracle.rules) is not None:
            return oracle
        oracle.oracle.close()
    if is_whole:
        raise Fault("the rules were refuted, yet all of them can hold together")
    return FunctionCoreOracle([], lambda rules: None)
