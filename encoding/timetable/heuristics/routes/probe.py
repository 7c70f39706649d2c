"""Choose walks and a period, and hand in the plan if SAT can time it."""

from collections import Counter
from functools import cached_property
from random import Random

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.demands import demands
from encoding.timetable.heuristics.plan import Plan, Walk, lap_minutes, timetable_of
from encoding.timetable.heuristics.routes.circuits import shortest_circuit
from encoding.timetable.heuristics.routes.construction import Construction
from encoding.timetable.heuristics.routes.fleet import allocated, busiest, can_run
from encoding.timetable.heuristics.routes.timing import timed
from encoding.timetable.question import Question, has_shared_tracks
from optimizer import SECOND, Found, Pass, Patience, for_effort
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable

_TRIES_A_VALUE = 20
_NOISE = 0.3
_EFFORT_A_STEP = SECOND // 200


class RouteProbe:
    """It does not see fixed trains. A try cannot be resumed, so each runs to its end."""

    def __init__(self, question: Question, seed: int) -> None:
        self._question, self._random = question, Random(seed)
        self._tries: Counter[int] = Counter()

    def __call__(self, value: int, patience: Patience) -> Found[Timetable] | Pass:
        question, asked = self._question, self._question.at(value)
        if asked.rules.trains or structural_causes(question.network, asked, question.quickest):
            return Pass.NEVER
        while self._tries[value] < _TRIES_A_VALUE:
            if not patience():
                return Pass.LATER
            self._tries[value] += 1
            if plan := self._untimed(asked, self._tries[value]):
                effort = _EFFORT_A_STEP * sum(len(walk.steps) for walk in plan.walks)
                if plan := timed(question.track, asked, plan, for_effort(effort)):
                    return Found(question.at_its_best(timetable_of(question.track, asked, plan)))
        return Pass.NEVER

    def _untimed(self, asked: Parameters, tries: int) -> Plan | None:
        """First at a short period, which keeps all trains running and out of the platforms."""
        question, track, random = self._question, self._question.track, self._random
        window = min(demand.window for demand in demands(question.network, asked))
        walks = Construction(question, asked, random, _NOISE * random.random() if tries > 2 else 0).walks(
            window
        )
        if tries > 1 and self._circuit and random.random() < 0.5:
            walks = [self._circuit]
        if not walks:
            return None
        running = sum(lap_minutes(track, walk.steps) for walk in walks) // asked.trains
        periods = range(max(track.dwell, running, busiest(track, walks)), window + 1)
        share = 0.0 if tries == 1 else 1.0 if tries == 2 else random.random()
        # A lap with no minute to spare could not give way to anyone.
        for period in periods[min(len(periods) - 1, periods.start // 8 + int(share * len(periods))) :]:
            plan = allocated(track, asked, walks, period, random)
            if can_run(asked, plan.walks):
                is_whole = sum(walk.trains for walk in plan.walks) + len(plan.standing) == asked.trains
                return plan if is_whole else None
        return None

    @cached_property
    def _circuit(self) -> Walk | None:
        """Each duration would need one of its own."""
        is_useful = has_shared_tracks(self._question) and not self._question.varies_duration
        return shortest_circuit(self._question, self._random) if is_useful else None
