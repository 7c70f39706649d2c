"""Check a plan against every rule, by looking at its trains and following its units."""

from railway.rotation.check_duties import check_duties
from railway.rotation.check_trains import check_trains
from railway.rotation.instance import Instance
from railway.rotation.plan import Plan
from railway.violation import Violation


def violations(instance: Instance, plan: Plan) -> list[Violation]:
    """Every broken rule. The names in the plan must be known, as the reader of documents ensures."""
    return [*check_trains(instance, plan), *check_duties(instance, plan)]
