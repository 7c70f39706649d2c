"""The formula as DIMACS, for other solvers."""

from collections.abc import Callable, Iterator, Mapping

from encoding.timetable.formula.encode import MAX_CLAUSES, encode, estimated_clauses
from encoding.timetable.formula.soft import soft_model
from optimizer import Budget, Formula, Limits
from optimizer.processes.deadline import run_with_deadline
from optimizer.sat.dimacs import dimacs_lines
from railsat.timetable.inputs import Map, begin
from railway.errors import InputError
from railway.timetable.parameters import Parameters
from railway.timetable.preferences import Preferences

MAX_EXPORTED_CLAUSES = MAX_CLAUSES // 2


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
    soft_service: bool = False,
) -> str:
    """The weighted formula that `maxsat` solves. Out of time, raises `TimeoutError`."""
    network, budget = begin(source, parameters, limits)
    preferences = Preferences.of(parameters, weights or {}, soft_service)

    def lines() -> Iterator[str]:
        model = soft_model(network, preferences)
        return dimacs_lines(model.formula, model.soft)

    return _text(lines, estimated_clauses(network, preferences.wanted), budget)


def _text(lines: Callable[[], Iterator[str]], clauses: int, budget: Budget) -> str:
    if clauses > MAX_EXPORTED_CLAUSES:
        raise InputError(
            f"The formula would have about {clauses:,} clauses, past the limit of {MAX_EXPORTED_CLAUSES:,} "
            "for an export. Plan fewer minutes."
        )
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
