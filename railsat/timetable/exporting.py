"""The formula as DIMACS, for other solvers."""

from collections.abc import Iterator, Mapping

from encoding.timetable.soft import soft_model
from encoding.timetable.whole import MAX_CLAUSES, encode, estimated_clauses
from optimizer import Formula
from optimizer.dimacs import dimacs_lines
from railsat.timetable.inputs import Map, begin
from railway.errors import InputError
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters
from railway.timetable.preferences import Preferences

MAX_EXPORTED_CLAUSES = MAX_CLAUSES // 2


def export_cnf(source: Map, parameters: Parameters) -> Iterator[str]:
    """The lines of the formula that `solve` decides. A comment names each rule above its clauses."""
    network, _ = begin(source, parameters, None)
    _require_exportable(network, parameters)
    return dimacs_lines(encode(network, parameters, Formula()).formula)


def export_wcnf(
    source: Map,
    parameters: Parameters,
    *,
    weights: Mapping[str, int] | None = None,
    soft_service: bool = False,
) -> Iterator[str]:
    """The lines of the weighted formula that `maxsat` solves."""
    network, _ = begin(source, parameters, None)
    preferences = Preferences.of(parameters, weights or {}, soft_service)
    _require_exportable(network, preferences.wanted)
    model = soft_model(network, preferences)
    return dimacs_lines(model.formula, model.soft)


def _require_exportable(network: Network, parameters: Parameters) -> None:
    if (clauses := estimated_clauses(network, parameters)) > MAX_EXPORTED_CLAUSES:
        raise InputError(
            f"The formula would have about {clauses:,} clauses, past the limit of {MAX_EXPORTED_CLAUSES:,} "
            "for an export. Plan fewer minutes."
        )
