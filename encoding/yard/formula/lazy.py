"""Lazy constraints on tracks: the minutes at which a yard's limit has been written as clauses."""

from bisect import bisect_left

_REACH = 4


class LazyMinutes:
    """`minutes` only grows. Constraining only these is a relaxation, so its refutations hold."""

    def __init__(self) -> None:
        self.minutes: list[int] = []
        self._rounds = 0

    def extend(self, moments: list[int], load: list[tuple[int, int]], limit: int) -> None:
        """Add the moments around those at which a schedule's load is above the limit."""
        overflows = [bisect_left(moments, minute) for minute, count in load if count > limit]
        if overflows:
            # A forbidden overflow tends to move to the next minutes, so each round adds a wider span.
            self._rounds += 1
            reach = _REACH * self._rounds
            near = {minute for k in overflows for minute in moments[max(0, k - reach) : k + reach + 1]}
            self.minutes += sorted(near.difference(self.minutes))
