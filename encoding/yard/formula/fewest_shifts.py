"""The efficient pairs of shifts and formation peak, from one incremental solver.

The shifts are minimised by core-guided search (OLL, the algorithm of RC2), and the peak by the ε-constraint
method. RC2 itself takes neither lazy constraints nor a limit that tightens; here every core stays valid as
the peak falls.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from encoding.yard.formula.staff import StaffScheduler
from optimizer import TRUE, Literal, Patience, Totalizer
from optimizer.outcome import Costs

_TRIMS = 3


@dataclass(frozen=True)
class _Soft:
    """A count, and the limit up to which the lower bound has paid for it."""

    at_most: Callable[[int], Literal]
    limit: int


def enumerate_pairs(scheduler: StaffScheduler, most: Costs, patience: Patience) -> Iterator[Costs | None]:
    """Yields shifts and a peak that no schedule keeps to, or None when the scheduler holds a schedule.

    No schedule has more than `most`. It ends when all pairs are known, or patience runs out.
    """
    bound, peak = 0, most[1]
    soft = _by_literal([_Soft(heads.at_most, 0) for heads in scheduler.heads.values()])
    while peak >= 0 and (answer := scheduler.solve(peak, patience, given=list(soft))) is not None:
        if answer:
            yield None
            peak = scheduler.peak - 1
            continue
        core = _trimmed_core(scheduler, peak, list(soft), patience)
        if not core:
            yield most[0], peak
            return
        yield bound, peak
        bound += 1
        relaxed = [_Soft(each.at_most, each.limit + 1) for each in map(soft.pop, core)]
        total = Totalizer(scheduler.formula, [-literal for literal in core])
        soft |= _by_literal([*relaxed, _Soft(total.at_most, 1)])


def _by_literal(counts: list[_Soft]) -> dict[Literal, _Soft]:
    return {literal: each for each in counts if (literal := each.at_most(each.limit)) != TRUE}


def _trimmed_core(
    scheduler: StaffScheduler, peak: int, core: list[Literal], patience: Patience
) -> list[Literal]:
    """Solving again under a core, in reverse, often gives a smaller one."""
    for _ in range(_TRIMS):
        failed = scheduler.core()
        core = [literal for literal in reversed(core) if literal in failed]
        if len(core) <= 1 or scheduler.solve(peak, patience, given=core) is None:
            break
    return core
