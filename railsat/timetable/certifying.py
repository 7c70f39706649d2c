"""Find the evidence for a timetable's refuted values. Another method may have refuted them."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, TypeVar

from encoding.timetable.bounds.slices import eventful_minutes, growing_ends
from encoding.timetable.demands import Demand, demands
from encoding.timetable.formula.encode import memory
from encoding.timetable.question import Question
from optimizer import SECOND, Budget, Fault, for_effort
from optimizer.proofs.logged import LoggedSolver
from railsat.certificates import certified, facts_so_far
from railway.document import entry
from railway.errors import InputError
from railway.files import PathLike
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters
from reports.timetable.results import SolveResult
from verifier.steps import NothingToVerify, Rejected, Step, Verifier
from verifier.timetable import VARIED, TimetableVerifier
from verifier.walks import Walks

_Result = TypeVar("_Result", bound=SolveResult)

_FIRST_EFFORT = SECOND // 4


def verifier_of(
    network: Network, asked: Parameters, document: Mapping[str, Any], place: object
) -> Verifier[Any]:
    quantity, status = document.get("minimize"), document.get("status")
    if "soft" in document or "points" in document or (quantity, status) == (None, "unknown"):
        return NothingToVerify()
    if quantity is None:
        asked.require_a_window()
        return TimetableVerifier(network, asked, None, None if status == "infeasible" else 0)
    if quantity not in ("window", "duration", "trains"):
        raise InputError(f'{place}: "minimize" cannot be {str(quantity)[:40]}.')
    bound = (
        None
        if status == "infeasible"
        else entry(document, "value" if status == "optimal" else "bound", int, place)
    )
    max_fast = entry(document, "max_fast", int, place) if "max_fast" in document else None
    return TimetableVerifier(network, asked, quantity, bound, status == "optimal", max_fast)


def with_certificate(result: _Result, path: PathLike | None, budget: Budget) -> _Result:
    if path is None:
        return result
    verifier = verifier_of(result.network, result.parameters, result.claims(), "the result")
    provers = [
        partial(each, verifier) for each in (_downwards, _upwards) if isinstance(verifier, TimetableVerifier)
    ]
    return certified(result, path, verifier, provers, budget)


def _open_claims(verifier: TimetableVerifier) -> list[Parameters]:
    """Of each size of fleet only the strongest, whose proof covers the others."""
    strongest = dict(verifier.claimed())
    return [asked for asked in strongest.values() if _is_open(verifier, asked)]


def _is_open(verifier: TimetableVerifier, asked: Parameters) -> bool:
    return not verifier.is_refuted(asked, facts_so_far())


def _downwards(verifier: TimetableVerifier) -> Iterator[Step]:
    """The highest values are the hardest, and imply many of the others."""
    for asked in reversed(_open_claims(verifier)):
        yield from _by_slices(verifier, asked)


def _upwards(verifier: TimetableVerifier) -> Iterator[Step]:
    """Prices first, which are quick and small. Then from the lowest value, which alone raises the bound."""
    for asked in reversed(_open_claims(verifier)):
        for demand in demands(verifier.network, asked):
            if _is_open(verifier, asked):
                yield from by_prices(verifier.network, asked, demand)
    for asked in _open_claims(verifier):
        yield from _by_slices(verifier, asked)


def _varied(asked: Parameters) -> dict[str, int]:
    return {key: getattr(asked, key) for key in VARIED}


def by_prices(network: Network, asked: Parameters, demand: Demand) -> Iterator[Step]:
    """The flow bound, on the verifier's own graph."""
    from encoding.timetable.bounds.flow.probe import refuting_prices

    walks = Walks(network, asked, demand)
    ways = {pair: walks.serving(*pair) for pair in demand.pairs}
    if prices := refuting_prices(Question(network, asked), demand, walks.moves, ways):
        yield Step({"by": "prices", **_varied(asked), "entry": demand.entry, "prices": prices})


def _by_slices(verifier: TimetableVerifier, asked: Parameters) -> Iterator[Step]:
    """The shortest slice that is not known to have a timetable takes turns with the whole horizon."""
    waiting, whole = slices_of(verifier.network, asked), range(asked.time_slot)
    solvers: dict[range, LoggedSolver] = {}
    effort = _FIRST_EFFORT
    while waiting and _is_open(verifier, asked):
        turns = list(
            dict.fromkeys([waiting[0], *([whole] if effort > _FIRST_EFFORT and whole in waiting else [])])
        )
        for minutes in turns:
            try:
                solver = solvers[minutes] = solvers.get(minutes) or LoggedSolver(
                    verifier.formula(asked, minutes)
                )
            except Rejected:
                waiting.remove(minutes)
                continue
            answer = solver.solve(for_effort(effort, partial(_is_open, verifier, asked)))
            if answer is False:
                data = {"by": "drat", **_varied(asked), "first": minutes.start, "stop": minutes.stop}
                yield Step(data, solver.refutation())
                return
            if answer and minutes == whole:
                raise Fault("a value that was held to be impossible has a timetable")
            if answer:
                waiting.remove(minutes)
                del solvers[minutes]
        effort += effort // 2 if turns[0] in waiting else 0


def slices_of(network: Network, asked: Parameters) -> list[range]:
    """The ends of each demand, the minutes round each closure and fixed train, and last the whole horizon."""
    ends = [
        range(end.fixed[0], end.end) for demand in demands(network, asked) for end in growing_ends(demand)
    ]
    margin = memory(network, asked)
    events = [
        range(max(0, event.start - margin), min(asked.time_slot, event.stop + margin))
        for event in eventful_minutes(Question(network, asked), asked)
    ]
    short = (
        minutes
        for minutes in sorted(dict.fromkeys([*ends, *events]), key=len)
        if 3 * len(minutes) < 2 * asked.time_slot
    )
    return [*short, range(asked.time_slot)]
