"""Core oracles for the timetable's rules, from the plainest to the most general."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import permutations

from encoding.timetable.bounds.counting import Cause, Obstacle
from encoding.timetable.bounds.cover import growing_demands
from encoding.timetable.explanation.candidates import (
    least_wanted_first,
    motion_rules,
    room_rules,
    walks_can_serve,
)
from encoding.timetable.formula.encode import MAX_CLAUSES, estimated_clauses
from encoding.timetable.formula.operations import break_symmetry, operate
from encoding.timetable.formula.service import Service
from encoding.timetable.formula.timeline import Timeline
from encoding.timetable.formula.variables import TimetableFormula
from encoding.timetable.question import Question
from encoding.timetable.rules import Rulebook
from encoding.timetable.windows import all_starts, fixed_starts, last_arrival
from optimizer import CoreOracle, Fault, Formula, Oracle, Rule, SatCoreOracle
from optimizer.processes.context import SECOND, OutOfPatience, Patience, for_effort, forever, spent
from optimizer.sat.oracle import CADICAL
from optimizer.search.mus import FunctionCoreOracle

_EFFORT_FOR_A_COVER = 2 * SECOND


def core_oracles(
    question: Question, causes: Sequence[Cause], most_clauses: int = MAX_CLAUSES
) -> list[Callable[[], CoreOracle]]:
    """From the candidates that would make the plainest story to all the rules there are."""
    asked, last = question.base, fixed_starts(question.base)[-1]
    every_pair = list(permutations(question.network.numbers, 2))
    culprits = [cause.pair for cause in causes if cause.pair]
    if any(cause.obstacle is Obstacle.NO_ROOM for cause in causes):
        return [partial(RoomOracle, question)]
    makers: list[Callable[[], CoreOracle]] = []
    if not asked.changes:
        makers.append(partial(CoverOracle, question, culprits or None))
    elif culprits:
        makers.append(partial(SliceOracle, question, [last], culprits))
    return [*makers, partial(_first_slice_with_a_conflict, question, every_pair, most_clauses)]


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

    def __init__(self, question: Question, pairs: list[tuple[int, int]] | None) -> None:
        self._question = question
        self._served: list[frozenset[Rule]] = []
        book, start = Rulebook(question.network, question.base), fixed_starts(question.base)[-1]
        for candidates in [pairs] if pairs else growing_demands(question):
            journeys = [book.service(*pair, start) for pair in candidates]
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

    def __init__(
        self,
        question: Question,
        starts: Sequence[int],
        pairs: list[tuple[int, int]],
        with_delay_limit: bool = False,
    ) -> None:
        asked = question.base if with_delay_limit else replace(question.base, delay_limit=None)
        timeline = _timeline(question, starts, with_delay_limit)
        oracle = Oracle(Formula(lambda rule: True), CADICAL)
        model = TimetableFormula(question.network, asked, oracle.formula, timeline, explaining=True)
        operate(model, model.add_fleet())
        break_symmetry(model, model.trains, starts[-1])
        service = Service(model)
        for start in starts:
            service.serve(asked, start, pairs)
        super().__init__(oracle, least_wanted_first(question, oracle.formula.selectors))
        self._question = question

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


def _timeline(question: Question, starts: Sequence[int], with_delay_limit: bool) -> Timeline:
    if with_delay_limit:
        return Timeline(0, question.base.time_slot)
    return Timeline(starts[0], last_arrival(question.base, starts[-1]) + 1)


def _first_slice_with_a_conflict(
    question: Question, pairs: list[tuple[int, int]], most_clauses: int
) -> CoreOracle:
    """One window if that is enough, else a few more; only then the sliding ones and the delay limit."""
    asked = question.base
    fixed, every = fixed_starts(asked), all_starts(asked)
    counts = sorted({min(len(fixed), count) for count in (1, 2, 3, *(2**n for n in range(2, 16)))})
    stages = [(list(fixed[-count:]), False) for count in counts]
    if asked.sliding:
        stages += [([start for start in every if start >= fixed[-count]], False) for count in counts]
    if asked.delay_limit is not None:
        stages += [(starts, True) for starts, _ in stages]
    for starts, with_delay_limit in sorted(stages, key=lambda stage: len(stage[0]) + 3 * stage[1]):
        timeline = _timeline(question, starts, with_delay_limit)
        if estimated_clauses(question.network, asked, timeline.stop - timeline.first) > most_clauses:
            return FunctionCoreOracle([], lambda rules: None)
        oracle = SliceOracle(question, starts, pairs, with_delay_limit)
        if oracle.core(oracle.rules) is not None:
            return oracle
        oracle.oracle.close()
    raise Fault("the rules were refuted, yet all of them can hold together")
