"""Check a timetable against the rules, straight from their definitions."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise, product

from railway.timetable.check_service import missed_service
from railway.timetable.network import Network, Place, Segment
from railway.timetable.own_rules import BROKEN, Holds, OwnRules, calls_text, closure_text
from railway.timetable.plan import Stay, Timetable
from railway.violation import Batch, Violation, Violations
from railway.words import counted, listed, spans


def violations(network: Network, timetable: Timetable, *, by_pair: bool = False) -> Violations:
    """Every broken rule. A `delay-limit` violation costs its `minutes`, and a missed window 1.

    With `by_pair`, one violation stands for all the `windows` of a kind that a pair misses.
    """
    if unreadable := list(_shape(network, timetable)):
        return Violations.of(unreadable)
    of_trains = [
        *_fleet(timetable),
        *_moves(network, timetable),
        *_stays(network, timetable),
        *_turns(network, timetable),
        *_crowding(network, timetable),
        *_single_tracks(network, timetable),
        *_closures(network, timetable),
        *_fixed_trains(network, timetable),
        *broken_constraints(timetable.parameters.rules, timetable),
    ]
    batches = [Batch.of(each, cost=int(each.subject.get("minutes", 1))) for each in of_trains]
    return Violations([*batches, *missed_service(network, timetable, by_pair)])


def _subject(place: Place) -> dict[str, int | str]:
    return {"station": place} if isinstance(place, int) else {"from": place.start, "to": place.end}


def _shape(network: Network, timetable: Timetable) -> Iterator[Violation]:
    """Each train is in a place of the map at each minute."""
    horizon = timetable.parameters.time_slot
    places = {*network.numbers, *network.durations}
    for number, train in enumerate(timetable.trains, 1):
        if len(train.positions) != horizon:
            text = f"Train {number} has {counted(len(train.positions), 'position')} for {horizon} minutes."
            yield Violation("movement", text, {"train": number})
        for place, minute, _ in train.stays():
            if place not in places:
                name = (
                    f"station {place}" if isinstance(place, int) else f"segment {place.start} → {place.end}"
                )
                text = f"At minute {minute} train {number} is at {name}, which the map does not have."
                yield Violation("movement", text, {"train": number, "minute": minute})


def _fleet(timetable: Timetable) -> Iterator[Violation]:
    """The trains are those that the parameters give."""
    asked, types = timetable.parameters, Counter(train.type for train in timetable.trains)
    if (types["slow"], types["fast"]) != (asked.slow, asked.fast):
        yield Violation(
            "fleet",
            f"The plan has {types['slow']} slow and {types['fast']} fast trains, "
            f"not {asked.slow} and {asked.fast}.",
        )


def _moves(network: Network, timetable: Timetable) -> Iterator[Violation]:
    """Trains follow the track, and only a fast train passes a small station without stopping."""
    for number, train in enumerate(timetable.trains, 1):
        for (here, _, _), (there, minute, _) in pairwise(train.stays()):
            exit_ = here.end if isinstance(here, Segment) else here
            entry = there.start if isinstance(there, Segment) else there
            when: dict[str, int | str] = {"train": number, "minute": minute}
            if exit_ != entry:
                jump = f"jumps from {network.label(here)} to {network.label(there)}"
                yield Violation("movement", f"At minute {minute} train {number} {jump}.", when)
            elif entry not in (here, there) and (network.station(entry).big or not train.fast):
                text = f"At minute {minute} train {number} passes {network.label(entry)} without stopping."
                yield Violation("must-stop", text, {"station": entry, **when})


def _stays(network: Network, timetable: Timetable) -> Iterator[Violation]:
    """A stay is neither too short nor, on a segment, too long."""
    asked = timetable.parameters
    for number, train in enumerate(timetable.trains, 1):
        for stay in train.stays():
            place = stay.place
            is_cut = stay.first == 0 or stay.last == asked.time_slot - 1
            least = asked.time_wait if isinstance(place, int) else network.durations[place]
            if stay.minutes < least and not is_cut:
                rule = "dwell" if isinstance(place, int) else "running-time"
                yield _bad_stay(network, rule, number, stay, f"it needs {least}", {})
            if isinstance(place, Segment) and asked.delay_limit is not None:
                most = least * (100 + asked.delay_limit) // 100
                if stay.minutes > most:
                    excess = {"minutes": stay.minutes - most}
                    yield _bad_stay(network, "delay-limit", number, stay, f"the limit is {most}", excess)


def _bad_stay(
    network: Network, rule: str, train: int, stay: Stay, why: str, more: dict[str, int]
) -> Violation:
    where = f"{'in' if isinstance(stay.place, int) else 'on'} {network.label(stay.place)}"
    text = f"Train {train} stays {counted(stay.minutes, 'minute')} {where} from minute {stay.first}; {why}."
    return Violation(rule, text, {**_subject(stay.place), "train": train, "minute": stay.first, **more})


def _turns(network: Network, timetable: Timetable) -> Iterator[Violation]:
    """With a turnaround, a train goes back only at a dead end or a marked station, and not too soon."""
    if (turnaround := timetable.parameters.turnaround) is None:
        return
    for number, train in enumerate(timetable.trains, 1):
        runs = [(stay.place, stay) for stay in train.stays() if isinstance(stay.place, Segment)]
        for ((start, station), came), (onward, leaves) in pairwise(runs):
            if onward != (station, start):
                continue
            others = {end for segment in network.durations if station in segment for end in segment}
            stop, where = leaves.first - came.last - 1, network.label(station)
            if len(others) > 2 and not network.station(station).turn_back:
                text = f"turns back in {where}, which is neither a dead end nor marked T"
            elif stop < turnaround:
                text = f"turns back in {where} after {counted(stop, 'minute')}; it needs {turnaround}"
            else:
                continue
            subject: dict[str, int | str] = {"station": station, "train": number, "minute": leaves.first}
            yield Violation("turn-back", f"At minute {leaves.first} train {number} {text}.", subject)


def _single_tracks(network: Network, timetable: Timetable) -> Iterator[Violation]:
    """A clear minute lies between two trains that use a single track in opposite directions."""
    uses: dict[Place, list[tuple[int, Stay]]] = {}
    for number, train in enumerate(timetable.trains if network.single_tracks else (), 1):
        for stay in train.stays():
            uses.setdefault(stay.place, []).append((number, stay))
    for start, end in sorted(network.single_tracks):
        for (one, out), (other, back) in product(
            uses.get(Segment(start, end), ()), uses.get(Segment(end, start), ())
        ):
            if one != other and out.first <= back.last + 1 and back.first <= out.last + 1:
                minute = max(out.first, back.first)
                text = (
                    f"Trains {listed(sorted((one, other)))} meet on the single track between "
                    f"{network.label(start)} and {network.label(end)} at minute {minute}."
                )
                yield Violation("single-track", text, {"from": start, "to": end, "minute": minute})


def _crowding(network: Network, timetable: Timetable) -> Iterator[Violation]:
    """A segment holds one train, and a station as many as its capacity."""
    crowds: dict[tuple[Place, tuple[int, ...]], list[int]] = {}
    for minute, places in enumerate(zip(*(train.positions for train in timetable.trains), strict=True)):
        if len(set(places)) == len(places):
            continue
        for place, count in Counter(places).items():
            if count > (network.station(place).capacity if isinstance(place, int) else 1):
                trains = tuple(number for number, there in enumerate(places, 1) if there == place)
                crowds.setdefault((place, trains), []).append(minute)
    for (place, trains), minutes in crowds.items():
        for first, last in spans(minutes):
            when = f"in minutes {first}–{last}" if first < last else f"at minute {first}"
            if isinstance(place, int):
                rule, where = (
                    "capacity",
                    f"in {network.label(place)}, which holds {network.station(place).capacity},",
                )
            else:
                rule, where = "one-per-segment", f"on {network.label(place)} together"
            yield Violation(
                rule, f"Trains {listed(trains)} are {where} {when}.", {**_subject(place), "minute": first}
            )


def _closures(network: Network, timetable: Timetable) -> Iterator[Violation]:
    """A closed station holds no more trains than it has platforms left, and a closed track none."""
    for entry, closure in enumerate(timetable.parameters.rules.closures, 1):
        places = {closure.station} if closure.between is None else {closure.between, closure.between[::-1]}
        first, last = closure.minutes
        for minute in range(first, min(last + 1, timetable.parameters.time_slot)):
            trains = [n for n, train in enumerate(timetable.trains, 1) if train.positions[minute] in places]
            if len(trains) > (closure.platforms or 0):
                who = f"trains {listed(trains)} are" if trains[1:] else f"train {trains[0]} is"
                text = f"{closure_text(network, closure)}, but at minute {minute} {who} there."
                yield Violation("closure", text, {"entry": entry, "minute": minute})
                break


def _fixed_trains(network: Network, timetable: Timetable) -> Iterator[Violation]:
    """Some one train makes all the calls."""
    for entry, fixed in enumerate(timetable.parameters.rules.trains, 1):
        if not any(all(train.positions[m] == s for s, m in fixed.calls) for train in timetable.trains):
            yield Violation("fixed-train", f"No one train is {calls_text(network, fixed)}.", {"entry": entry})


def broken_constraints(rules: OwnRules, timetable: Timetable) -> Iterator[Violation]:
    """Slow trains count first. One that the fleet lacks is nowhere, and so is any after the horizon."""
    trains = sorted(timetable.trains, key=lambda train: train.fast)

    def is_at(train: int, place: Place, minute: int) -> bool:
        return train <= len(trains) and trains[train - 1].positions[minute : minute + 1] == (place,)

    def is_true(holds: Holds) -> bool:
        if holds[0] == "sum":
            return bool(sum(weight * is_at(*position) for weight, position in holds[1]) <= holds[2])
        return (all if holds[0] == "all" else any)(map(is_true, holds[1]))

    return (Violation(rule.kind, rule.text + BROKEN) for rule in rules.constraints if not is_true(rule.holds))
