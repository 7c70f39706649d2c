"""The fewest changes that give a plan together, by implicit hitting sets.

If some changes are not enough, one of the others is needed: those are a core. A least hitting set of the
cores bounds the answer, and is the answer if it gives a plan.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from optimizer.outcome import Plan
from optimizer.processes.context import OutOfPatience

Change = TypeVar("Change", bound=Hashable)


@dataclass(frozen=True)
class Fewest(Generic[Change, Plan]):
    """If `is_proven`, fewer will not do or, with no `plan`, not even all."""

    changes: tuple[Change, ...]
    plan: Plan | None
    is_proven: bool


def fewest_changes(
    changes: Sequence[Change],
    plan_with: Callable[[Sequence[Change]], Plan | None],
    too_few: Iterable[Sequence[Change]] = (),
) -> Fewest[Change, Plan]:
    """More changes must never hurt. The last are the first to be left out, and those `too_few` are not tried.

    `plan_with` gives None if there is no plan, and raises `OutOfPatience` if it cannot tell.
    """
    from pysat.examples.hitman import Hitman

    failed = [set(each) for each in too_few]
    best: tuple[Sequence[Change], Plan | None] = (), None
    is_proven = True

    def is_enough(chosen: Sequence[Change]) -> bool:
        nonlocal best, is_proven
        if any(each.issuperset(chosen) for each in failed):
            return False
        try:
            plan = plan_with(chosen)
        except OutOfPatience:
            plan, is_proven = None, False
        if plan is None:
            failed.append(set(chosen))
        elif best[1] is None or len(chosen) < len(best[0]):
            best = chosen, plan
        return plan is not None

    if not is_enough(changes):
        return Fewest((), None, is_proven)
    _shrink(list(changes), is_enough)
    while is_proven:
        cores = [[change for change in changes if change not in each] for each in failed]
        with Hitman(bootstrap_with=cores, htype="sorted") as hitting:
            chosen = hitting.get() if cores else []
        if len(chosen) >= len(best[0]) or is_enough(chosen := [c for c in changes if c in chosen]):
            break
        # The more changes fail together, the smaller their core.
        for change in changes:
            if change not in chosen and not is_enough(
                more := [c for c in changes if c in chosen or c == change]
            ):
                chosen = more
    return Fewest(tuple(best[0]), best[1], is_proven)


def _shrink(untested: list[Change], is_enough: Callable[[Sequence[Change]], bool]) -> None:
    """Deletion, in chunks that halve after a failure."""
    needed: list[Change] = []
    chunk = max(1, len(untested) // 2)
    while untested:
        if is_enough([*untested[:-chunk], *needed]):
            del untested[-chunk:]
        elif min(chunk, len(untested)) == 1:
            needed.insert(0, untested.pop())
        else:
            chunk = min(chunk, len(untested)) // 2
