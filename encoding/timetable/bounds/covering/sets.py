"""Finding supersets quickly: an inverted index has, for each block of 64 sets, a word for each element."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled import compiled, compiled_part, lowest_bit, popcount

Ints: TypeAlias = NDArray[np.int64]


@compiled_part
def list_elements(members: Ints, elements: Ints) -> int:
    """Write them into `elements`, those of the last word first. Returns how many there are."""
    count = 0
    for word in range(len(members) - 1, -1, -1):
        bits = members[word]
        while bits:
            elements[count] = 64 * word + lowest_bit(bits)
            bits, count = bits & bits - 1, count + 1
    return count


@compiled_part
def supersets(block: Ints, among: int, elements: Ints, count: int) -> int:
    """Those of the sets `among` a block that hold all the elements, as bits."""
    for rank in range(count):
        among &= block[elements[rank]]
        if not among:
            break
    return among


@compiled
def maximal(sets: Ints, wanted: Ints) -> Ints:
    """The sets, cut down to the wanted elements, that no other contains. The largest come first."""
    total, words = sets.shape
    starts = np.zeros(64 * words + 2, np.int64)
    sizes, order = np.zeros(total, np.int64), np.zeros(total, np.int64)
    for number in range(total):
        for word in range(words):
            sizes[number] += popcount(sets[number, word] & wanted[word])
        starts[64 * words - sizes[number] + 1] += 1
    for size in range(1, len(starts)):
        starts[size] += starts[size - 1]
    for number in range(total):
        order[starts[64 * words - sizes[number]]] = number
        starts[64 * words - sizes[number]] += 1

    kept, elements = np.zeros((total, words), np.int64), np.zeros(64 * words, np.int64)
    index, count = np.zeros((total // 64 + 1, 64 * words), np.int64), 0
    for position in range(total):
        number = order[position]
        for word in range(words):
            kept[count, word] = sets[number, word] & wanted[word]
        size, block = list_elements(kept[count], elements), 0
        while 64 * block < count and not supersets(index[block], -1, elements, size):
            block += 1
        if 64 * block >= count:
            for rank in range(size):
                index[count >> 6, elements[rank]] |= 1 << (count & 63)
            count += 1
    return kept[:count]
