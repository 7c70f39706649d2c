"""A forward checker for DRAT proofs whose steps all follow by reverse unit propagation (RUP).

A clause follows if making all its literals false leads to a conflict. A proof ends when the clauses conflict
with no assumption. A deletion only saves time: whichever clause it removes, what follows later is still true.
Variable v is the code 2v, and its negation 2v + 1.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled import compiled, compiled_part

Codes: TypeAlias = NDArray[np.int32]

END, DELETE, NONE = 0, 1, -1
_NEXT, _BLOCKER = range(2)


class _State(NamedTuple):
    """Clause c is `store[start[c] : start[c + 1]]`. Its first two literals have the watches 2c and 2c + 1.

    The watches on a literal are a linked list from `first`. The true literals follow their count in `trail`.
    """

    store: Codes
    start: Codes
    is_deleted: NDArray[np.bool_]
    watches: Codes
    first: Codes
    value: NDArray[np.int8]
    trail: Codes


def first_flaw(variables: int, formula: bytes, proof: bytes) -> str | None:
    """Why the proof does not refute the formula, if it does not. Both are clauses as DIMACS writes them."""
    given, _ = _parse(np.frombuffer(formula, np.uint8), variables)
    steps, bad_line = _parse(np.frombuffer(proof, np.uint8), variables)
    if bad_line:
        return f"line {bad_line:,} is no clause of the formula's variables"
    failed = _first_failure(variables, np.concatenate((given, steps)), len(given))
    if failed == NONE:
        return None
    return f"step {failed:,} does not follow by unit propagation" if failed else "it ends before a conflict"


@compiled
def _parse(text: NDArray[np.uint8], variables: int) -> tuple[Codes, int]:
    """The codes, and the first line that is wrong or else 0."""
    codes, count, line = np.empty(len(text) + 1, np.int32), 0, 1
    number, sign, begins = NONE, 0, True
    for byte in text:
        if ord("0") <= byte <= ord("9") and number <= variables:
            number = max(0, number) * 10 + byte - ord("0")
        elif byte == ord("-") and number == NONE and not sign:
            sign = 1
        elif byte == ord("d") and begins and number == NONE and not sign:
            codes[count], count, begins = DELETE, count + 1, False
        elif byte > ord(" ") or number > variables or (sign and number <= 0):
            return codes[:count], line
        elif number != NONE:
            codes[count], count, begins = 2 * number + sign, count + 1, number == 0
            number, sign = NONE, 0
        line += byte == ord("\n")
    return codes[:count], 0


@compiled
def _first_failure(variables: int, codes: Codes, given: int) -> int:
    """`NONE` for a refutation, the number of a step that fails, or 0. The first so many codes are `given`."""
    clauses, literals = np.sum(codes == END) + 1, 2 * variables + 2
    state = _State(
        np.empty(len(codes), np.int32),
        np.zeros(clauses + 1, np.int32),
        np.zeros(clauses, np.bool_),
        np.empty((2 * clauses, 2), np.int32),
        np.full(literals, NONE, np.int32),
        np.zeros(literals, np.int8),
        np.zeros(variables + 2, np.int32),
    )
    keys, last_seen = np.random.randint(0, 2**40, literals), np.full(literals, NONE)
    latest, earlier = {-1: NONE}, np.empty(clauses, np.int64)
    begin = stored = step = 0
    for position in np.nonzero(codes == END)[0]:
        end = int(position)
        is_deletion = codes[begin] == DELETE
        clause, begin, key = codes[begin + is_deletion : end], end + 1, 0
        step += end >= given
        size = state.start[stored]
        is_satisfied = False
        for code in clause:
            if last_seen[code] != end:
                last_seen[code], key = end, key + keys[code]
                is_satisfied |= state.value[code] > 0
                if not state.value[code]:
                    state.store[size], size = code, size + 1
        if is_deletion:
            if key in latest and latest[key] != NONE:
                state.is_deleted[latest[key]], latest[key] = True, earlier[latest[key]]
        elif not is_satisfied:
            open_ = state.store[state.start[stored] : size]
            if step and not _conflicts_without(state, open_):
                return step
            if len(open_) > 1:
                _watch(state, stored, open_[0], open_[1])
                earlier[stored] = latest[key] if key in latest else NONE  # noqa: SIM401
                latest[key], state.start[stored + 1], stored = stored, size, stored + 1
            elif not len(open_) or _conflicts_with(state, open_[0]):
                return NONE
    return 0


@compiled_part
def _watch(state: _State, clause: int, one: int, other: int) -> None:
    for watch, literal, blocker in ((2 * clause, one, other), (2 * clause + 1, other, one)):
        state.watches[watch, _NEXT], state.watches[watch, _BLOCKER] = state.first[literal], blocker
        state.first[literal] = watch


@compiled_part
def _conflicts_without(state: _State, clause: Codes) -> bool:
    """With each of its literals false. That is then taken back."""
    kept, is_conflict = state.trail[0], False
    for literal in clause:
        if not is_conflict and state.value[literal] >= 0:
            is_conflict = state.value[literal] > 0 or _conflicts_with(state, literal ^ 1)
    for literal in state.trail[kept + 1 : state.trail[0] + 1]:
        state.value[literal] = state.value[literal ^ 1] = 0
    state.trail[0] = kept
    return is_conflict


@compiled_part
def _conflicts_with(state: _State, literal: int) -> bool:
    """Make an open literal true, and propagate."""
    store, start, is_deleted, watches, first, value, trail = state
    done = trail[0]
    trail[0], trail[done + 1], value[literal], value[literal ^ 1] = done + 1, literal, 1, -1
    while done < trail[0]:
        done += 1
        false, before = trail[done] ^ 1, NONE
        watch = first[false]
        while watch != NONE:
            following, stays = watches[watch, _NEXT], True
            if value[watches[watch, _BLOCKER]] <= 0:
                clause, side = watch >> 1, watch & 1
                other = watches[watch, _BLOCKER] = store[start[clause] + 1 - side]
                stays = not is_deleted[clause]
                if stays and value[other] <= 0:
                    spare = start[clause] + 2
                    while spare < start[clause + 1] and value[store[spare]] < 0:
                        spare += 1
                    if spare < start[clause + 1]:
                        moved, stays = store[spare], False
                        store[start[clause] + side], store[spare] = moved, false
                        watches[watch, _NEXT], first[moved] = first[moved], watch
                    elif value[other] < 0:
                        return True
                    else:
                        trail[0] += 1
                        trail[trail[0]], value[other], value[other ^ 1] = other, 1, -1
            if stays:
                before = watch
            elif before == NONE:
                first[false] = following
            else:
                watches[before, _NEXT] = following
            watch = following
    return False
