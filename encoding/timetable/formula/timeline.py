"""Which minutes a formula has variables for, and which of them share theirs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from encoding.timetable.demands import demands
from encoding.timetable.rules import longest_stay
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters


@dataclass(frozen=True)
class Timeline:
    """The minutes `first` … `stop` − 1. Both ends cut a stay short, as the horizon's do."""

    trains_can_swap: ClassVar[bool] = True

    first: int
    stop: int

    def source(self, train: int, minute: int) -> tuple[int, int]:
        """The train and minute whose variables these use."""
        return train, minute

    def anchors(self, reach: int = 0) -> Sequence[int]:
        """Where to state a rule about the minutes t … t + `reach`, to have it hold everywhere."""
        return range(self.first, self.stop)

    def anchor(self, minute: int, reach: int) -> int:
        """The anchor at which the fleet as a whole does the same for the next `reach` minutes."""
        return minute


@dataclass(frozen=True)
class Continuing(Timeline):
    """A part of a timetable whose other minutes are given, so that each train is a particular one."""

    trains_can_swap = False


@dataclass(frozen=True)
class Repeating(Timeline):
    """Until `tail`, each train does what its `successor` did one `period` earlier. Then they are free."""

    trains_can_swap = False

    period: int
    successor: tuple[int, ...]
    tail: int

    def source(self, train: int, minute: int) -> tuple[int, int]:
        if minute >= self.tail:
            return train, minute
        laps, minute = divmod(minute, self.period)
        for _ in range(laps):
            train = self.successor[train]
        return train, minute

    def anchors(self, reach: int = 0) -> Sequence[int]:
        # With no tail, the first period speaks for the last too, which the horizon only cuts short.
        late = self.tail - reach if self.tail < self.stop else self.stop
        return [*range(min(self.period, self.stop)), *range(max(self.period, late), self.stop)]

    def anchor(self, minute: int, reach: int) -> int:
        return minute % self.period if minute + reach < self.tail else minute


def memory(network: Network, asked: Parameters) -> int:
    """For how many minutes what happens at one minute can still matter."""
    stays = list(network.durations.values())
    if asked.delay_limit is not None:
        stays += [longest_stay(minutes, asked.delay_limit) for minutes in stays]
    journeys = (demand.window + demand.duration for demand in demands(network, asked))
    return 1 + max(*journeys, asked.time_wait, asked.turnaround or 0, *stays)
