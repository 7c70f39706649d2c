"""The rules that an explanation chooses from, and what a cover makes of a set of them."""

from collections.abc import Iterable, Iterator, Sequence

from encoding.timetable.bounds.cover import can_cover
from encoding.timetable.bounds.proofs import Journeys
from encoding.timetable.bounds.walks import EffortMeter, Wanted, best_walks
from encoding.timetable.demands import closures, demands
from encoding.timetable.question import Question
from encoding.timetable.rules import Rulebook
from encoding.timetable.travel import Travel
from optimizer import Patience, Proof, Rule

JOURNEYS = ("service", "sliding-window", "frequency")

_MOST_RULES_LISTED = 30_000

# An explanation would rather do without the first of these than without the last.
_KINDS = (
    "delay-limit",
    "sliding-window",
    "single-track",
    "one-per-segment",
    "capacity",
    "service",
    "frequency",
    "fixed-train",
    "closure",
    "turn-back",
    "dwell",
    "running-time",
    "must-stop",
)


def motion_rules(question: Question) -> list[Rule]:
    network, book = question.network, Rulebook(question.network, question.base)
    stations = network.numbers
    return [
        *map(book.running_time, network.durations),
        *map(book.dwell, stations),
        *map(book.must_stop, stations),
    ]


def room_rules(question: Question) -> list[Rule]:
    network, book = question.network, Rulebook(question.network, question.base)
    return [
        *map(book.single_track, sorted(network.single_tracks)),
        *map(book.one_per_segment, network.durations),
        *map(book.capacity, network.numbers),
    ]


def rules_used(question: Question, proof: Proof) -> tuple[Rule, ...]:
    """By a refutation; none if they are too many to list."""
    network, asked, book = question.network, question.base, Rulebook(question.network, question.base)
    everything = [Journeys(demand, demand.starts) for demand in demands(network, asked)]
    used = [proof.evidence] if isinstance(proof.evidence, Journeys) else everything
    if sum(len(pairs or demand.pairs) * len(starts) for demand, starts, pairs in used) > _MOST_RULES_LISTED:
        return ()
    rules = [
        *(
            book.journey(d, *pair, start)
            for d, starts, pairs in used
            for start in starts
            for pair in pairs or d.pairs
        ),
        *map(book.closure, dict.fromkeys(closed.entry for closed in closures(network, asked))),
        *map(book.fixed_train, range(1, len(asked.rules.trains) + 1)),
        *(Rule(rule.kind, rule.text) for rule in asked.rules.constraints),
        *motion_rules(question),
        *map(book.turn_back, network.numbers if asked.turnaround else ()),
        *room_rules(question),
        *map(book.delay_limit, () if asked.delay_limit is None else network.durations),
    ]
    return tuple(rule for rule in rules if proof.rules is None or rule.kind in proof.rules)


def least_wanted_first(question: Question, rules: Iterable[Rule]) -> list[Rule]:
    """By kind; then early windows go before late ones, and short journeys before long ones."""

    def rank(rule: Rule) -> tuple[int, int, int]:
        if rule.kind not in JOURNEYS:
            return _KINDS.index(rule.kind if rule.subject else "closure"), 0, 0
        minutes = question.quickest.slow.minutes_from(int(rule["from"]))[int(rule["to"])]
        return _KINDS.index(rule.kind), int(rule["window"]), minutes

    return sorted(rules, key=rank)


def walks_can_serve(question: Question, rules: Sequence[Rule], patience: Patience) -> bool:
    """Whether unhindered trains, under the motion rules among these, make each demand's direct journeys."""
    fleet, meter = _fleet(question, rules), EffortMeter(patience)
    return all(can_cover(fleet, wanted, meter, only) for wanted, only in _in_fixed_windows(question, rules))


def most_by_one_train(question: Question, rules: Sequence[Rule], patience: Patience) -> int:
    """At most so many of the journeys among these rules can be one train's. Sliding ones all count."""
    most, meter = sum(rule.kind in JOURNEYS for rule in rules), EffortMeter(patience)
    for wanted, only in _in_fixed_windows(question, rules):
        journeys = sum(1 << number for number in only)
        types = [travel for travel, count in _fleet(question, rules) if count]
        walks = (walk for travel in types for walk in best_walks(travel, wanted, meter))
        most -= len(only) - max((walk & journeys).bit_count() for walk in walks)
    return most


def _in_fixed_windows(question: Question, rules: Sequence[Rule]) -> Iterator[tuple[Wanted, list[int]]]:
    """For each demand, what a cover is to serve, and the numbers that these rules' journeys have in it."""
    for demand in demands(question.network, question.base):
        subjects = (dict(rule.subject) for rule in rules if rule.kind in JOURNEYS)
        journeys = [
            (int(each["window"]), (int(each["from"]), int(each["to"])))
            for each in subjects
            if each.get("entry", 0) == demand.entry and each["window"] in demand.fixed
        ]
        if journeys:
            first, last, pairs = min(journeys)[0], max(journeys)[0], sorted({pair for _, pair in journeys})
            windows = (last - first) // demand.window + 1
            only = [(start - first) // demand.window * len(pairs) + pairs.index(p) for start, p in journeys]
            yield Wanted(pairs, demand.window, demand.duration, demand.stop - 1 - first, windows), only


def _fleet(question: Question, rules: Sequence[Rule]) -> list[tuple[Travel, int]]:
    asked = question.base
    return [(_travel(question, rules, False), asked.slow), (_travel(question, rules, True), asked.fast)]


def _travel(question: Question, rules: Sequence[Rule], fast: bool) -> Travel:
    """A train under these rules alone. Without its rule, a stay takes one minute."""
    network, wait = question.network, max(1, question.base.time_wait)
    held = {(rule.kind, *(value for _, value in rule.subject)) for rule in rules}
    running = {s: minutes if ("running-time", *s) in held else 1 for s, minutes in network.durations.items()}
    stop = {number: wait if ("dwell", number) in held else 1 for number in network.numbers}
    crossing = {
        s.number: stop[s.number] if ("must-stop", s.number) in held and (s.big or not fast) else 0
        for s in network.stations
    }
    return Travel(network, running, stop, crossing)
