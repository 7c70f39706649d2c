"""Check a plan from anywhere."""

from collections.abc import Iterator, Mapping
from typing import Any, Unpack, cast

from railway.claims import with_claims
from railway.document import read_document
from railway.errors import InputError
from railway.files import PathLike
from railway.rotation.checker import violations
from railway.rotation.document import read_plan, stated_options
from railway.rotation.instance import Instance, in_money
from railway.rotation.measures import cost
from railway.rotation.options import Options, load
from railway.rotation.plan import Plan
from railway.violation import Violation
from reports.check import CheckResult
from reports.rotation.result import RotationResult


def check(
    source: Instance | PathLike, result: RotationResult | PathLike, **options: Unpack[Options]
) -> CheckResult:
    """Every rule that the plan of a result breaks, under the result's parameters and these options."""
    if isinstance(result, RotationResult):
        document, place = result.document(), cast(PathLike, "the solution")
    else:
        document, place = read_document(result, "rotation"), result
    given = {key: value for key, value in options.items() if value is not None and value != ()}
    stated = stated_options(document, place)
    try:
        instance = load(source, cast(Options, {**stated, **given}))
    except InputError as error:
        if str(error).startswith("--"):
            raise InputError(
                f"{error} Options that are not given come from the parameters of {place}."
            ) from None
        raise
    plan = read_plan(document, instance, place)
    broken = [*violations(instance, plan), *_false_claims(document, instance, plan)]
    return CheckResult.of("rotation", instance.parameters(), with_claims(broken, document, place))


def _false_claims(document: Mapping[str, Any], instance: Instance, plan: Plan) -> Iterator[Violation]:
    if any(train.units not in (1, 2) for train in plan.trains):
        return
    for key, actual in (("value", in_money(cost(instance, plan))), ("fleet", plan.fleet)):
        if document.get(key, actual) != actual:
            stated = str(document[key])[:60]
            yield Violation("value", f'The document gives "{key}" as {stated}; the plan has {actual}.')
