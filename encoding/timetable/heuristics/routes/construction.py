"""A greedy set cover of the pairs by closed walks, from the longest journeys down."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations, pairwise
from operator import or_
from random import Random

from encoding.timetable.demands import Demand, demands
from encoding.timetable.heuristics.plan import PASS, Step, Walk, lap_minutes
from encoding.timetable.heuristics.routes.rides import pair_bit, pairs_served
from encoding.timetable.question import Question
from encoding.timetable.travel import NEVER
from optimizer import spend
from railway.timetable.network import Segment
from railway.timetable.parameters import Parameters

_DETOURS = 5


def through(question: Question, stations: Sequence[int], express: bool = False) -> Walk | None:
    """The quickest closed walk that stops at these. Where it may not turn, it runs on to where it may."""
    track, travel = question.track, question.quickest.travel(express)
    hops: list[tuple[int, int]] = []
    for origin, goal in pairwise([*stations, stations[0]]):
        if travel.minutes_from(origin)[goal] == NEVER:
            return None
        for start, end in pairwise(travel.path(origin, goal)):
            passes = end != goal and not travel.crossing[end]
            hops.append((track.number[Segment(start, end)], PASS if passes else 0))
    steps: list[Step] = []
    for (segment, wait), (following, _) in pairwise([*hops, *hops[:1]]):
        if (way := [] if following in track.onward[segment] else track.between(segment, following)) is None:
            return None
        steps += [(segment, 0, wait), *((each, 0, 0) for each in way)]
    return Walk(steps, 1, express) if steps else None


class Construction:
    """With `noise` above 0, the greedy choices are partly left to chance."""

    def __init__(self, question: Question, asked: Parameters, random: Random, noise: float = 0) -> None:
        self._question, self._asked, self._random, self._noise = question, asked, random, noise
        self._track, self._quickest, network = question.track, question.quickest, question.network
        self._demands = demands(network, asked)
        is_tree = len(network.durations) == 2 * len(network.stations) - 2
        # On a tree, the greedy score overrates round trips by a third station.
        self._detours = 0 if is_tree and random.random() >= noise else _DETOURS

    def walks(self, period: int) -> list[Walk]:
        """It stops once they take all the minutes that the fleet has in a period."""
        walks: list[Walk] = []
        for demand in sorted(self._demands, key=lambda demand: demand.duration):
            self._cover(demand, walks, self._asked.trains * period)
        # Later walks may between them serve all that an earlier one does.
        served = [[self._served(demand, walk) for demand in self._demands] for walk in walks]
        for index in reversed(range(len(walks))):
            if _union(served[:index] + served[index + 1 :]) == _union(served):
                del walks[index], served[index]
        return walks

    def _cover(self, demand: Demand, walks: list[Walk], most_minutes: int) -> None:
        """Give the longest journey not yet served the walk that serves most for its minutes; repeat."""
        track, slow = self._track, self._quickest.slow
        missing = self._wanted(demand) & ~reduce(or_, (self._served(demand, walk) for walk in walks), 0)
        spend(len(demand.stations) ** 2)
        for pair in sorted(demand.pairs, key=lambda pair: -self._noisy(slow.minutes_from(pair[0])[pair[1]])):
            if not missing:
                return
            if missing & pair_bit(track, *pair):
                if sum(lap_minutes(track, walk.steps) for walk in walks) >= most_minutes:
                    return
                options = [
                    (missing & self._served(demand, w), w) for w in self._options(demand, pair, missing) if w
                ]
                merits = [
                    self._noisy(gained.bit_count() / lap_minutes(track, w.steps)) for gained, w in options
                ]
                if any(merits):
                    gained, walk = options[merits.index(max(merits))]
                    walks.append(walk)
                    missing &= ~gained

    def _wanted(self, demand: Demand) -> int:
        goals = sum(1 << station for station in demand.stations)
        return sum((goals ^ 1 << origin) * pair_bit(self._track, origin, 0) for origin in demand.stations)

    def _served(self, demand: Demand, walk: Walk) -> int:
        steps = [*walk.steps, *walk.steps]
        return self._wanted(demand) & pairs_served(self._track, steps, demand.duration, len(walk.steps))

    def _noisy(self, merit: float) -> float:
        return merit * (1 + self._noise * self._random.random())

    def _options(self, demand: Demand, pair: tuple[int, int], missing: int) -> Iterator[Walk | None]:
        """A shuttle between the two, one that runs on to the line's ends, and rounds by a third place."""
        question, (origin, goal) = self._question, pair
        if self._asked.fast and demand.duration < self._quickest.slow.minutes_from(origin)[goal] < NEVER:
            out, back = (self._express_calls(*ends, demand.duration, missing) for ends in (pair, pair[::-1]))
            yield through(question, out + back, express=True)
            return
        far_end = self._beyond(origin, goal)
        yield through(question, pair)
        yield through(question, [self._beyond(far_end, origin), far_end])
        for third in self._random.choices(question.network.numbers, k=self._detours):
            yield through(question, [origin, goal, third])

    def _beyond(self, origin: int, station: int) -> int:
        """The farthest station to which a quickest journey from the origin leads through this one."""
        direct, onward = (self._quickest.slow.minutes_from(each) for each in (origin, station))
        leaves = direct[station] + self._track.dwell - 1
        behind = [end for end in self._question.network.numbers if leaves + onward[end] == direct[end]]
        return max(behind, key=lambda end: self._noisy(direct[end]), default=station)

    def _express_calls(self, origin: int, goal: int, duration: int, missing: int) -> list[int]:
        """It stops, as far as the duration allows, where journeys on a stopping train take too long."""
        slow, fast = self._quickest.slow, self._quickest.fast
        path = fast.path(origin, goal)
        spare_stops = max(0, duration - fast.minutes_from(origin)[goal]) // self._track.dwell
        too_slow = [
            (a, b)
            for a, b in combinations(path, 2)
            if slow.minutes_from(a)[b] > duration and missing & pair_bit(self._track, a, b)
        ]
        uses = {s: sum(s in pair for pair in too_slow) for s in path[1:-1] if not fast.crossing[s]}
        stops = sorted((station for station in uses if uses[station]), key=lambda station: -uses[station])
        return [station for station in path[:-1] if station == origin or station in stops[:spare_stops]]


def _union(served: Sequence[Sequence[int]]) -> list[int]:
    """For each demand, the pairs that some walk serves."""
    return [reduce(or_, each) for each in zip(*served, strict=True)]
