"""Lagrangian relaxation of a set cover, with reduced-cost fixing of its walks.

Each journey has a multiplier, its price. A cover is worth at least all the prices together. If the fleet's
best walks are worth less, there is no cover; and a walk whose reduced cost exceeds their surplus is in none.
"""

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.bounds.ascent import raised
from encoding.timetable.bounds.walks import EffortMeter

_ROUNDS_PER_TRAIN = 4
_MOST_ROUNDS = 24
_STEPS, _HEAT, _STEP = 15, 0.1, 0.8
_MEAN_PRICE = 1_000


def fix_by_reduced_cost(
    missing: int, types: list[tuple[list[int], int]], meter: EffortMeter
) -> list[tuple[list[int], int]] | None:
    """For each type of train, the walks still possible and the number of trains; None if nothing covers."""
    wanted = _matrix([missing], missing)[0] > 0
    serves = [_matrix(walks, missing)[:, wanted] for walks, _ in types]
    alive = [np.arange(len(walks)) for walks, _ in types]
    counts = [count for _, count in types]
    prices = np.ones(missing.bit_count())
    for done in range(min(_MOST_ROUNDS, _ROUNDS_PER_TRAIN * (sum(counts) - 2))):
        meter.step(_STEPS * (20 + sum(matrix.size for matrix in serves) // 2_000))
        for _ in range(_STEPS):
            prices = raised(
                prices, list(zip(serves, counts, strict=True)), _HEAT / (1 + done), _STEP / (1 + done)
            )
            prices /= prices.mean()
        # Any whole prices from zero up make a sound test, so it must never see a NaN.
        whole = np.rint(np.nan_to_num(prices, posinf=0) * _MEAN_PRICE)
        worth = [matrix @ whole for matrix in serves]
        surplus = sum(count * values.max() for count, values in zip(counts, worth, strict=True)) - whole.sum()
        if surplus < 0:
            return None
        kept = [values >= values.max() - surplus for values in worth]
        serves = [matrix[keep] for matrix, keep in zip(serves, kept, strict=True)]
        alive = [indices[keep] for indices, keep in zip(alive, kept, strict=True)]
    return [
        ([walks[i] for i in indices], count) for (walks, count), indices in zip(types, alive, strict=True)
    ]


def _matrix(masks: list[int], widest: int) -> NDArray[np.float64]:
    size = (widest.bit_length() + 7) // 8
    packed = np.frombuffer(b"".join(mask.to_bytes(size, "little") for mask in masks), np.uint8)
    return np.unpackbits(packed.reshape(len(masks), size), axis=1).astype(np.float64)
