"""Multiplicative weights for the Lagrange multipliers, or *prices*, of a cover by known walks.

Floating point only guesses good prices. Whoever uses them tests them in whole numbers.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]


def raised(prices: Floats, fleet: Sequence[tuple[Floats, int]], heat: float, step: float) -> Floats:
    """One step up the dual, which a soft maximum has smoothed: what is in short supply gets dearer.

    For each type of train, `fleet` has the share of each demand that each walk meets, and the trains.
    """
    lacking = np.ones_like(prices)
    for walks, trains in fleet:
        earned = trains * (walks @ prices) / prices.sum()
        favour = np.exp((earned - earned.max()) / heat)
        lacking -= trains * (favour @ walks) / favour.sum()
    return np.asarray(prices * np.exp(step * np.maximum(lacking, -2)))
