"""The least amount of a change that gives a plan."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic

from optimizer.outcome import Plan
from optimizer.processes.context import OutOfPatience


@dataclass(frozen=True)
class Least(Generic[Plan]):
    """`amount` and `plan` are None if none was found. If `is_proven`, no smaller amount, or none, will do."""

    amount: int | None
    plan: Plan | None
    is_proven: bool


def least_amount(
    amounts: range, plan_with: Callable[[int], Plan | None], *, largest_early: bool = True
) -> Least[Plan]:
    """Exponential search, and then bisection. More of what is enough must be enough.

    `plan_with` gives None if there is no plan, and raises `OutOfPatience` if it cannot tell. The largest
    amount is tried second, since that rules out a useless change at once, unless not `largest_early`.
    """
    best, low, high, stride = None, amounts.start, amounts.stop, 1
    is_below_refuted = True
    while low < high:
        amount = min(low + stride - 1, high - 1 if best is None else (low + high) // 2)
        if largest_early and best is None and low > amounts.start:
            amount = high - 1
        try:
            plan, is_decided = plan_with(amount), True
        except OutOfPatience:
            plan, is_decided = None, False
        if plan is None:
            low, stride, is_below_refuted = amount + 1, 2 * stride, is_decided
        else:
            best, high = plan, amount
    return Least(None if best is None else high, best, is_below_refuted)
