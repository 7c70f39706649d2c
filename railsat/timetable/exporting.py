"""The formula as DIMACS for other solvers, and the way back from their answers."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace

from encoding.timetable.formula.encode import MAX_CLAUSES, encode, estimated_clauses
from encoding.timetable.formula.soft import soft_model
from encoding.timetable.formula.variables import TimetableFormula
from encoding.timetable.ranking import with_ranks_as_weights
from optimizer import Assignment, Budget, Formula, Limits, Status
from optimizer.processes.deadline import run_with_deadline
from optimizer.sat.dimacs import dimacs_lines
from railsat.timetable.costing import Costing
from railsat.timetable.inputs import Map, begin
from railsat.timetable.searching import Searcher
from railway.errors import InputError
from railway.files import PathLike
from railway.solver_answer import read_answer
from railway.timetable.checker import violations
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters
from railway.timetable.preferences import Preferences
from railway.violation import Violations
from reports.sheets import Sheet, csv_bytes
from reports.timetable.results import SolveResult
from reports.timetable.soft_results import MaxsatResult

MAX_EXPORTED_CLAUSES = MAX_CLAUSES // 2

_OTHER = "Give the map and the options of the export that it answers."


def export_cnf(source: Map, parameters: Parameters, *, limits: Limits | None = None) -> str:
    """The formula that `solve` decides, each rule named in a comment. Out of time, raises `TimeoutError`."""
    network, budget = begin(source, parameters, limits)
    clauses = estimated_clauses(network, parameters)
    return _text(lambda: dimacs_lines(encode(network, parameters, Formula()).formula), clauses, budget)


def export_wcnf(
    source: Map,
    parameters: Parameters,
    *,
    limits: Limits | None = None,
    weights: Mapping[str, int] | None = None,
    soft: Iterable[str] = (),
    hard: Iterable[str] = (),
    rank: Iterable[str] = (),
) -> str:
    """The weighted formula that `maxsat` solves. Out of time, raises `TimeoutError`."""
    network, budget = begin(source, parameters, limits)
    preferences = with_ranks_as_weights(network, Preferences.of(parameters, weights or {}, soft, hard, rank))

    def lines() -> Iterator[str]:
        model = soft_model(network, preferences)
        return dimacs_lines(model.formula, model.soft)

    return _text(lines, estimated_clauses(network, preferences.wanted), budget)


def export_variables(source: Map, parameters: Parameters) -> str:
    """As CSV: the variables that say where a train is. They are the same in CNF and WCNF."""
    network, _ = begin(source, parameters, None)
    _require_exportable(estimated_clauses(network, parameters))
    model = _trains_alone(network, parameters)
    rows = sorted(
        (variable, number, minute, *((place, None, None) if isinstance(place, int) else (None, *place)))
        for number, train in enumerate(model.trains, 1)
        for place, variables in train.at.items()
        for minute, variable in enumerate(variables)
    )
    headings = ["variable", "train", "minute", "station", "from", "to"]
    return csv_bytes(Sheet("Variables", headings, rows)).decode("utf-8-sig")


def import_answer(
    source: Map,
    parameters: Parameters,
    answer: PathLike,
    *,
    weighted: bool = False,
    weights: Mapping[str, int] | None = None,
    soft: Iterable[str] = (),
    hard: Iterable[str] = (),
    rank: Iterable[str] = (),
) -> SolveResult:
    """The checked plan in another solver's output for an export with the same arguments.

    Its claims of "optimal" or "unsatisfiable" are not taken over.
    """
    network, _ = begin(source, parameters, None)
    _require_exportable(estimated_clauses(network, parameters))
    if (true := read_answer(answer)) is None:
        note = f"{answer} holds no solution. A claim that there is none has not been checked."
        return SolveResult(status=Status.UNKNOWN, network=network, parameters=parameters, notes=(note,))
    model = _trains_alone(network, parameters)
    for number, train in enumerate(model.trains, 1):
        for minute, variables in enumerate(zip(*train.at.values(), strict=True)):
            if (places := len(true.intersection(variables))) != 1:
                raise InputError(
                    f"{answer}: it has train {number} in {places} places at minute {minute}. {_OTHER}"
                )
    plan = model.decode(Assignment([1 if n in true else -1 for n in range(1, model.formula.top + 1)]))
    if not (weighted or weights or soft or hard or rank):
        _require_kept(answer, violations(network, plan))
        return SolveResult(status=Status.FEASIBLE, network=network, parameters=parameters, timetable=plan)
    preferences = Preferences.of(parameters, weights or {}, soft, hard, rank)
    costing = Costing(network, preferences, Searcher())
    _require_kept(answer, costing.hard_rules_broken(plan))
    result = MaxsatResult(
        status=Status.FEASIBLE, network=network, parameters=parameters, preferences=preferences
    )
    result = costing.showing(result, plan)
    return replace(result, value=preferences.value(result.costs), bound=0)


def _require_kept(answer: PathLike, broken: Violations) -> None:
    for violation in broken:
        raise InputError(f"{answer}: its plan breaks a rule. {violation.text} {_OTHER}")


def _trains_alone(network: Network, parameters: Parameters) -> TimetableFormula:
    """Every formula makes these variables first."""
    model = TimetableFormula(network, parameters, Formula(), range(parameters.time_slot))
    model.add_fleet()
    return model


def _require_exportable(clauses: int) -> None:
    if clauses > MAX_EXPORTED_CLAUSES:
        raise InputError(
            f"The formula would have about {clauses:,} clauses, past the limit of {MAX_EXPORTED_CLAUSES:,} "
            "for an export. Plan fewer minutes."
        )


def _text(lines: Callable[[], Iterator[str]], clauses: int, budget: Budget) -> str:
    _require_exportable(clauses)
    text = run_with_deadline("writing the formula", lambda: "".join(lines()), budget)
    if budget.interrupted:
        raise KeyboardInterrupt
    if text is None:
        raise (
            MemoryError
            if budget.remaining
            else TimeoutError("The formula was not finished in the time limit.")
        )
    return text
