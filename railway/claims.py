"""What a result document claims beside its plan: the status, the value and the bound."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from railway.errors import InputError
from railway.violation import Violation

_WITH_A_PLAN = ("optimal", "feasible")
_WITHOUT_A_PLAN = ("infeasible", "unknown")


def with_claims(
    broken: Sequence[Violation],
    document: Mapping[str, Any],
    place: object,
    *,
    value: float | None = None,
    maximised: bool = False,
) -> list[Violation]:
    """All that `check` lists for a document with a plan, given the rules that the plan breaks.

    Broken rules come first, since a plan that was edited is seldom given new figures. Failing those, a stated
    value other than the plan's `value` is listed. Failing that, a self-contradiction is refused.
    """
    if broken:
        return list(broken)
    stated, bound = (_number(document, key, place) for key in ("value", "bound"))
    if value is not None and stated is not None and stated != value:
        return [Violation("value", f'The document gives "value" as {stated}, but its plan has {value}.')]
    best = value if stated is None else stated
    if contradiction := _contradiction(document.get("status", "feasible"), best, bound, maximised):
        raise InputError(f"{place}: the document contradicts itself: {contradiction}")
    return []


def _number(document: Mapping[str, Any], key: str, place: object) -> float | None:
    number = document.get(key)
    if number is None or type(number) is int or (type(number) is float and math.isfinite(number)):
        return number
    raise InputError(f'{place}: "{key}" must be a number or null, not {str(number)[:40]}.')


def _contradiction(status: object, value: float | None, bound: float | None, maximised: bool) -> str | None:
    if status in _WITHOUT_A_PLAN:
        return f'its status is "{status}", but it holds a plan. Set "status" to "feasible", or solve again.'
    if status not in _WITH_A_PLAN:
        return f'it holds a plan, so "status" must be "optimal" or "feasible", not {str(status)[:40]}.'
    if value is None or bound is None:
        return None
    if bound < value if maximised else bound > value:
        return (
            f"its bound of {bound} says that no plan has {'more' if maximised else 'less'}, but its own has "
            f'{value}. Remove "bound", or solve again.'
        )
    if status == "optimal" and bound != value:
        return (
            f'its status is "optimal", but its bound of {bound} is not its value of {value}. '
            'Set "status" to "feasible", or solve again.'
        )
    return None
