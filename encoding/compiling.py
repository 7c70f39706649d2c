"""Compile the inner loops ahead of the first hard search, by running each on a tiny case."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random

from encoding.timetable.question import Question
from optimizer import Attempt, Finder, Limits, Restriction, decide
from optimizer.processes.context import forever
from railway.timetable.parameters import Parameters
from railway.timetable.reader import parse_map


def _timetable_plans() -> None:
    from encoding.timetable.heuristics.annealing.probe import ValueSearch
    from encoding.timetable.heuristics.annealing.retiming import retimed
    from encoding.timetable.heuristics.plan import Plan, Walk

    question = _too_few_trains()
    search = ValueSearch(question, seed=0)
    for _ in range(3):
        search.step(0)
    shuttle = Walk([(segment, 0, 0) for segment in (0, 2, 3, 1)], trains=2, express=False)
    retimed(question.track, question.base, Plan(8, (shuttle,)))


def _timetable_bounds() -> None:
    from encoding.timetable.bounds.flow.probe import missed_departures
    from encoding.timetable.bounds.states.prices import missed_journeys
    from encoding.timetable.bounds.states.probe import StateProbe
    from encoding.timetable.heuristics.beam import BeamProbe

    next(missed_departures(_too_few_trains()))
    StateProbe(_too_few_trains())(0, forever)
    BeamProbe(_too_few_trains(), most_trains=2)(0, forever)
    list(missed_journeys(_too_few_trains()))


def _too_few_trains() -> Question:
    asked = Parameters(slow=2, time_slot=30, time_window=4, travel_duration=8, sliding=True, open_end=True)
    return Question(parse_map("2:3\n1:3 3:3\n2:3"), asked)


def _yard_staff(example: Path) -> None:
    from encoding.yard.feasibility import Decider
    from encoding.yard.formula.case import Case
    from encoding.yard.formula.shifts import staffed_greedily
    from encoding.yard.heuristics.annealing import Annealer
    from railway.yard.options import Options
    from railway.yard.reader import read

    case = Case.of(read(example), Options(staff=True))
    plan = Decider().unstaffed_plan(case)
    assert plan, "the example has a plan"
    Annealer(case, staffed_greedily(case, plan), None, Random(0)).step()


def _periodic() -> None:
    from encoding.periodic.bounds.cycles import cycle_bounds
    from encoding.periodic.heuristics.annealing import Annealer
    from railway.periodic.network import Activity, Network

    ring = Network(3, 10, tuple(Activity(n, n, (n + 1) % 3, 2, 8, 1) for n in range(3)))
    Annealer(ring, seed=0).anneal((0, 3, 6), sweeps=1, heat=1)
    list(cycle_bounds(ring, seed=0))


def _proof_checker() -> None:
    from optimizer.proofs.rup import first_flaw

    first_flaw(1, b"1 0\n-1 0\n", b"0\n")


def compile_kernels(staffed_yard: Path) -> tuple[str, ...]:
    """Fill the cache on disk, with a process for each core, and say what went wrong.

    Ctrl-C keeps what is done.
    """
    parts: list[Callable[[], None]] = [
        _timetable_plans,
        _periodic,
        _timetable_bounds,
        partial(_yard_staff, staffed_yard),
        _proof_checker,
    ]
    attempts: list[Attempt[None]] = [Restriction("compiling", partial(_run, part)) for part in parts]
    budget = Limits(math.inf).start()
    decide(lambda plan: None, attempts, budget)
    if budget.interrupted:
        raise KeyboardInterrupt
    return budget.notes


def _run(part: Callable[[], None], _board: Finder[None]) -> None:
    part()
