"""A conflict in a planner's words: a few sentences, however many rules it has."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise

from railway.timetable.network import Network, Place, Segment
from railway.timetable.parameters import Parameters
from railway.timetable.stretches import stretches
from railway.words import counted, listed, ranges, some_of, spans
from reports.explanation import NamedRule
from reports.timetable.text import fleet_text

MOST_CHARACTERS = 699


def summarize(
    network: Network, parameters: Parameters, lead: Sequence[str], conflict: Sequence[NamedRule]
) -> list[str]:
    """The reason, then the rules by kind. Lists grow shorter until it all fits; at worst, sentences go."""
    for shown in (8, 5, 3, 2, 1):
        sentences = [*lead, *_Wording(network, parameters, conflict, shown).sentences()]
        if len(" ".join(sentences)) <= MOST_CHARACTERS:
            break
    while len(sentences) > 1 and len(" ".join(sentences)) > MOST_CHARACTERS:
        sentences.pop()
    return sentences


def _in_order(place: Place) -> tuple[int, ...]:
    return (place,) if isinstance(place, int) else place


class _Wording:
    """No list names more than `shown` things."""

    def __init__(
        self, network: Network, asked: Parameters, conflict: Sequence[NamedRule], shown: int
    ) -> None:
        self._network, self._asked, self._shown = network, asked, shown
        self._journeys: set[tuple[int, Segment]] = set()
        self._stations: dict[str, set[int]] = {}
        self._segments: dict[str, set[Segment]] = {}
        for rule in conflict:
            subject = {key: value for key, value in rule.document().items() if isinstance(value, int)}
            if "station" in subject:
                self._stations.setdefault(rule.kind, set()).add(subject["station"])
            elif "window" in subject:
                self._journeys.add((subject["window"], Segment(subject["from"], subject["to"])))
            else:
                self._segments.setdefault(rule.kind, set()).add(Segment(subject["from"], subject["to"]))

    def sentences(self) -> Iterator[str]:
        if self._journeys:
            yield self._service()
        yield from self._room()
        yield from self._motion()
        if delayed := self._segments.get("delay-limit"):
            yield f"A train must not take over {self._asked.delay_limit} % longer on {self._names(delayed)}."

    def _names(self, places: Iterable[Place]) -> str:
        return some_of([self._network.label(place) for place in sorted(places, key=_in_order)], self._shown)

    def _service(self) -> str:
        asked, label, count = self._asked, self._network.label, len(self._network.stations)
        starts, pairs = sorted({s for s, _ in self._journeys}), sorted({pair for _, pair in self._journeys})
        by_origin = [
            (origin, [pair.end for pair in group]) for origin, group in groupby(pairs, lambda p: p.start)
        ]
        if len(pairs) == count * (count - 1) > 2:
            what = "journeys between every two stations"
        elif len(pairs) <= 2 * self._shown:
            ways = "; ".join(
                f"from {label(origin)} to {listed(map(label, ends))}" for origin, ends in by_origin
            )
            what = f"{'a journey' if len(self._journeys) == 1 else 'journeys'} {ways}"
        else:
            what = f"{len(self._journeys):,} journeys from {self._names({origin for origin, _ in by_origin})}"
        last = starts[-1] + asked.window - 1
        when = f"minutes {starts[0]}–{last}"
        if 1 < len(list(spans(starts))) <= self._shown:
            when = f"the windows that open at minute {ranges(spans(starts))}"
        elif len(starts) > 1:
            when = f"{len(starts)} windows within {when}"
        deadline = f" and by minute {asked.time_slot - 1}" if last + asked.duration >= asked.time_slot else ""
        return (
            f"In {when}, {fleet_text(asked.slow, asked.fast)} must start {what}, "
            f"arriving within {counted(asked.duration, 'minute')}{deadline}."
        )

    def _room(self) -> Iterator[str]:
        network = self._network
        if single := self._segments.get("single-track"):
            ends = [f"{network.label(run[0])} and {network.label(run[-1])}" for run in stretches(single)]
            yield f"Trains must not meet on the single track between {some_of(ends, self._shown)}."
        held = sorted(self._stations.get("capacity", ()), key=lambda number: network.station(number).capacity)
        for capacity, numbers in groupby(held, lambda number: network.station(number).capacity):
            names = set(numbers)
            each = "each " * (len(names) > 1)
            yield f"{self._names(names)} must {each}hold at most {counted(capacity, 'train')}."
        if shared := self._segments.get("one-per-segment"):
            yield f"Trains must take {self._names(shared)} one at a time."

    def _motion(self) -> Iterator[str]:
        network, asked = self._network, self._asked
        stops = self._stations.get("must-stop", set()) | self._stations.get("dwell", set())
        runs = list(self._stretches())
        if runs:
            shown = "; ".join(text for text, _ in runs[: self._shown])
            more = f"; and so on, for {len(runs)} stretches" * (len(runs) > self._shown)
            who = "a fast train" if asked.slow and asked.fast else "a run"
            yield f"With its stops, {who} must take at least: {shown}{more}."
        if stops := stops.difference(*(inside for _, inside in runs)):
            is_forced = stops <= self._stations.get("must-stop", set())
            who = "Every train" if all(network.station(number).big for number in stops) else "A slow train"
            minutes = counted(max(1, asked.time_wait), "minute")
            if is_forced:
                yield f"{who} must stop in {self._names(stops)}, for at least {minutes}."
            else:
                yield f"A stop in {self._names(stops)} must last at least {minutes}."
        turns = self._stations.get("turn-back", set())
        if slow := turns & network.turning_places:
            minutes = counted(asked.turnaround or 0, "minute")
            yield f"A train must stop for {minutes} to turn in {self._names(slow)}."
        if barred := turns - network.turning_places:
            yield (
                f"It must not turn in {self._names(barred)}."
                if slow
                else f"A train must not turn in {self._names(barred)}."
            )

    def _stretches(self) -> Iterator[tuple[str, set[int]]]:
        """Each stretch of the map from its first to its last running time in the conflict, with its stops.

        The conflict leaves out the running times that it can do without; a planner would not.
        """
        network, timed = self._network, self._segments.get("running-time", set())
        pairs = {pair for _, pair in self._journeys}
        for line in stretches(network.durations):
            used = [i for i, hop in enumerate(pairwise(line)) if hop in timed or hop[::-1] in timed]
            if not used:
                continue
            named = [i for i, station in enumerate(line) if any(station in pair for pair in pairs)]
            run = line[min([used[0], *named]) : max([used[-1] + 1, *named]) + 1]
            ways = [way for way in (run, run[::-1]) if timed.intersection(pairwise(way))]
            minutes = [self._minutes(way) for way in ways]
            first, last = network.label(ways[0][0]), network.label(ways[0][-1])
            where = f"round the ring from {first}" if run[0] == run[-1] else f"from {first} to {last}"
            back = (
                ""
                if len(ways) == 1
                else " each way"
                if minutes[0] == minutes[1]
                else f", and {minutes[1]} back"
            )
            yield (
                f"{where}, {counted(minutes[0], 'minute')}{back}",
                set(run[1:-1] if self._asked.time_wait > 1 else run),
            )

    def _minutes(self, stations: Sequence[int]) -> int:
        """For the fastest train that there is."""
        network, asked = self._network, self._asked
        stops = sum(network.station(number).big or not asked.fast for number in stations[1:-1])
        running = sum(network.durations.get(Segment(*hop), 0) for hop in pairwise(stations))
        return running + stops * max(1, asked.time_wait)
