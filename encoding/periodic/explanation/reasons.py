"""The sentence that leads an explanation: what is asked, and the arithmetic of why it cannot be."""

from collections.abc import Sequence
from dataclasses import replace
from math import gcd

from encoding.periodic.bounds.blocks import Block, overlong_blocks
from encoding.periodic.bounds.capacity import occupation, overfull_track
from encoding.periodic.explanation.conflict import LockedClash, lines_of, locked_clashes, rules_of
from encoding.periodic.formula.lines import LineModel
from optimizer import Budget, Rule, least_amount
from railway.periodic.lines import Leg, LinePlan
from railway.periodic.network import Times
from railway.periodic.wording import Wording, link_subject, pair_subject, sentence
from railway.words import counted, some_of

TRACK_RULES = ("headway", "single-track")

_MOST_NAMED = 4


def reason(plan: LinePlan, conflict: Sequence[Rule], budget: Budget) -> tuple[list[str], list[Rule]]:
    """The sentences, and the rules that they tell in full."""
    say, tracks = Wording(plan), [rule for rule in conflict if rule.kind in TRACK_RULES]
    if (clashes := locked_clashes(plan)) and len(conflict) == 3:
        return _locked_together(say, clashes), list(conflict)
    if (legs := overfull_track(plan)) and not clashes:
        return [overfull(say, legs)], tracks
    if len(tracks) == 1 and (text := _too_long(say, *legs_of(plan, tracks[0]))):
        return [text], tracks
    single = {legs_of(plan, rule)[0].section: 1 for rule in tracks if rule.kind == "single-track"}
    for block in overlong_blocks(replace(plan, tracks=single)):
        if set(tracks) <= set(told := rules_of(block)):
            return [too_long_a_block(say, block)], told
    for kinds in (("connection", "turnaround"), ("interval",), TRACK_RULES, ("lock",)):
        if key := [rule for rule in conflict if rule.kind in kinds]:
            key = key if kinds is TRACK_RULES else key[-1:]
            if short := _shortfall(plan, conflict, key, budget):
                return [_missed(say, key, short)], key
    return [], []


def legs_of(plan: LinePlan, rule: Rule) -> tuple[Leg, Leg]:
    """Of a headway or single-track rule."""
    legs = plan.by_section[frozenset((str(rule["from"]), str(rule["to"])))]
    return next(
        (one, other)
        for one in legs
        for other in legs
        if pair_subject(one, other) == dict(rule.subject)
        and (one.origin == other.origin) == (rule.kind != "single-track")
    )


def _locked_together(say: Wording, clashes: list[LockedClash]) -> list[str]:
    one, other, events = clashes[0]
    locked = dict(say.plan.locks)
    gap = (locked[events[1]] - locked[events[0]]) % gcd(one.line.interval, other.line.interval)
    first, second = (say.minute(locked[event]) for event in events)
    when = (
        f"both locked to {say.action(events[0])} at {first}"
        if first == second
        else f"locked to {say.action(events[0])} at {first} and {second}"
    )
    needed = one.headway if gap < one.headway else other.headway
    sentences = [f"{one.line.name} and {other.line.name} are {when}, and {say.need_apart(needed)}."]
    sections: dict[str, dict[object, None]] = {}
    for clash in clashes:
        sections.setdefault(f"{clash.one.line.name} and {clash.other.line.name}", {})[clash.one.section] = (
            None
        )
    if sum(map(len, sections.values())) > 1:
        pairs = [f"{names} on {counted(len(found), 'section')}" for names, found in sections.items()]
        more = f"; and {counted(len(pairs) - _MOST_NAMED, 'more pair')}" if len(pairs) > _MOST_NAMED else ""
        sentences.append(f"In all, locks put trains too close for {'; '.join(pairs[:_MOST_NAMED])}{more}.")
    return sentences


def too_long_a_block(say: Wording, block: Block) -> str:
    one, other = block.out[0].line, block.back[0].line
    start, end = say.station(block.out[0].origin), say.station(block.out[-1].destination)
    trains, repeat = (one.name, "run") if one is other else (f"{one.name} and {other.name}", "meet")
    return (
        f"Trains of {trains} need {say.minutes(block.round_trip)} on the single track from {start} to {end} "
        f"and back, headways included, and {repeat} every {say.number(block.room)}."
    )


