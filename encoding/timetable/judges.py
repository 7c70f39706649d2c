"""Judges of sets of timetable rules, for finding a conflict."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import permutations

from encoding.timetable.causes import Cause, Obstacle
from encoding.timetable.cover import growing_demands
from encoding.timetable.model import Model
from encoding.timetable.operations import operate, order_twins
from encoding.timetable.question import Question
from encoding.timetable.rules import Rulebook
from encoding.timetable.service import Service
from encoding.timetable.suspects import least_wanted_first, motion_rules, room_rules, walks_can_serve
from encoding.timetable.timeline import Timeline
from encoding.timetable.walks import Impatient
from encoding.timetable.whole import MAX_CLAUSES, estimated_clauses
from encoding.timetable.windows import all_starts, fixed_starts, last_arrival
from optimizer import Fault, Formula, FormulaJudge, Judge, Oracle, Rule, turns
from optimizer.conflict import FunctionJudge, shrink
from optimizer.oracle import CADICAL, forever

_EFFORT_FOR_A_COVER = 2 * turns.SECOND


def judges(question: Question, causes: Sequence[Cause]) -> list[Callable[[], Judge]]:
    """From the suspects that would make the plainest story to all the rules there are."""
    asked, last = question.base, fixed_starts(question.base)[-1]
    every_pair = list(permutations(question.network.numbers, 2))
    culprits = [cause.pair for cause in causes if cause.pair]
    if any(cause.obstacle is Obstacle.NO_ROOM for cause in causes):
        return [partial(RoomJudge, question)]
    makers: list[Callable[[], Judge]] = []
    if not asked.changes:
        makers.append(partial(WalkJudge, question, culprits or None))
    elif culprits:
        makers.append(partial(SliceJudge, question, [last], culprits))
    return [*makers, partial(_first_slice_with_a_conflict, question, every_pair)]


class RoomJudge:
    """With more trains than places, every limit on a place is needed: without it, all could stand there."""

    def __init__(self, question: Question) -> None:
        self.rules = room_rules(question)

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        return rules if len(rules) == len(self.rules) else None


class WalkJudge:
    """Judges one window's journeys against the running times and the stops, by covering them with walks.

    That is exact here, and no mere relaxation: without the other rules trains do not hinder each other,
    and each may stand still before and after its walk.
    """

    def __init__(self, question: Question, pairs: list[tuple[int, int]] | None) -> None:
        self._question = question
        book, start = Rulebook(question.network, question.base), fixed_starts(question.base)[-1]
        for suspects in [pairs] if pairs else growing_demands(question):
            journeys = [book.service(*pair, start) for pair in suspects]
            self.rules = least_wanted_first(question, [*journeys, *motion_rules(question)])
            if self.core(self.rules) is not None:
                break

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        return None if walks_can_serve(self._question, rules, forever) else rules


class SliceJudge(FormulaJudge):
    """Judges some windows' journeys against every other rule, on the minutes that they need.

    Trains can stand still before and after those minutes, so that is exact, unless the delay limit is a
    suspect. Then it takes the whole horizon.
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
        model = Model(question.network, asked, oracle.formula, timeline, explaining=True)
        operate(model, model.add_fleet())
        order_twins(model, model.trains, starts[-1])
        service = Service(model)
        for start in starts:
            service.serve(asked, start, pairs)
        super().__init__(oracle, least_wanted_first(question, oracle.formula.selectors))
        self._question = question

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        """A count that defeats the solver may be easy for a cover, which is asked if the solver is slow."""
        answer = self._solve(rules, turns.for_effort(_EFFORT_FOR_A_COVER // 20))
        if answer is None and self._cover_refutes(rules):
            return rules
        return None if answer else super().core(rules)

    def narrow(self) -> None:
        """Drop the suspects that a cover can do without. Hard questions to the solver are then fewer."""
        by_cover = FunctionJudge(self.rules, lambda rules: rules if self._cover_refutes(rules) else None)
        self.rules = shrink(by_cover) or self.rules

    def _cover_refutes(self, rules: Sequence[Rule]) -> bool:
        with suppress(Impatient):
            patience = turns.for_effort(_EFFORT_FOR_A_COVER)
            return not self._question.base.changes and not walks_can_serve(self._question, rules, patience)
        return False


def _timeline(question: Question, starts: Sequence[int], with_delay_limit: bool) -> Timeline:
    if with_delay_limit:
        return Timeline(0, question.base.time_slot)
    return Timeline(starts[0], last_arrival(question.base, starts[-1]) + 1)


def _first_slice_with_a_conflict(question: Question, pairs: list[tuple[int, int]]) -> Judge:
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
        if estimated_clauses(question.network, asked, timeline.stop - timeline.first) > MAX_CLAUSES // 2:
            return FunctionJudge([], lambda rules: None)
        judge = SliceJudge(question, starts, pairs, with_delay_limit)
        if judge.core(judge.rules) is not None:
            judge.narrow()
            return judge
        judge.oracle.close()
    raise Fault("the rules were refuted, yet all of them can hold together")
