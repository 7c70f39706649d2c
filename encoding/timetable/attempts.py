"""The attempts that race on a question, and how the time is shared between them."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.bounds.cover import CoverProbe
from encoding.timetable.bounds.occupation.probe import OccupationProbe
from encoding.timetable.bounds.sequences.probe import SequenceProbe
from encoding.timetable.bounds.slices import SliceProbe
from encoding.timetable.formula.encode import affordable_clauses
from encoding.timetable.formula.probe import ExactProbe
from encoding.timetable.heuristics.repeating import RepeatingProbe
from encoding.timetable.heuristics.routes.probe import RouteProbe
from encoding.timetable.heuristics.routes.shared_tracks import SharedTrackProbe
from encoding.timetable.question import (
    FleetSearch,
    LeastFleet,
    Question,
    has_shared_tracks,
    is_crowded,
    is_small_map,
)
from optimizer import (
    SECOND,
    Attempt,
    Budget,
    Exact,
    Finder,
    Found,
    Pass,
    Patience,
    Refuted,
    Refuter,
    Relaxation,
    Restriction,
    finding,
    for_effort,
    refuting,
    refuting_upwards,
    settling,
    spend,
)
from optimizer.processes.context import spent
from optimizer.search.probing import RefutingProbe
from railway.timetable.plan import Timetable

_Answer = TypeVar("_Answer")

REFUND = 0.75
"""An attempt that keeps settling values gets up to four times its share."""

_FOCUS = 8
_SMALL_CASE = 4_000
_FEW_TRAINS = 4
_TRAINS_IN_A_BEAM, _LONGEST_FOR_A_BEAM = 3, 120
_EFFORT_FOR_ROUTES = SECOND // 2
_EFFORT_FOR_SHARED_TRACKS = 3 * SECOND


def attempts(question: Question, budget: Budget) -> list[Attempt[Timetable]]:
    """Arithmetic, routes and covers settle most questions at once. The others join a moment later."""
    small_map = is_small_map(question.network)
    has_changes = question.base.changes > 0
    fewest_trains = (question.at(0) if isinstance(question, FleetSearch) else question.base).trains
    # Many trains are more often in each other's way, and have too many sequences to rule out.
    has_many_trains = fewest_trains > _FEW_TRAINS
    # Trains are most in each other's way in a last window that is cut short, which suits the slice.
    has_small_tail = small_map and not (question.base.open_end or has_changes)
    clauses = affordable_clauses(budget) * (3 if len(question.values) == 1 else 1)
    has_beam = _has_few_states(question, fewest_trains)
    replaces_an_annealer = has_beam and budget.jobs > 1 and not isinstance(question, FleetSearch)
    joint_states = Relaxation(
        "joint states",
        partial(_search_states, question),
        share=10,
        delay=compiled_delay(question),
        preload=load_kernels,
    )
    beam = Restriction(
        "beam of joint states",
        partial(_follow_a_beam, question),
        share=4,
        delay=compiled_delay(question) + 0.05,
        preload=load_kernels,
    )
    priced_journeys = Relaxation(
        "priced journeys",
        partial(_price_journeys, question),
        share=8 if has_many_trains else 3,
        delay=compiled_delay(question) + 0.15,
        preload=load_kernels,
    )
    occupation = Relaxation(
        "occupied berths", partial(_occupy, question), share=4 if has_many_trains else 1, delay=0.1
    )
    shared_tracks = Restriction("shared tracks", partial(_share_tracks, question, budget), share=9, delay=0.5)
    return [
        Relaxation("counting", partial(_count, question), share=10),
        Restriction("routes", partial(_routes, question), share=4),
        Relaxation("cover", lambda board: refuting(CoverProbe(question))(board), share=0.6, delay=0.01),
        Relaxation(
            "sequences of calls",
            lambda board: refuting(_strongest_first(question, SequenceProbe(question), board), _FOCUS)(board),
            share=2 if small_map and not (has_changes or has_many_trains) else 1,
            delay=0.02,
        ),
        Exact(
            "exact formula",
            lambda board: settling(ExactProbe(question, clauses))(board),
            share=3 if _is_small(question) else 0.5,
            delay=0.03,
        ),
        *(
            Restriction(
                "annealing",
                partial(_anneal, question, rank),
                share=(6 if has_many_trains else 4) if small_map else 5,
                delay=compiled_delay(question) + 0.2 * bool(rank),
                preload=load_kernels,
            )
            for rank in range(len(annealers(budget)) - replaces_an_annealer)
        ),
        Relaxation(
            "flows and covers",
            partial(_bound, question),
            share=2 if small_map and not has_many_trains else 4,
            delay=compiled_delay(question),
            preload=load_kernels,
        ),
        *([joint_states] if small_map else []),
        *([beam] if has_beam else []),
        *([priced_journeys] if small_map and not has_changes else []),
        *([occupation] if small_map else []),
        *([shared_tracks] if has_shared_tracks(question) else []),
        Relaxation(
            "slice",
            lambda board: refuting(_unless_few_states(question, SliceProbe(question, clauses)))(board),
            share=2 if has_small_tail and not has_many_trains else 0.6,
            delay=0.1,
        ),
        Restriction(
            "repeating plan",
            lambda board: finding(_unless_few_states(question, RepeatingProbe(question, clauses)))(board),
            share=2 if is_crowded(question.network, question.base) else 0.2,
            delay=0.3,
        ),
    ]


def load_kernels() -> None:
    """What the compiled attempts can share."""
    import encoding.timetable.heuristics.annealing.probe  # noqa: F401
    from optimizer.compiled import load_compiler

    load_compiler()


def compiled_delay(question: Question) -> float:
    """Compiled attempts take half a second to load, so they wait for the questions that take less."""
    return 0.4 if _is_small(question) else 0.08


def _is_small(question: Question) -> bool:
    """Whether the exact formula is likely to settle it at once."""
    asked = question.base
    size = asked.time_slot * len(question.network.stations) ** 2 * max(2, asked.trains)
    return size * (1 + asked.changes) <= _SMALL_CASE


def _has_few_states(question: Question, trains: int) -> bool:
    asked = question.base
    is_short = max(asked.time_window or 0, asked.travel_duration or 0) <= _LONGEST_FOR_A_BEAM
    is_small = is_small_map(question.network) and trains <= _TRAINS_IN_A_BEAM
    return is_small and is_short and asked.delay_limit is None


def _unless_few_states(
    question: Question, probe: Callable[[int, Patience], _Answer]
) -> Callable[[int, Patience], _Answer | Pass]:
    """Joint states and their beam do the same work far sooner there, and need the memory."""
    return lambda value, patience: (
        Pass.NEVER if _has_few_states(question, question.at(value).trains) else probe(value, patience)
    )


def annealers(budget: Budget) -> range:
    """Most gaps close from above, so with two jobs or more, two anneal, each by its own luck."""
    return range(max(min(2, budget.jobs), budget.jobs - 2))


def _routes(question: Question, board: Finder[Timetable]) -> None:
    """They give the first plans, and then leave the field to annealing."""
    probe, patience = RouteProbe(question, board.seed), for_effort(_EFFORT_FOR_ROUTES)

    def is_needed() -> bool:
        return patience() or board.best is None

    def until_a_plan(value: int, allowed: Patience) -> Found[Timetable] | Pass:
        return probe(value, lambda: allowed() and is_needed())

    finding(until_a_plan if is_small_map(question.network) else probe, while_=is_needed)(board)


def _share_tracks(question: Question, budget: Budget, board: Finder[Timetable]) -> None:
    """Once there is a plan, it goes on only for as long as it finds better ones."""
    probe = SharedTrackProbe(question, board.seed, affordable_clauses(budget))
    patience = for_effort(_EFFORT_FOR_SHARED_TRACKS)

    def is_needed() -> bool:
        return patience() or board.best is None

    def while_it_gains(value: int, allowed: Patience) -> Found[Timetable] | Pass:
        nonlocal patience
        answer = probe(value, allowed) if is_needed() else Pass.NEVER
        if isinstance(answer, Found):
            patience = for_effort(_EFFORT_FOR_SHARED_TRACKS)
        return answer

    finding(while_it_gains, while_=is_needed)(board)


def _anneal(question: Question, rank: int, board: Finder[Timetable]) -> None:
    from encoding.timetable.heuristics.annealing.probe import ValueSearch

    if question.network.durations:
        ValueSearch(question, board.seed * 1_000 + rank).run(board)


def _bound(question: Question, board: Refuter) -> None:
    """Flows and long covers take turns on each value."""
    from encoding.timetable.bounds.covering.probe import MOST_STATIONS, LongCoverProbe
    from encoding.timetable.bounds.flow.probe import FlowProbe

    flow, cover = FlowProbe(question), LongCoverProbe(question)
    first, second = (cover, flow) if len(question.network.stations) <= MOST_STATIONS else (flow, cover)

    def probe(value: int, patience: Patience) -> Refuted | Pass:
        """The one that suits the map goes first. If it needs more effort, the other gets a third as much."""
        before = spent()
        if isinstance(answer := first(value, patience), Refuted):
            return answer
        other = second(value, patience if answer is Pass.NEVER else for_effort((spent() - before) // 3))
        return answer if other is Pass.NEVER else other

    refuting(probe, _FOCUS)(board)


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


def _occupy(question: Question, board: Refuter) -> None:
    """While no fleet has a plan, the map may be too crowded for any. Refuting the largest shows that."""
    probe = _strongest_first(question, _unless_few_states(question, OccupationProbe(question)), board)

    def largest_first(value: int, patience: Patience) -> Refuted | Pass:
        answer = probe(question.values[-1], patience) if board.best is None else Pass.NEVER
        return probe(value, patience) if answer is Pass.NEVER else answer

    refuting(largest_first if isinstance(question, LeastFleet) else probe, _FOCUS)(board)


def _search_states(question: Question, board: Refuter) -> None:
    from encoding.timetable.bounds.states.probe import StateProbe

    refuting_upwards(_strongest_first(question, StateProbe(question), board))(board)


def _follow_a_beam(question: Question, board: Finder[Timetable]) -> None:
    from encoding.timetable.heuristics.beam import BeamProbe

    probe = BeamProbe(question, _TRAINS_IN_A_BEAM)
    finding(lambda value, _: probe(value, partial(board.is_open, value)))(board)


def _price_journeys(question: Question, board: Refuter) -> None:
    from encoding.timetable.bounds.states.probe import PriceProbe

    refuting_upwards(_strongest_first(question, PriceProbe(question), board))(board)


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
