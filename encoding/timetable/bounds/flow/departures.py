"""What trains must do for the journeys of one window, in terms that need no memory of passengers."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from encoding.timetable.bounds.flow.graph import Move, Moves, Node
from encoding.timetable.bounds.flow.headings import Headings
from encoding.timetable.bounds.flow.stop_counts import Ways, stop_counts, with_passes
from encoding.timetable.demands import Demand
from encoding.timetable.question import Question
from encoding.timetable.tuning import TUNING
from railway.timetable.network import Segment
from railway.timetable.parameters import Parameters

_LEAST_MINUTES = 480


def priced_starts(question: Question, asked: Parameters, demand: Demand) -> list[int]:
    """The windows that the bound looks at. A long horizon adds little once it holds a few round trips."""
    minutes = max(_LEAST_MINUTES, 3 * question.quickest.longest(asked)[2], 8 * demand.window)
    return [start for start in demand.starts if start - demand.starts[0] < minutes * 5 // 4]


class Departure(NamedTuple):
    """In the window, trains must stop and then leave by these nodes, worth `needed` in all.

    Each unit that is lacking loses the journeys of so many `pairs`. The `witnesses` alone demand it all.
    With an `area` in place of nodes, a train must be in that area.
    """

    worth: Mapping[Node, int]
    needed: int
    pairs: int
    witnesses: Sequence[tuple[int, int]]
    area: frozenset[int] = frozenset()


@dataclass(eq=False)
class Wanted:
    """The departures that a demand needs, and the moves of the trains that could make them."""

    demand: Demand
    moves: list[Move]
    departures: list[Departure]


class Departures(Wanted):
    """With `every_pair`, each pair is in exactly one of the `departures`, so that their costs add up.

    Otherwise only the strongest departures are kept. By default, `headings` name the next dead end.
    """

    def __init__(
        self,
        question: Question,
        asked: Parameters,
        demand: Demand,
        every_pair: bool = False,
        headings: Headings | None = None,
    ) -> None:
        self.demand, self._quickest = demand, question.quickest
        network = self._network = question.network
        # A passenger who may change does not care where the first train is heading.
        moves = Moves(
            question, asked, headings or Headings(question.track, asked, None if asked.changes else 0)
        )
        ways = {
            (origin, goal): frozenset(
                node
                for segment in network.leaving[origin]
                for node in moves.on(segment)
                if moves.journeys(node)[goal] <= demand.duration
            )
            for origin, goal in demand.pairs
        }
        is_counted = asked.fast and asked.turnaround and not asked.changes and not demand.entry
        self.counts = stop_counts(moves, question.quickest.fast, ways, demand.duration) if is_counted else []
        self.moves = with_passes(moves, self.counts)
        self._counted: dict[Node, list[Node]] = {node: [node] for node in moves.into}
        for node in sorted({move.came for move in self.moves if move.came.passes}):
            self._counted[node._replace(passes=0)].append(node)
        self.departures = list(self._departures(ways, every_pair))

    def round_the_spurs(self) -> list[Departure]:
        """The same, but a station and its short dead ends are one area, if a departure into them will do.

        A train that comes back from there within a window would else serve that window twice. An area
        credits a train with 1, so it can stand only for a demand that one departure meets.
        """
        departures = []
        for departure in self.departures:
            ways = {node.segment for node in departure.worth}
            spurs = [spur for segment in ways if len(ways) > 1 and (spur := self._spur(segment))]
            area = frozenset(segment.start for segment in ways).union(*spurs)
            departures.append(
                departure._replace(worth={}, area=area) if spurs and departure.needed == 1 else departure
            )
        return departures

    def _spur(self, first: Segment) -> set[int]:
        """The stations beyond this segment, if they are a minority and a round trip fits in a window."""
        travel, stations, queue = self._quickest.slow, {first.start}, [first.end]
        longest = TUNING.windows_in_a_spur * self.demand.window
        while queue:
            if (station := queue.pop()) not in stations:
                round_trip = (
                    travel.minutes_from(first.start)[station] + travel.minutes_from(station)[first.start]
                )
                if round_trip >= longest or 2 * len(stations) >= len(self._network.stations):
                    return set()
                stations.add(station)
                queue += [segment.end for segment in self._network.leaving[station]]
        return stations

    def _with_any_passes(self, nodes: Iterable[Node]) -> Iterator[Node]:
        return (counted for node in nodes for counted in self._counted[node])

    def _departures(self, ways: Ways, every_pair: bool) -> Iterator[Departure]:
        ways = dict(ways)
        for origin, stations, previous, _ in self.counts:
            pairs_counted = [(origin, station) for station in sorted(stations)]
            reached = Counter(node for pair in pairs_counted for node in ways.pop(pair))
            worth = {
                counted: count - counted.passes * (node.segment in previous)
                for node, count in reached.items()
                for counted in self._counted[node]
            }
            yield Departure(worth, len(stations), 1, pairs_counted)
        yield from one_for_each(ways, every_pair, self._with_any_passes)


def one_for_each(
    ways: Ways, every_pair: bool = False, variants: Callable[[Iterable[Node]], Iterable[Node]] = iter
) -> Iterator[Departure]:
    """Of the sets of ways that some pair needs or, without `every_pair`, of the minimal ones."""
    pairs, witness = Counter(ways.values()), {nodes: pair for pair, nodes in ways.items()}
    for nodes, count in pairs.items():
        if every_pair or not any(other < nodes for other in pairs):
            yield Departure(dict.fromkeys(variants(nodes), 1), 1, count, [witness[nodes]])


def departures_with_turns(question: Question, asked: Parameters, demand: Demand) -> Departures | None:
    """With headings that name as many turns as fit. None if none do, or trains have no choice of turns."""
    if not asked.turnaround or asked.changes or len(question.network.turning_places) < 3:
        return None
    for turns in range(TUNING.turns_in_a_heading, 0, -1):
        if (headings := Headings(question.track, asked, turns)).are_known:
            return Departures(question, asked, demand, headings=headings)
    return None
