"""The least amount that is enough."""

from collections.abc import Callable


def least_enough(is_enough: Callable[[int], bool], low: int, high: int) -> int | None:
    """From `low` to `high`, by galloping and then bisection. More of what is enough must be enough."""
    failed, enough = low - 1, low
    while not is_enough(enough):
        if enough >= high:
            return None
        failed, enough = enough, min(high, 2 * enough - low + 1)
    while enough - failed > 1:
        if is_enough(middle := (failed + enough) // 2):
            enough = middle
        else:
            failed = middle
    return enough


def is_feasible(status: str) -> bool:
    """No amount is proven the least once a test has run out of time."""
    if status == "unknown":
        raise TimeoutError
    return status != "infeasible"
