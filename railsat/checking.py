"""The gate between the solvers and the user."""

from collections.abc import Sequence

from optimizer.outcome import Fault
from railway.violation import Violation


def require_valid(violations: Sequence[Violation]) -> None:
    """A plan of ours that the independent checker rejects never leaves the program."""
    if first := next(iter(violations), None):
        raise Fault(f"a plan failed the checker ({first.rule}): {first.text}")
