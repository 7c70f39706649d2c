"""The earliest minutes that meet a set of lower bounds: Bellman and Ford's relaxation, round by round."""

from encoding.timetable.heuristics.annealing.arrays import Ints
from optimizer.compiled import compiled_in_place

LAG = -1
"""In place of a row of `needs`."""


@compiled_in_place
def propagate(arcs: Ints, needs: Ints, minutes: Ints, sweeps: int) -> bool:
    """Raise the `minutes`, by round and event, until no arc raises any. False if the sweeps do not suffice.

    An arc holds its source, its target, the rounds from one to the other, a row and a lag. The target comes
    at least the lag after the source or, given a row, after what that row `needs` at the source's minute.
    """
    rounds, last = len(minutes), needs.shape[1] - 1
    for sweep in range(sweeps):
        is_settled = True
        for step in range(rounds):
            turn = rounds - 1 - step if sweep % 2 else step
            for arc in range(len(arcs)):
                target, later, row = arcs[arc, 1], turn + arcs[arc, 2], arcs[arc, 3]
                if 0 <= later < rounds:
                    minute = minutes[turn, arcs[arc, 0]]
                    least = arcs[arc, 4] + (minute if row == LAG else needs[row, min(max(0, minute), last)])
                    if least > minutes[later, target]:
                        minutes[later, target], is_settled = least, False
        if is_settled:
            return True
    return False
