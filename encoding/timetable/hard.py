"""What each method does when every rule must hold. Compiled code is imported only in its worker."""

from dataclasses import dataclass
from functools import partial
from itertools import groupby, takewhile

from encoding.timetable.bounds.counting import Obstacle, structural_causes
from encoding.timetable.bounds.cover import CoverProbe
from encoding.timetable.bounds.sequences.series import sequence_slices
from encoding.timetable.bounds.slices import SliceProbe, exact_slices
from encoding.timetable.formula.probe import ExactProbe
from encoding.timetable.heuristics.routes.probe import RouteProbe
from encoding.timetable.question import Question
from encoding.timetable.tuning import TUNING
from optimizer import (
    Finder,
    Found,
    Pass,
    Patience,
    Proof,
    Prover,
    Refuted,
    Refuter,
    finding,
    for_effort,
    refuting,
    refuting_upwards,
    settling,
    spend,
)
from optimizer.search.probing import RefutingProbe
from railway.timetable.plan import Timetable


@dataclass(frozen=True)
class Search:
    """No formula may have over `most_clauses`. Copies of one method differ in their `rank`.

    `hints` are the plans of similar questions.
    """

    question: Question
    most_clauses: int
    rank: int = 0
    hints: tuple[Timetable, ...] = ()

    def seed(self, board: Finder[Timetable]) -> int:
        return board.seed * 1_000 + self.rank


def sat(search: Search, board: Prover[Timetable]) -> None:
    settling(ExactProbe(search.question, search.most_clauses))(board)


def sat_on_a_kept_solver(search: Search, kept: dict[object, ExactProbe], board: Prover[Timetable]) -> None:
    settling(ExactProbe.from_those(kept, search.question, search.most_clauses))(board)


def counting(search: Search, board: Refuter) -> None:
    """Refute each run of values that has one structural cause."""
    question = search.question

    def obstacle(value: int) -> Obstacle | None:
        spend(30)
        causes = structural_causes(question.network, question.at(value), question.quickest)
        return causes[0].obstacle if causes else None

    below_the_best = takewhile(lambda value: board.best is None or value < board.best, question.values)
    for found, run in groupby(below_the_best, obstacle):
        if found:
            values = list(run)
            board.refute(range(values[0], values[-1] + 1), found.value, Proof(evidence=found))


def cover(search: Search, board: Refuter) -> None:
    refuting(CoverProbe(search.question))(board)


def flow(search: Search, board: Refuter) -> None:
    from encoding.timetable.bounds.flow.probe import FlowProbe

    refuting(FlowProbe(search.question), TUNING.focus)(board)


def sequences(search: Search, board: Refuter) -> None:
    probe = SliceProbe(search.question, sequence_slices)
    refuting(_strongest_first(search.question, probe, board), TUNING.focus)(board)


def slices(search: Search, board: Refuter) -> None:
    probe = SliceProbe(search.question, partial(exact_slices, search.most_clauses))
    refuting(_strongest_first(search.question, probe, board), TUNING.focus)(board)


def joint_states(search: Search, board: Refuter) -> None:
    from encoding.timetable.bounds.states.probe import StateProbe

    refuting_upwards(_strongest_first(search.question, StateProbe(search.question), board))(board)


def routes(search: Search, board: Finder[Timetable]) -> None:
    """Once there is a plan, it goes on only for as long as it finds better ones."""
    probe, patience = RouteProbe(search.question, board.seed), for_effort(TUNING.effort_for_routes)

    def is_needed() -> bool:
        return patience() or board.best is None

    def while_it_gains(value: int, allowed: Patience) -> Found[Timetable] | Pass:
        nonlocal patience
        if isinstance(answer := probe(value, lambda: allowed() and is_needed()), Found):
            patience = for_effort(TUNING.effort_for_routes)
        return answer

    finding(while_it_gains, while_=is_needed)(board)


def annealing(search: Search, board: Finder[Timetable]) -> None:
    from encoding.timetable.heuristics.annealing.probe import ValueSearch

    ValueSearch(search.question, search.seed(board), search.hints).run(board)


def beam(search: Search, board: Finder[Timetable]) -> None:
    from encoding.timetable.heuristics.beam import BeamProbe

    probe = BeamProbe(search.question, TUNING.trains_in_a_beam)
    finding(lambda value, _: probe(value, partial(board.is_open, value)))(board)


def _strongest_first(question: Question, probe: RefutingProbe, board: Refuter) -> RefutingProbe:
    """One proof for the strongest fleet of a size settles all of that size, unless that fleet has a plan."""

    def test(value: int, patience: Patience) -> Refuted | Pass:
        strongest = question.value_of(question.strongest_like(question.at(value)))
        if strongest != value and board.is_open(strongest):
            answer = probe(strongest, lambda: patience() and board.is_open(strongest))
            if isinstance(answer, Refuted) or (answer is Pass.LATER and board.is_open(strongest)):
                return answer
        return probe(value, patience)

    return test
