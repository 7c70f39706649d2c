"""One harness for every refuting method and every bound on costs of the timetable."""

from tests.soundness.costs import COST_BOUNDS, try_costs
from tests.soundness.drawing import FAMILIES
from tests.soundness.methods import METHODS
from tests.soundness.referee import Undecided
from tests.soundness.refutations import try_refutations
from tests.soundness.tally import Tally

EVERY_METHOD = [*METHODS, *COST_BOUNDS]


def run(seeds, trials=(try_refutations, try_costs), families=FAMILIES, tally=None, **only):
    tally = tally or Tally()
    for seed in seeds:
        for trial in trials:
            for family in families:
                try:
                    trial(family, seed, tally, **only)
                except Undecided:
                    tally.cases["dropped as too hard or without an edge"] += 1
    return tally
