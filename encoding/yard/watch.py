"""The minutes at which a yard's tracks are counted. Most never see an overflow, and need no clause."""

from bisect import bisect_left

_REACH = 4


class Watch:
    """`minutes` only grows. A refutation that counts only there holds all the more for every minute."""

    def __init__(self) -> None:
        self.minutes: list[int] = []
        self._rounds = 0

    def widen(self, moments: list[int], load: list[tuple[int, int]], limit: int) -> None:
        """Add the moments around those at which a schedule's load is above the limit."""
        crowded = [bisect_left(moments, minute) for minute, count in load if count > limit]
        if crowded:
            # An overflow that is pushed aside comes back next door, so each round looks further around.
            self._rounds += 1
            reach = _REACH * self._rounds
            near = {minute for k in crowded for minute in moments[max(0, k - reach) : k + reach + 1]}
            self.minutes += sorted(near.difference(self.minutes))
