"""The attempts that race on a question, and how the time is shared between them."""

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.bounds.cover import CoverProbe
from encoding.timetable.bounds.slices import SliceProbe
from encoding.timetable.formula.probe import ExactProbe
from encoding.timetable.heuristics.repeating import RepeatingProbe
from encoding.timetable.heuristics.routes.probe import RouteProbe
from encoding.timetable.question import Question
from optimizer import (
    Attempt,
    Exact,
    Finder,
    Refuter,
    Relaxation,
    Restriction,
    finding,
    refuting,
    settling,
    spend,
)
from railway.timetable.plan import Timetable


def attempts(question: Question, jobs: int) -> list[Attempt[Timetable]]:
    """Arithmetic, routes and covers settle most questions at once. The formulas join a moment later."""
    return [
        Relaxation("counting", lambda board: _count(question, board), share=10),
        *(_routes(question, rank) for rank in range(max(1, jobs - 4))),
        Relaxation("cover", lambda board: refuting(CoverProbe(question))(board), share=2, delay=0.01),
        Exact("exact formula", lambda board: settling(ExactProbe(question))(board), delay=0.03),
        Relaxation(
            "long cover", lambda board: refuting(CoverProbe(question, several=True))(board), delay=0.05
        ),
        Relaxation("slice", lambda board: refuting(SliceProbe(question))(board), delay=0.1),
        Restriction(
            "repeating plan", lambda board: finding(RepeatingProbe(question))(board), share=0.5, delay=0.3
        ),
    ]


def _routes(question: Question, rank: int) -> Restriction[Timetable]:
    """Spare cores search for routes too, each by its own luck."""

    def run(board: Finder[Timetable]) -> None:
        finding(RouteProbe(question, board.seed * 1_000 + rank))(board)

    return Restriction("routes", run, share=4, delay=0.05 * bool(rank))


def _count(question: Question, board: Refuter) -> None:
    """Refute each run of values that has one structural cause."""
    run: list[int] = []
    obstacle = ""
    for value in question.values:
        spend(30)
        causes = structural_causes(question.network, question.at(value), question.quickest)
        found = causes[0].obstacle.value if causes else ""
        if found != obstacle and run:
            board.refute(range(run[0], value), obstacle)
            run = []
        if board.best is not None and value >= board.best:
            break
        obstacle = found
        run += [value] * bool(found)
    if run:
        board.refute(range(run[0], run[-1] + 1), obstacle)
