"""Timetables grown backwards from the horizon's end: which plan of which stage to grow next."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from encoding.timetable.heuristics.annealing.pool import Candidate, Pool
from encoding.timetable.heuristics.annealing.stages import Stages
from encoding.timetable.heuristics.plan import Plan
from optimizer.processes.context import spent

_WIDEST_BEAM = 3
_TRIES_A_PARENT, _CHILDREN_A_PARENT = 40, 2

_PLANS_KEPT = 16
_EFFORT_RATIO = 1.7
_FIRST_RUNS_A_STAGE, _MOST_RUNS_A_STAGE = 4, 16


@dataclass(eq=False)
class _Parent:
    plan: Plan
    tries: int = 0
    children: int = 0


class HardGrowth:
    """A beam search with restarts, for hard rules.

    Many plans are dead ends, and nothing tells them from the others. So each gets only so many tries and
    children, which keeps the beam varied, and a beam that dies out begins anew, wider.
    `first_runs` is the length of a run in the first stage.
    """

    def __init__(self, stages: Stages, first_runs: int) -> None:
        self._stages, self._first_runs = stages, first_runs
        self._root: Plan | None = None
        self._parents: list[_Parent] = []
        self._children: list[Plan] = []
        self._stage = self._deepest = self._runs = self._lead_of_roots = 0
        self._width = 1

    @property
    def progress(self) -> float:
        """The share of the stages that have been passed."""
        return self._deepest / len(self._stages)

    def step(self, start: Callable[[], Plan | None], steady: Plan) -> Candidate | None:
        """One run; its plan is returned if it spans the horizon. `start` supplies the first stage."""
        stage, before = self._stage, spent()
        found = self._grow(steady) if stage else self._begin(start())
        self._lead_of_roots += before - spent() if stage else spent() - before
        return found if stage == len(self._stages) - 1 else None

    def _begin(self, plan: Plan | None) -> Candidate | None:
        """A new root, or the last one again while roots have taken most of the effort."""
        found = self._stages.begun(plan, 0.5, self._first_runs) if plan else None
        if found and found.is_valid:
            self._root = found.plan
            self._advance([found.plan])
        elif self._root and self._lead_of_roots > 0:
            self._advance([self._root])
        return found

    def _grow(self, steady: Plan) -> Candidate:
        parent = min(self._parents, key=lambda parent: parent.tries + 3 * parent.children)
        self._runs += 1
        # Cooling's Luby-like lengths, but none shorter than two.
        found = self._stages.grown(parent.plan, self._stage, steady, max(2, self._runs & -self._runs))
        parent.tries += 1
        if found.is_valid:
            parent.children += 1
            self._children.append(found.plan)
        if parent.tries >= _TRIES_A_PARENT or parent.children >= _CHILDREN_A_PARENT:
            self._parents.remove(parent)
        if len(self._children) >= self._width or not self._parents:
            self._advance(self._children)
        return found

    def _advance(self, beam: list[Plan]) -> None:
        self._parents, self._children, self._runs = [_Parent(plan) for plan in beam], [], 0
        self._stage = (self._stage + 1) % len(self._stages) if beam else 0
        self._deepest = max(self._deepest, self._stage)
        if not self._stage:
            self._width = min(self._width + 1, _WIDEST_BEAM)


@dataclass
class _Tally:
    """The plans of a stage that keep the hard rules, and what they took."""

    pool: Pool
    effort: int = 0
    runs: int = 0


class SoftGrowth:
    """Passes through the stages from the cheapest plans so far, each pass with more runs than the last."""

    def __init__(self, stages: Stages, random: Random) -> None:
        self._stages = stages
        self._tallies = [_Tally(Pool(_PLANS_KEPT, random)) for _ in range(len(stages))]
        self._front, self._runs_a_stage = 0, _FIRST_RUNS_A_STAGE

    @property
    def progress(self) -> float:
        """The share of the stages that have been passed."""
        return self._front / len(self._stages)

    def step(self, start: Callable[[], Plan | None], steady: Plan) -> Candidate | None:
        """One run; its plan is returned if it spans the horizon. `start` supplies the first stage."""
        tallies, front, before = self._tallies, self._front, spent()
        # While the front is stuck, the stages behind it get ever less effort, to bring it new plans.
        stage = min(range(front + 1), key=lambda each: tallies[each].effort * _EFFORT_RATIO ** (front - each))
        found = None
        if stage:
            found = self._stages.grown(tallies[stage - 1].pool.favourite().plan, stage, steady, runs=2)
        elif plan := start():
            found = self._stages.begun(plan, heat=1, runs=1)
        tallies[stage].runs += 1
        tallies[stage].effort += spent() - before + 1
        if found and found.is_valid:
            tallies[stage].pool.add(found)
        self._advance()
        return found if stage == len(tallies) - 1 else None

    def _advance(self) -> None:
        tally = self._tallies[self._front]
        if tally.pool and (tally.runs >= self._runs_a_stage or not tally.pool[0].cost):
            self._front = (self._front + 1) % len(self._tallies)
            self._tallies[self._front].runs = self._tallies[self._front].effort = 0
            if not self._front:
                self._runs_a_stage = min(2 * self._runs_a_stage, _MOST_RUNS_A_STAGE)
