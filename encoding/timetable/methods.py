"""The table of methods, for hard and soft questions alike, and the attempts that it gives for a search."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from encoding.timetable import hard, soft
from encoding.timetable.formula.encode import estimated_clauses
from encoding.timetable.hard import Search
from encoding.timetable.heuristics import neighbourhoods
from encoding.timetable.question import Question, is_crowded, is_small_map, useful_changes
from encoding.timetable.soft import EfficientCosts, LeastCost, SoftSearch
from encoding.timetable.tuning import TUNING
from optimizer import Attempt, Exact, KeptSolvers, Relaxation, Restriction
from optimizer.method import Kind, Method
from railway.timetable.checker import broken_constraints
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable


@dataclass(frozen=True, kw_only=True)
class TimetableMethod(Method):
    """`if_hard` and `if_soft` are its work on either kind of question, wherever it `applies`.

    It starts with this `share` of the time, once the others have had `delay` seconds. The race then gives
    more to those that gain. A method that `fills_the_cores` runs in several copies. One that works
    `on_the_whole_formula` can let any rule give way.
    """

    share: float
    delay: float = 0.0
    if_hard: Callable[[Search, Any], None] | None = None
    if_soft: Callable[[SoftSearch, Any], None] | None = None
    applies: Callable[[Search], bool] = lambda search: True
    is_compiled: bool = False
    fills_the_cores: bool = False
    on_the_whole_formula: bool = False


def _least(question: Question) -> Parameters:
    """The parameters with the fewest trains, and the shortest window and duration."""
    return question.at(question.values[0])


def _is_affordable(search: Search) -> bool:
    return estimated_clauses(search.question.network, _least(search.question)) <= search.most_clauses


def _on_a_small_map(search: Search) -> bool:
    return is_small_map(search.question.network)


def _has_few_states(search: Search) -> bool:
    asked = _least(search.question)
    sees_every_rule = asked.delay_limit is None and not asked.rules
    return sees_every_rule and _on_a_small_map(search) and asked.trains <= TUNING.trains_in_a_beam


def _trains_queue(search: Search) -> bool:
    """Then each move of annealing makes a clash."""
    network, asked = search.question.network, search.question.base
    is_plain = isinstance(search, SoftSearch) and search.plain == search.preferences
    return is_plain and is_crowded(network, asked) and neighbourhoods.suits(network, asked)


METHODS = (
    TimetableMethod(
        "counting",
        Kind.RELAXATION,
        "A station out of reach, a journey too long, or more trains than places",
        share=10,
        if_hard=hard.counting,
    ),
    TimetableMethod(
        "routes",
        Kind.RESTRICTION,
        "Closed walks by a greedy set cover, timed by SAT",
        share=4,
        if_hard=hard.routes,
        if_soft=soft.routes,
    ),
    TimetableMethod(
        "cover",
        Kind.RELAXATION,
        "Set cover of one window's journeys by walks",
        share=0.5,
        delay=0.01,
        if_hard=hard.cover,
        if_soft=soft.cover,
    ),
    TimetableMethod(
        "sequences",
        Kind.RELAXATION,
        "SAT on the order of each train's calls, in a few windows",
        share=1.5,
        delay=0.02,
        if_hard=hard.sequences,
        if_soft=soft.sequences,
    ),
    TimetableMethod(
        "sat",
        Kind.EXACT,
        "The whole formula on one kept solver, with each value as an assumption",
        share=1,
        delay=0.03,
        if_hard=hard.sat,
        if_soft=soft.sat,
        on_the_whole_formula=True,
        applies=lambda search: _is_affordable(search) and not isinstance(search, LeastCost),
    ),
    TimetableMethod(
        "rc2",
        Kind.EXACT,
        "Core-guided MaxSAT on the whole formula",
        share=1,
        delay=0.03,
        if_soft=soft.rc2,
        applies=lambda search: _is_affordable(search) and not isinstance(search, EfficientCosts),
        on_the_whole_formula=True,
    ),
    TimetableMethod(
        "linear-search",
        Kind.RESTRICTION,
        "SAT that keeps as many soft rules as it can, where rules of motion or room are soft",
        share=2,
        delay=0.05,
        if_soft=soft.linear_search,
        applies=lambda search: (
            isinstance(search, LeastCost) and search.escape is not None and _is_affordable(search)
        ),
        on_the_whole_formula=True,
    ),
    TimetableMethod(
        "annealing",
        Kind.RESTRICTION,
        "Simulated annealing on closed walks",
        share=5,
        if_hard=hard.annealing,
        if_soft=soft.annealing,
        applies=lambda search: bool(search.question.network.durations),
        is_compiled=True,
        fills_the_cores=True,
    ),
    TimetableMethod(
        "flow",
        Kind.RELAXATION,
        "Lagrangian relaxation of a flow of trains over the whole horizon",
        share=3,
        if_hard=hard.flow,
        if_soft=soft.flow,
        is_compiled=True,
    ),
    TimetableMethod(
        "joint-states",
        Kind.RELAXATION,
        "A relaxed decision diagram of all trains together",
        share=10,
        if_hard=hard.joint_states,
        applies=_on_a_small_map,
        is_compiled=True,
    ),
    TimetableMethod(
        "beam",
        Kind.RESTRICTION,
        "Beam search on the joint states of up to three trains",
        share=4,
        delay=0.05,
        if_hard=hard.beam,
        applies=_has_few_states,
        is_compiled=True,
    ),
    TimetableMethod(
        "column-generation",
        Kind.RELAXATION,
        "Lagrangian relaxation with whole walks as columns, for direct journeys",
        share=10,
        if_soft=soft.column_generation,
        applies=lambda search: _on_a_small_map(search) and not useful_changes(search.question.base),
        is_compiled=True,
    ),
    TimetableMethod(
        "slices",
        Kind.RELAXATION,
        "The exact formula on a few windows",
        share=1.5,
        delay=0.1,
        if_hard=hard.slices,
        if_soft=soft.slices,
    ),
    TimetableMethod(
        "hard-rules",
        Kind.EXACT,
        "A first plan for a soft question, or the proof that there is none",
        share=3,
        delay=0.15,
        if_soft=soft.hard_rules,
        applies=lambda search: isinstance(search, SoftSearch) and search.service_is_hard,
    ),
    TimetableMethod(
        "neighbourhoods",
        Kind.RESTRICTION,
        "Large-neighbourhood search by SAT on crowded maps, from another method's plan",
        share=10,
        delay=0.2,
        if_soft=soft.neighbourhoods,
        applies=_trains_queue,
    ),
)


def attempts(search: Search, jobs: int, solvers: KeptSolvers | None = None) -> list[Attempt[Timetable]]:
    """Most gaps close from above, so with two jobs or more, two copies anneal, each by its own luck."""
    found: list[Attempt[Timetable]] = []
    for method in METHODS if search.question.values else ():
        if not _takes(method, search):
            continue
        if solvers and method.name == "sat":
            run = partial(hard.sat_on_a_kept_solver, replace(search, hints=()))
            found.append(solvers.attempt(method.name, run, method.share, method.delay))
        else:
            copies = max(min(2, jobs), jobs - 2) if method.fills_the_cores else 1
            found += [_attempt(method, replace(search, rank=rank)) for rank in range(copies)]
    return found


def _takes(method: TimetableMethod, search: Search) -> bool:
    if not isinstance(search, SoftSearch):
        return method.if_hard is not None and method.applies(search)
    is_apt = method.if_soft is not None and method.applies(search)
    return is_apt and (method.on_the_whole_formula or search.suits(method.kind))


def _attempt(method: TimetableMethod, search: Search) -> Attempt[Timetable]:
    work: Any = method.if_soft if isinstance(search, SoftSearch) else method.if_hard
    delay = method.delay + (_compiled_delay(search.question) if method.is_compiled else 0)
    delay += TUNING.delay_of_a_copy if search.rank else 0
    task = (
        method.name,
        partial(work, search),
        method.share,
        delay,
        load_kernels if method.is_compiled else None,
    )
    if method.kind is not Kind.RESTRICTION:
        return Exact(*task) if method.kind is Kind.EXACT else Relaxation(*task)
    # Heuristics do not see a user's constraints, so a plan of theirs counts only if it happens to keep them.
    rules = (search.preferences.hard if isinstance(search, SoftSearch) else search.question.base).rules
    return Restriction(*task, are_apt=lambda plan: not any(broken_constraints(rules, plan)))


def load_kernels() -> None:
    """What the compiled methods can share."""
    import encoding.timetable.heuristics.annealing.probe  # noqa: F401
    from optimizer.compiled import load_compiler

    load_compiler()


def _compiled_delay(question: Question) -> float:
    asked = question.base
    size = asked.time_slot * len(question.network.stations) ** 2 * max(2, asked.trains) * (1 + asked.changes)
    return TUNING.compiled_delay_if_tiny if size <= TUNING.tiny_question else TUNING.compiled_delay
