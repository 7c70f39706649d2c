"""Check a plan from anywhere."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Unpack, cast

from railsat.certificates import checked, has_no_plan
from railsat.rotation.certifying import verifier_of
from railway.claims import with_claims
from railway.document import read_document
from railway.errors import InputError
from railway.files import PathLike
from railway.rotation.checker import violations
from railway.rotation.document import read_plan, stated_options
from railway.rotation.instance import Instance, UnitType, in_money
from railway.rotation.measures import cost
from railway.rotation.options import Options, adjusted, load
from railway.rotation.plan import Duty, Plan
from railway.rotation.pools import without_classes
from railway.violation import Violation
from reports.check import CheckResult
from reports.rotation.result import RotationResult


def check(
    source: Instance | PathLike,
    result: RotationResult | PathLike,
    *,
    certificate: PathLike | None = None,
    **options: Unpack[Options],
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
    broken = (
        [] if has_no_plan(document, "duties", certificate) else _broken(instance, stated, document, place)
    )
    report = CheckResult.of("rotation", instance.parameters(), broken)
    return checked(report, document, certificate, partial(verifier_of, instance, document))


def _broken(
    instance: Instance, stated: Options, document: Mapping[str, Any], place: PathLike
) -> list[Violation]:
    if (
        instance.is_published
        and instance.unit_types.keys()
        != (own := _with_wider_pools(_as_solved(instance, stated), document)).unit_types.keys()
    ):
        plan = read_plan(document, own, place)
        broken = [*violations(instance, _in_pools_of(instance, plan)), *_false_claims(document, own, plan)]
    else:
        plan = read_plan(document, instance, place)
        broken = [*violations(instance, plan), *_false_claims(document, instance, plan)]
    return with_claims(broken, document, place)


def _with_wider_pools(instance: Instance, document: Mapping[str, Any]) -> Instance:
    """With the document's own pools too, if those hold several classes of train."""
    duties = document.get("duties")
    named = (
        [duty.get("type") for duty in duties if isinstance(duty, dict)] if isinstance(duties, list) else []
    )
    wider = {name: UnitType(name) for name in without_classes(instance.unit_types) if name in named}
    return replace(instance, unit_types={**wider, **instance.unit_types})


def _as_solved(instance: Instance, stated: Options) -> Instance:
    """With the pools that the document names its units after, where an option has changed those."""
    was: Options = {"pool": stated.get("pool") or "mode", "turnaround": stated.get("turnaround")}
    now = instance.parameters()
    return (
        instance if all(value in (None, now[key]) for key, value in was.items()) else adjusted(instance, was)
    )


def _in_pools_of(instance: Instance, plan: Plan) -> Plan:
    """Each trip belongs to its own pool, and each unit, with its empty runs, to that of its next trip."""
    pools = {t.name: instance.missions[t.mission].unit_types[0] for t in plan.trains if t.mission}
    duty_of, fallback = {duty.unit: duty for duty in plan.duties}, next(iter(instance.unit_types))

    def pool(duty: Duty) -> str:
        for _ in plan.duties:
            if found := next((pools[name] for name in duty.trains if name in pools), None):
                return found
            duty = duty_of.get(duty.next or "", duty)
        return fallback

    duties = tuple(replace(duty, unit_type=pool(duty)) for duty in plan.duties)
    types = {name: duty.unit_type for duty in duties for name in duty.trains} | pools
    return replace(
        plan,
        trains=tuple(replace(t, unit_type=types.get(t.name, fallback)) for t in plan.trains),
        duties=duties,
    )


def _false_claims(document: Mapping[str, Any], instance: Instance, plan: Plan) -> Iterator[Violation]:
    if any(train.units not in (1, 2) for train in plan.trains):
        return
    for key, actual in (("value", in_money(cost(instance, plan))), ("fleet", plan.fleet)):
        if document.get(key, actual) != actual:
            stated = str(document[key])[:60]
            yield Violation("value", f'The document gives "{key}" as {stated}; the plan has {actual}.')
