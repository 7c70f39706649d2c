"""Check a timetable, whoever made it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from railsat.certificates import checked, has_no_plan
from railsat.timetable.certifying import verifier_of
from railsat.timetable.inputs import Map, network_of, require_size
from railway.document import read_document
from railway.errors import InputError
from railway.files import PathLike
from railway.timetable.checker import violations
from railway.timetable.claims import false_claims
from railway.timetable.network import Network
from railway.timetable.plan import Timetable
from railway.timetable.rules_reader import require_rules_fit
from railway.timetable.saved import parameters_of, timetables_in
from railway.violation import Violation, Violations
from reports.check import CheckResult


def check(
    source: Map, plan: Timetable | PathLike, *, certificate: PathLike | None = None, **overrides: Any
) -> CheckResult:
    """Every rule that a timetable, or a saved result, breaks. `overrides` replace its parameters.

    With a `certificate`, it also works out how much of the result's bound or refutation is proven.
    """
    network = network_of(source)
    if isinstance(plan, Timetable):
        if certificate is not None:
            raise InputError("A certificate proves the claims of a result. Give the result's JSON file.")
        timetable = replace(plan, parameters=replace(plan.parameters, **overrides))
        return CheckResult.of(
            "timetable", timetable.parameters.document(), _broken_rules(network, [timetable])
        )
    document = read_document(plan, "timetable")
    broken: Sequence[Violation] = []
    if has_no_plan(document, "trains", certificate):
        asked = parameters_of(document, plan, overrides)
        require_rules_fit(network, asked)
    else:
        timetables = timetables_in(document, plan, overrides)
        asked = timetables[0].parameters
        broken = _broken_rules(network, timetables) or false_claims(
            network.without_dwell(asked.included_dwell), document, plan
        )
    verifier = partial(verifier_of, network.without_dwell(asked.included_dwell), asked, document, plan)
    return checked(CheckResult.of("timetable", asked.document(), broken), document, certificate, verifier)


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
