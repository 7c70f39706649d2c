"""The rules that an explanation chooses from, and what a cover makes of a set of them."""

from collections.abc import Iterable, Sequence
from itertools import permutations

from encoding.timetable.bounds.cover import can_cover
from encoding.timetable.bounds.walks import Demand, EffortMeter
from encoding.timetable.question import Question
from encoding.timetable.rules import Rulebook
from encoding.timetable.travel import Travel
from encoding.timetable.windows import all_starts
from optimizer import Patience, Rule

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


def all_rules(question: Question) -> list[Rule]:
    network, asked, book = question.network, question.base, Rulebook(question.network, question.base)
    service = [
        book.service(*pair, start) for start in all_starts(asked) for pair in permutations(network.numbers, 2)
    ]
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
    asked = question.base
    journeys = [(int(r["window"]), (int(r["from"]), int(r["to"]))) for r in rules if r.kind == "service"]
    if not journeys:
        return True
    first, last = min(journeys)[0], max(journeys)[0]
    pairs = sorted({pair for _, pair in journeys})
    windows = (last - first) // asked.window + 1
    demand = Demand(pairs, asked.window, asked.duration, asked.time_slot - 1 - first, windows)
    wanted = [(start - first) // asked.window * len(pairs) + pairs.index(pair) for start, pair in journeys]
    fleet = [(_travel(question, rules, False), asked.slow), (_travel(question, rules, True), asked.fast)]
    return can_cover(fleet, demand, EffortMeter(patience), wanted)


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
