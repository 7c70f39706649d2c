"""Check a timetable, whoever made it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from railsat.timetable.inputs import Map, network_of, require_size
from railway.document import read_document
from railway.files import PathLike
from railway.timetable.checker import violations
from railway.timetable.claims import false_claims
from railway.timetable.network import Network
from railway.timetable.plan import Timetable
from railway.timetable.rules_reader import require_rules_fit
from railway.timetable.saved import timetables_in
from railway.violation import Violation, Violations
from reports.check import CheckResult


def check(source: Map, plan: Timetable | PathLike, **overrides: Any) -> CheckResult:
    """Every rule that a timetable, or a saved result, breaks. `overrides` replace its parameters."""
    network = network_of(source)
    if isinstance(plan, Timetable):
        timetables = [replace(plan, parameters=replace(plan.parameters, **overrides))]
        broken = _broken_rules(network, timetables)
    else:
        document = read_document(plan, "timetable")
        timetables = timetables_in(document, plan, overrides)
        broken = _broken_rules(network, timetables) or false_claims(
            network.without_dwell(timetables[0].parameters.included_dwell), document, plan
        )
    return CheckResult.of("timetable", timetables[0].parameters.document(), broken)


def _broken_rules(network: Network, timetables: list[Timetable]) -> Sequence[Violation]:
    batches = []
    for number, timetable in enumerate(timetables, 1):
        timetable.parameters.require_a_window()
        require_rules_fit(network, timetable.parameters)
        # As for `minimize trains`, which may find a larger fleet than `solve` accepts.
        require_size(network, replace(timetable.parameters, slow=1, fast=0))
        which = f"Plan {number}: " if len(timetables) > 1 else ""
        found = violations(network.without_dwell(timetable.parameters.included_dwell), timetable)
        batches += found.headed(which).batches
    return Violations(batches)
