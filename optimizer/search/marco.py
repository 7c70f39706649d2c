"""Several conflicts and corrections, by MARCO (Liffiton et al.) with seeds of the largest size.

A correction must drop a rule of every conflict. So take a least hitting set of the conflicts so far: if the
other rules can hold, it is a correction, and else they hold a new conflict.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from optimizer.budget import Budget
from optimizer.processes.deadline import last_in_time
from optimizer.rule import Rule
from optimizer.search.mus import CoreOracle, among, shrink


@dataclass(frozen=True)
class Conflicts:
    """All are minimal, and the smallest `corrections` come first. If `complete`, no conflict is missing."""

    conflicts: tuple[tuple[Rule, ...], ...] = ()
    corrections: tuple[tuple[Rule, ...], ...] = ()
    complete: bool = False


def find_conflicts(
    build: Callable[[], CoreOracle], count: int, budget: Budget, known: Iterable[Sequence[Rule]] = ()
) -> Conflicts:
    """Up to so many of each, as far as time allows. The oracle must hold all rules, which cannot all hold."""
    start = Conflicts(tuple(map(tuple, known)))
    return last_in_time("listing conflicts", lambda: _marco(build(), count, start), budget) or start


def _marco(oracle: CoreOracle, count: int, found: Conflicts) -> Iterator[Conflicts]:
    from pysat.examples.hitman import Hitman

    conflicts, corrections = list(found.conflicts), list[tuple[Rule, ...]]()
    seeds = Hitman(bootstrap_with=conflicts, htype="sorted")
    while len(conflicts) <= count or len(corrections) < count:
        if (dropped := seeds.get()) is None:
            yield replace(found, complete=len(conflicts) <= count)
            return
        rest = [rule for rule in oracle.rules if rule not in dropped]
        if (conflict := shrink(among(oracle, rest))) is None:
            corrections.append(tuple(rule for rule in reversed(oracle.rules) if rule in dropped))
            seeds.block(dropped)
        else:
            conflicts.append(tuple(reversed(conflict)))
            seeds.hit(conflict)
        yield (found := Conflicts(tuple(conflicts[:count]), tuple(corrections[:count])))
        if conflict == []:
            yield replace(found, complete=True)
            return
