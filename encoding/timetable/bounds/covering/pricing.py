"""The Lagrangian bound of a maximum coverage problem, and the search among the last two trains.

Put a price on each missing journey, no higher than what it costs to miss it. A cover collects all the prices
but those of what it misses. So the prices, less the worth of the fleet's dearest sets, bound its cost.
"""

from math import exp

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.bounds.covering.sets import Ints
from optimizer.compiled import compiled, compiled_part, lowest_bit, popcount

SCALE = 1 << 12
"""Whole prices are in so many parts of a unit of cost."""


@compiled_part
def _evaluate(sets: Ints, prices: Ints, table: Ints, worth: Ints) -> None:
    """The worth of each set, looked up a byte at a time."""
    for byte in range(len(table)):
        for bits in range(1, 256):
            table[byte, bits] = table[byte, bits & bits - 1] + prices[8 * byte + lowest_bit(bits)]
    for number in range(len(sets)):
        total = 0
        for word in range(sets.shape[1]):
            members = sets[number, word]
            for byte in range(8):
                total += table[8 * word + byte, members >> 8 * byte & 255]
        worth[number] = total


@compiled
def raise_prices(
    sets: Ints,
    ends: Ints,
    trains: Ints,
    caps: Ints,
    budget: int,
    prices: NDArray[np.float64],
    steps: int,
    heat: float,
) -> tuple[int, Ints]:
    """Multiplicative-weights steps. Returns the best bound met, and each set's reduced cost then.

    The sets of type k end at `ends[k]`. Floating point only guesses the prices: the bound is in whole ones,
    in parts of `SCALE`. It stops once that passes the budget.
    """
    count, words = sets.shape
    table, whole = np.zeros((8 * words, 256), np.int64), np.zeros(len(caps), np.int64)
    worth, reduced, best = np.zeros(count, np.int64), np.zeros(count, np.int64), -(1 << 60)
    supply, share, momentum = np.zeros(len(caps)), np.zeros(len(caps)), np.zeros(len(caps))
    tops = np.zeros(len(ends), np.int64)
    for step in range(steps):
        total = 0
        for element in range(len(caps)):
            whole[element] = max(0, min(int(prices[element] * SCALE), caps[element] * SCALE))
            total, supply[element] = total + whole[element], 0
        _evaluate(sets, whole, table, worth)
        bound, warmth = total, heat * 0.2 ** (step / steps)
        for kind in range(len(ends)):
            tops[kind] = 0
            for number in range(ends[kind - 1] if kind else 0, ends[kind]):
                tops[kind] = max(tops[kind], worth[number])
            bound -= trains[kind] * tops[kind]
        if bound > best:
            best = bound
            for kind in range(len(ends)):
                for number in range(ends[kind - 1] if kind else 0, ends[kind]):
                    reduced[number] = tops[kind] - worth[number]
        if best > budget * SCALE or not total:
            break
        for kind in range(len(ends)):
            temperature, mass = warmth * tops[kind] + 1e-9, 1e-300
            for element in range(len(caps)):
                share[element] = 0
            for number in range(ends[kind - 1] if kind else 0, ends[kind]):
                if tops[kind] - worth[number] < 6 * temperature:
                    favour = exp((worth[number] - tops[kind]) / temperature)
                    mass += favour
                    for word in range(words):
                        bits = sets[number, word]
                        while bits:
                            share[64 * word + lowest_bit(bits)] += favour
                            bits &= bits - 1
            for element in range(len(caps)):
                supply[element] += trains[kind] * share[element] / mass
        # While the bound is below 0 all prices would sink together, so only their ratios are moved.
        mean, highest = 0.0, 1e-300
        for element in range(len(caps)):
            mean += supply[element] * whole[element] / total
        for element in range(len(caps)):
            momentum[element] = 0.6 * momentum[element] + 1 - supply[element] / max(1.0, mean)
            prices[element] *= exp(max(-0.7, min(0.7, 6 * warmth * momentum[element])))
            prices[element] = max(0.003 * caps[element], min(prices[element], caps[element]))
            highest = max(highest, prices[element] / max(1, caps[element]))
        for element in range(len(caps)):
            prices[element] /= highest
    return best, reduced


@compiled
def count_holders(sets: Ints) -> Ints:
    """For each element, the sets that hold it."""
    holders = np.zeros(64 * sets.shape[1], np.int64)
    for number in range(len(sets)):
        for word in range(sets.shape[1]):
            bits = sets[number, word]
            while bits:
                holders[64 * word + lowest_bit(bits)] += 1
                bits &= bits - 1
    return holders


@compiled
def least_missed(
    firsts: Ints,
    first_costs: Ints,
    seconds: Ints,
    second_costs: Ints,
    slack: int,
    hard: Ints,
    soft: Ints,
    budget: int,
) -> int:
    """The fewest soft journeys that two sets miss together, with no hard one; above the budget if that is.

    Only pairs whose reduced costs fit in the slack are tried. Those of `seconds` must rise.
    """
    for first in range(len(firsts)):
        for second in range(len(seconds)):
            if first_costs[first] + second_costs[second] > slack:
                break
            missed = 0
            for word in range(len(hard)):
                gaps = ~(firsts[first, word] | seconds[second, word])
                missed += popcount(gaps & soft[word]) + (budget + 1) * (gaps & hard[word] != 0)
                if missed > budget:
                    break
            if missed <= budget:
                return missed
    return budget + 1
