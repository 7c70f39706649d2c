"""Judges of sets of timetable rules, for finding a conflict."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import permutations

from encoding.timetable.causes import Cause, Obstacle
from encoding.timetable.cover import can_cover, growing_demands
from encoding.timetable.model import Model
from encoding.timetable.operations import operate, order_twins
from encoding.timetable.question import Question
from encoding.timetable.rules import Rulebook
from encoding.timetable.service import Service
from encoding.timetable.timeline import Timeline
from encoding.timetable.travel import Travel
from encoding.timetable.walks import Demand, Pace
from encoding.timetable.whole import MAX_CLAUSES, estimated_clauses
from encoding.timetable.windows import all_starts, fixed_starts, last_arrival
from optimizer import Fault, Formula, FormulaJudge, Judge, Oracle, Rule
from optimizer.oracle import CADICAL, forever

# An explanation would rather do without the first of these than without the last.
_KINDS = (
    "delay-limit",
    "sliding-window",
    "one-per-segment",
    "capacity",
    "service",
    "dwell",
    "running-time",
    "must-stop",
)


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


def _least_wanted_first(question: Question, rules: Iterable[Rule]) -> list[Rule]:
    """By kind; then early windows go before late ones, and short journeys before long ones."""

    def rank(rule: Rule) -> tuple[int, int, int]:
        if rule.kind not in ("service", "sliding-window"):
            return _KINDS.index(rule.kind), 0, 0
        minutes = question.quickest.slow.minutes_from(int(rule["from"]))[int(rule["to"])]
        return _KINDS.index(rule.kind), int(rule["window"]), minutes

    return sorted(rules, key=rank)


class RoomJudge:
    """With more trains than places, every limit on a place is needed: without it, all could stand there."""

    def __init__(self, question: Question) -> None:
        network, book = question.network, Rulebook(question.network, question.base)
        self.rules = [*map(book.one_per_segment, network.durations), *map(book.capacity, network.numbers)]

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        return rules if len(rules) == len(self.rules) else None


class WalkJudge:
    """Judges one window's journeys against the running times and the stops, by covering them with walks.

    That is exact here, and no mere relaxation: without the other rules trains do not hinder each other,
    and each may stand still before and after its walk.
    """

    def __init__(self, question: Question, pairs: list[tuple[int, int]] | None) -> None:
        self._question = question
        network, book = question.network, Rulebook(question.network, question.base)
        start = fixed_starts(question.base)[-1]
        self._demand = Demand(
            (), question.base.window, question.base.duration, question.base.time_slot - 1 - start
        )
        motion = [
            *map(book.running_time, network.durations),
            *map(book.dwell, network.numbers),
            *map(book.must_stop, network.numbers),
        ]
        for suspects in [pairs] if pairs else growing_demands(question):
            self.rules = _least_wanted_first(
                question, [*(book.service(*pair, start) for pair in suspects), *motion]
            )
            if self.core(self.rules) is not None:
                break

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        asked = self._question.base
        pairs = [(int(rule["from"]), int(rule["to"])) for rule in rules if rule.kind == "service"]
        fleet = [(self._travel(rules, False), asked.slow), (self._travel(rules, True), asked.fast)]
        return None if can_cover(fleet, replace(self._demand, pairs=pairs), Pace(forever)) else rules

    def _travel(self, rules: Sequence[Rule], fast: bool) -> Travel:
        """A train under these rules alone. Without its rule, a stay takes one minute."""
        network, wait = self._question.network, max(1, self._question.base.time_wait)
        held = {(rule.kind, *(value for _, value in rule.subject)) for rule in rules}
        running = {
            s: minutes if ("running-time", *s) in held else 1 for s, minutes in network.durations.items()
        }
        stop = {number: wait if ("dwell", number) in held else 1 for number in network.numbers}
        crossing = {
            s.number: stop[s.number] if ("must-stop", s.number) in held and (s.big or not fast) else 0
            for s in network.stations
        }
        return Travel(network, running, stop, crossing)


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
        timeline = Timeline(starts[0], last_arrival(asked, starts[-1]) + 1)
        if with_delay_limit:
            timeline = Timeline(0, asked.time_slot)
        if estimated_clauses(question.network, asked, timeline.stop - timeline.first) > MAX_CLAUSES // 2:
            raise MemoryError
        oracle = Oracle(Formula(lambda rule: True), CADICAL)
        model = Model(question.network, asked, oracle.formula, timeline, explaining=True)
        operate(model, model.add_fleet())
        order_twins(model, model.trains, starts[-1])
        service = Service(model)
        for start in starts:
            service.serve(asked, start, pairs)
        super().__init__(oracle, _least_wanted_first(question, oracle.formula.selectors))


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
        judge = SliceJudge(question, starts, pairs, with_delay_limit)
        if judge.core(judge.rules) is not None:
            return judge
        judge.oracle.close()
    raise Fault("the rules were refuted, yet all of them can hold together")
