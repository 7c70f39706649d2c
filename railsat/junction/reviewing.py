"""Questions about a plan that exists: does it keep the rules, and how does it bear a delay."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from encoding.junction.methods import METHODS
from optimizer.budget import Limits
from optimizer.outcome import Status
from railsat.certificates import checked
from railsat.junction.certifying import verifier_of
from railsat.junction.reading import Source, instance_of, junction_of
from railsat.methods import start
from railway.clock import DAY
from railway.document import read_document
from railway.errors import InputError
from railway.files import PathLike
from railway.junction.checker import check_paths
from railway.junction.saved import check_document, saved_paths
from railway.junction.stability import stability_of
from reports.check import CheckResult
from reports.junction.stability import StabilityResult
from reports.junction.tabular import PROBLEM
from reports.result import Result

MAX_DELAYS = 50
DEFAULT_DELAY = 60


def check(source: Source, result: Result | PathLike, *, certificate: PathLike | None = None) -> CheckResult:
    """Every rule that the plan in a result breaks. No solver takes part."""
    instance, (document, place) = instance_of(source), _document_of(result)
    report = CheckResult.of(PROBLEM, {}, check_document(instance, document, place))
    return checked(report, document, certificate, partial(verifier_of, instance, document, place))


def stability(
    source: Source,
    result: Result | PathLike,
    *,
    delay: int | Iterable[int] = DEFAULT_DELAY,
    limits: Limits | None = None,
) -> StabilityResult:
    """The seconds that each train of a plan passes to the others if it is late, for one delay or several."""
    from optimizer.processes.deadline import run_with_deadline

    budget = start(limits, METHODS)
    delays = tuple(dict.fromkeys(delay if isinstance(delay, Iterable) else [delay]))
    if not 0 < len(delays) <= MAX_DELAYS or not all(type(d) is int and 0 <= d <= DAY for d in delays):
        raise InputError(f"--delay: give 1 to {MAX_DELAYS} delays, in whole seconds from 0 to {DAY:,}.")
    junction = junction_of(source, "stability")
    document, place = _document_of(result)
    paths = saved_paths(document, place)
    if violations := check_paths(junction, paths):
        mend = "Solve again, or list what is wrong with `railsat junction check`."
        raise InputError(f"{place}: the plan does not fit this junction. {violations[0].text} {mend}")
    found = run_with_deadline("tracing delays", lambda: stability_of(junction, paths, delays), budget)
    status = Status.FEASIBLE if found else Status.UNKNOWN
    return StabilityResult(
        status=status, junction=junction, paths=paths, delays=delays, stability=found, notes=junction.notes
    )._after(budget)


def _document_of(result: Result | PathLike) -> tuple[Mapping[str, Any], object]:
    if isinstance(result, Result):
        return result.document(), "the result"
    return read_document(result, PROBLEM), result
