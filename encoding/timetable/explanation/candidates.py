"""The rules that an explanation chooses from, and what a cover makes of a set of them."""

from collections.abc import Iterable, Sequence
from itertools import permutations

from encoding.timetable.bounds.cover import can_cover
from encoding.timetable.bounds.proofs import Journeys
from encoding.timetable.bounds.walks import Demand, EffortMeter, best_walks
from encoding.timetable.question import Question
from encoding.timetable.rules import Rulebook
from encoding.timetable.travel import Travel
from encoding.timetable.windows import all_starts
from optimizer import Patience, Proof, Rule

_MOST_RULES_LISTED = 30_000

# An explanation would rather do without the first of these than without the last.
_KINDS = (
    "delay-limit",
    "sliding-window",
    "single-track",
    "one-per-segment",
    "capacity",
    "service",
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
    journeys = proof.evidence if isinstance(proof.evidence, Journeys) else Journeys(all_starts(question.base))
    pairs = len(question.network.stations) ** 2 if journeys.pairs is None else len(journeys.pairs)
    if pairs * len(journeys.starts) > _MOST_RULES_LISTED:
        return ()
    return tuple(r for r in all_rules(question, journeys) if proof.rules is None or r.kind in proof.rules)


def all_rules(question: Question, journeys: Journeys | None = None) -> list[Rule]:
    """Of the rules on service, only those for the `journeys`, if they are given."""
    network, asked, book = question.network, question.base, Rulebook(question.network, question.base)
    starts, pairs = journeys or Journeys(all_starts(asked))
    pairs = list(permutations(network.numbers, 2)) if pairs is None else pairs
    service = [book.service(*pair, start) for start in starts for pair in pairs]
    delays = map(book.delay_limit, () if asked.delay_limit is None else network.durations)
    turns = map(book.turn_back, network.numbers if asked.turnaround else ())
    return [*service, *motion_rules(question), *turns, *room_rules(question), *delays]


def least_wanted_first(question: Question, rules: Iterable[Rule]) -> list[Rule]:
    """By kind; then early windows go before late ones, and short journeys before long ones."""

    def rank(rule: Rule) -> tuple[int, int, int]:
        if rule.kind not in ("service", "sliding-window"):
            return _KINDS.index(rule.kind), 0, 0
        minutes = question.quickest.slow.minutes_from(int(rule["from"]))[int(rule["to"])]
        return _KINDS.index(rule.kind), int(rule["window"]), minutes

    return sorted(rules, key=rank)


def walks_can_serve(question: Question, rules: Sequence[Rule], patience: Patience) -> bool:
    """Whether unhindered trains, under the motion rules among these, make the direct journeys among them."""
    if not any(rule.kind == "service" for rule in rules):
        return True
    demand, wanted = _demand(question, rules)
    return can_cover(_fleet(question, rules), demand, EffortMeter(patience), wanted)


def most_by_one_train(question: Question, rules: Sequence[Rule], patience: Patience) -> int:
    """At most so many of the journeys among these rules can be one train's. Sliding ones all count."""
    sliding = sum(rule.kind == "sliding-window" for rule in rules)
    if not any(rule.kind == "service" for rule in rules):
        return sliding
    (demand, wanted), meter = _demand(question, rules), EffortMeter(patience)
    journeys = sum(1 << number for number in wanted)
    walks = (
        walk
        for travel, count in _fleet(question, rules)
        if count
        for walk in best_walks(travel, demand, meter)
    )
    return sliding + max((walk & journeys).bit_count() for walk in walks)


def _demand(question: Question, rules: Sequence[Rule]) -> tuple[Demand, list[int]]:
    """One that holds the `service` rules, and their numbers in it."""
    asked = question.base
    journeys = [(int(r["window"]), (int(r["from"]), int(r["to"]))) for r in rules if r.kind == "service"]
    first, last = min(journeys)[0], max(journeys)[0]
    pairs = sorted({pair for _, pair in journeys})
    windows = (last - first) // asked.window + 1
    demand = Demand(pairs, asked.window, asked.duration, asked.time_slot - 1 - first, windows)
    return demand, [
        (start - first) // asked.window * len(pairs) + pairs.index(pair) for start, pair in journeys
    ]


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
