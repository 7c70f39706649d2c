"""A timetable's refuted values: by counting, by prices, or by DRAT on the exact formula for some minutes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from encoding.timetable.demands import demands
from encoding.timetable.formula.encode import encode, estimated_clauses
from encoding.timetable.implication import demands_at_least
from encoding.timetable.travel import Quickest
from optimizer.sat.formula import Formula
from railway.certified import Certified
from railway.timetable.network import Network
from railway.timetable.parameters import MAX_MINUTES, MAX_TRAINS, Parameters
from verifier.steps import Rejected, Step, Verifier, whole, wholes
from verifier.walks import Walks

MAX_CLAUSES = 5_000_000
MAX_CELLS = 10_000_000
"""Ways times priced minutes."""

VARIED = ("slow", "fast", "time_window", "travel_duration")


@dataclass(frozen=True)
class NoTimetable:
    """For these parameters or, with `earnings`, for each fleet that falls short of them.

    Those are the sum of the prices, and the most that a slow and a fast train earn.
    """

    asked: Parameters
    earnings: tuple[int, int, int] | None = None

    def covers(self, other: Parameters) -> bool:
        if self.earnings is None:
            return demands_at_least(other, self.asked)
        total, slow, fast = self.earnings
        falls_short = other.slow * slow + other.fast * fast < total and (
            self.asked.fast > 0 or not other.fast
        )
        return falls_short and demands_at_least(other, replace(self.asked, slow=other.slow, fast=other.fast))


class TimetableVerifier(Verifier[NoTimetable]):
    """The document claims that `quantity`, if any, has no timetable below `bound`.

    With no bound it claims none at all. If `is_optimal`, also none with as many trains and fewer fast ones.
    """

    def __init__(
        self,
        network: Network,
        asked: Parameters,
        quantity: str | None,
        bound: int | None,
        is_optimal: bool = False,
        max_fast: int | None = None,
    ) -> None:
        self.network, self._asked, self._quantity = network, asked, quantity
        self._bound, self._is_optimal = bound, is_optimal
        self._max_fast = MAX_TRAINS if max_fast is None else max_fast
        self._quickest = Quickest(network, asked.time_wait)

    def claimed(self) -> Iterator[tuple[int, Parameters]]:
        """All that the verdict rules out, from the least value up."""
        asked = self._asked
        for value, each in self._candidates():
            if self._bound is None or value < self._bound:
                yield value, each
            elif self._is_optimal and self._quantity == "trains" and value == self._bound:
                yield from [(value, each)] if each.fast < asked.fast else []
            else:
                return

    def _candidates(self) -> Iterator[tuple[int, Parameters]]:
        asked = self._asked
        if self._quantity == "trains":
            for size in range(1, min(self.network.room, MAX_TRAINS) + 1):
                for fast in range(min(size, self._max_fast) + 1):
                    yield size, replace(asked, slow=size - fast, fast=fast)
        elif self._quantity is None:
            yield 0, asked
        else:
            for value in range(1, asked.time_slot):
                window, duration = (
                    (value, asked.travel_duration)
                    if self._quantity == "window"
                    else (asked.time_window, value)
                )
                if (each := replace(asked, time_window=window, travel_duration=duration)).has_a_window:
                    yield value, each

    def is_refuted(self, asked: Parameters, facts: Sequence[NoTimetable]) -> bool:
        # Where no station is small, a fast train is a slow one.
        if asked.fast and all(station.big for station in self.network.stations):
            alike = replace(asked, slow=asked.trains, fast=0)
            if any(fact.covers(alike) for fact in facts):
                return True
        return any(fact.covers(asked) for fact in facts) or self._fails_to_count(asked)

    def _fails_to_count(self, asked: Parameters) -> bool:
        """No train, no room, or a journey that outlasts its duration or the horizon."""
        return not 0 < asked.trains <= self.network.room or any(
            self._quickest.longest(asked, demand.stations)[2]
            > min(demand.duration, demand.stop - 1 - demand.fixed[-1])
            for demand in demands(self.network, asked)
        )

    def conclusion(self, facts: Sequence[NoTimetable]) -> Certified:
        for value, asked in self.claimed():
            if not self.is_refuted(asked, facts):
                return Certified(value if self._quantity else None, is_whole=False)
        return Certified(
            self._bound if self._quantity else None, is_whole=True, has_no_plan=self._bound is None
        )

    def fact(self, step: Step) -> NoTimetable:
        slow, fast = (step.whole(key, 0, MAX_TRAINS) for key in VARIED[:2])
        window, duration = (step.whole(key, 1, MAX_MINUTES) for key in VARIED[2:])
        asked = replace(self._asked, slow=slow, fast=fast, time_window=window, travel_duration=duration)
        if not (asked.has_a_window and asked.trains):
            raise Rejected("its parameters leave no window or no train")
        if step.data["by"] == "prices":
            return self._priced(asked, step)
        first = step.whole("first", 0, asked.time_slot - 1)
        step.require_refuted(
            self.formula(asked, range(first, step.whole("stop", first + 1, asked.time_slot)))
        )
        return NoTimetable(asked)

    def formula(self, asked: Parameters, minutes: range) -> Formula:
        """A stay that either end of the minutes cuts may be short, so any timetable's part satisfies it."""
        if estimated_clauses(self.network, asked, len(minutes)) > MAX_CLAUSES:
            raise Rejected(f"its formula would pass the limit of {MAX_CLAUSES:,} clauses")
        return encode(self.network, asked, Formula(), minutes).formula

    def _priced(self, asked: Parameters, step: Step) -> NoTimetable:
        entry = step.whole("entry")
        if (demand := next((d for d in demands(self.network, asked) if d.entry == entry), None)) is None:
            raise Rejected(f"there is no service {entry}")
        pairs, starts = set(demand.pairs), set(demand.starts)
        prices: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        for row in step.rows("prices", 4):
            origin, destination, start = wholes(row[:3], "a station or a minute")
            if (origin, destination) not in pairs or start not in starts:
                raise Rejected(f"no rule demands a journey from {origin} to {destination} at minute {start}")
            prices[origin, destination][start] = whole(row[3], "a price", 0)
        walks, opens = Walks(self.network, asked, demand), [s for each in prices.values() for s in each]
        if not opens or len(walks.moves) * (max(opens) - min(opens) + demand.window) > MAX_CELLS:
            raise Rejected(
                f"it has no price, or its longest path would pass the limit of {MAX_CELLS:,} cells"
            )
        total = sum(sum(by_start.values()) for by_start in prices.values())
        fast = walks.most_earned(prices, fast=True) if asked.fast else 0
        if not (fact := NoTimetable(asked, (total, walks.most_earned(prices, fast=False), fast))).covers(
            asked
        ):
            raise Rejected("the trains can earn all its prices")
        return fact
