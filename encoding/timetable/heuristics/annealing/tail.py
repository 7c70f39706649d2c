"""Solve anew the end of a timetable that repeats well, but misses the last windows, which are cut short."""

from encoding.timetable.demands import main_demand
from encoding.timetable.formula.encode import estimated_clauses
from encoding.timetable.formula.freeing import freed, minutes_that_matter
from optimizer import Formula, Oracle, Patience
from railway.timetable.network import Network
from railway.timetable.plan import Timetable

_MOST_CLAUSES = 1_500_000
_WINDOWS_BEFORE = 2


def with_a_new_tail(network: Network, plan: Timetable, patience: Patience) -> Timetable | None:
    asked = plan.parameters
    hurried = main_demand(network, asked).hurried or 0
    free = range(max(0, hurried - _WINDOWS_BEFORE * asked.window), asked.time_slot)
    if estimated_clauses(network, asked, len(minutes_that_matter(network, plan, free))) > _MOST_CLAUSES:
        return None
    oracle = Oracle(Formula())
    decode = freed(network, plan, free, oracle.formula)
    mended = decode(oracle.assignment()) if oracle.solve(patience=patience) else None
    oracle.close()
    return mended