def overfull(say: Wording, legs: list[Leg]) -> str:
    plan = say.plan
    trains, names = sum(plan.period // leg.line.interval for leg in legs), [leg.line.name for leg in legs]
    headways = (
        "their headways"
        if len({leg.headway for leg in legs}) > 1
        else f"{say.minutes(legs[0].headway)} apart, they"
    )
    needed = say.minutes(sum(occupation(plan, leg) for leg in legs))
    return (
        f"The track {say.way(legs[0])} must take {counted(trains, 'train')} of {some_of(names, _MOST_NAMED)} "
        f"every {say.minutes(plan.period)}. {headways[0].upper()}{headways[1:]} take {needed}."
    )


def _too_long(say: Wording, one: Leg, other: Leg) -> str | None:
    """Two legs that fit between each other's trains at no offset."""
    modulus, pauses = gcd(one.line.interval, other.line.interval), [one.headway, other.headway]
    fast, slow = sorted((one, other), key=lambda leg: leg.running)
    if one.origin != other.origin:
        terms = [one.running.least, other.running.least, *pauses]
        what = f"A train each way, with headways, takes the single track {say.section(one.section)} for"
    else:
        terms = [max(0, slow.running.least - fast.running.most), *pauses]
        what = (
            f"{slow.line.name} takes {say.span(slow.running)} {say.way(slow)}, and {fast.line.name} "
            f"{say.span(fast.running)}. The difference and two headways are"
        )
    if one is other or sum(terms) <= modulus or not one.line.hours.overlap(other.line.hours):
        return None
    room = (
        f"{one.line.name} runs every"
        if one.line is other.line
        else f"{one.line.name} and {other.line.name} meet every"
    )
    addition = f"{' + '.join(map(say.number, terms))} = {say.minutes(sum(terms))}"
    return f"{what} {addition}, but {room} {say.number(modulus)}."


def _shortfall(plan: LinePlan, conflict: Sequence[Rule], key: list[Rule], budget: Budget) -> int | None:
    """By how much the `key` rules must be eased for the conflict to hold."""
    rules, lines = set(conflict), lines_of(plan, conflict)

    def times_with(ease: int) -> Times | None:
        eased = dict.fromkeys(key, ease)
        return LineModel(plan, budget, loose=lines, stated=rules.__contains__, eased=eased).any_times(budget)

    least = least_amount(range(1, plan.period + 1), times_with, largest_early=False)
    return least.amount if least.is_proven else None


def _missed(say: Wording, key: list[Rule], short: int) -> str:
    plan, rule = say.plan, key[0]
    link = next((k for k in plan.links if Rule.about(k.kind, "", **link_subject(plan, k)) == rule), None)
    if rule.kind in ("lock", "interval") or (link and link.drawn is not None):
        return f"{rule.text} The other rules miss that by {say.minutes(short)} at best."
    if link:
        takes = f"under the other rules it takes {say.number(link.wait.most + short)} or more"
        return sentence(f"{say.link(link)} must take {say.span(link.wait)}, but {takes}")
    pairs = [legs_of(plan, each) for each in key]
    one, other = pairs[0]
    if len(key) > 1:
        sections = list(
            {
                leg.section: f"{say.station(leg.origin)}–{say.station(leg.destination)}" for leg, _ in pairs
            }.values()
        )
        names = list(dict.fromkeys(leg.line.name for pair in pairs for leg in pair))
        how = (
            "take the single track in turn"
            if all(r.kind == "single-track" for r in key)
            else "keep their headways"
        )
        return (
            f"The trains of {some_of(names, _MOST_NAMED)} must {how} on {some_of(sections, _MOST_NAMED)}. "
            f"At best, two of them are {say.minutes(short)} too close."
        )
    today = ""
    if plan.today and plan.flex is not None:
        today = f" Today {_passage(say, one, plan.today)}, and {_passage(say, other, plan.today)}."
    return f"{rule.text}{today} At best, they are {say.minutes(short)} too close."


def _passage(say: Wording, leg: Leg, times: Times) -> str:
    enters, leaves = times[leg.departure], times[leg.arrival]
    return f"{leg.line.name} leaves at {say.minute(enters)} and takes {say.minutes(leaves - enters)}"
