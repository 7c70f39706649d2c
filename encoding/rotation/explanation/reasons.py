"""A conflict in a planner's words: first the reason with its arithmetic, then the rules that it rests on.

Each reason is a counting argument that holds by itself, so its sentence is true whenever it is given.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from encoding.rotation.explanation.bands import Demand, demands
from encoding.rotation.explanation.peak import peak
from encoding.rotation.formula import sentences
from optimizer import Rule
from railway.clock import format_time
from railway.rotation.balance import imbalance_sentences
from railway.rotation.instance import Instance, in_minutes, minutes_text
from railway.words import counted, listed, some_of

MAX_CHARACTERS = 699

_MOST_NAMED = 4
_MOST_TERMS = 10
_LONGEST_REASON = 450


def summary(instance: Instance, conflict: Sequence[Rule], needed: Mapping[str, int]) -> tuple[str, ...]:
    """`needed` has, for some unit types, the least number that is proven to give a plan."""
    if instance.is_published and all(rule.kind == "cyclic" for rule in conflict):
        return _within_limit(imbalance_sentences(instance) or [rule.text for rule in conflict])
    asked = demands(instance, conflict)
    reasons = (text for argument in ARGUMENTS for text in argument(instance, conflict, asked))
    if reason := next((text for text in reasons if len(text) <= _LONGEST_REASON), None):
        return _within_limit([reason, *_margins(instance, conflict)])
    lead = _too_few_units(instance, conflict, asked, needed) or "These demands cannot all be met."
    return _within_limit([lead, *_demands(asked), *_margins(instance, conflict)])


def _band_too_small(_instance: Instance, _conflict: Sequence[Rule], asked: Sequence[Demand]) -> Iterator[str]:
    for demand in asked:
        name, band, trains, size = demand.mission.name, demand.band, demand.most_trains, demand.largest_train
        if band.least > trains:
            candidates = counted(trains, "candidate departure")
            yield f"{name} must have {counted(band.least, 'train')} from {band}, and has {candidates} then."
        if band.seats > trains * size:
            offer = f"{counted(trains, 'train')} then, of at most {size:,} seats: {trains * size:,} in all"
            yield f"{name} must offer {band.seats:,} seats from {band}. It can run {offer}."


def _gap_too_short(_instance: Instance, _conflict: Sequence[Rule], asked: Sequence[Demand]) -> Iterator[str]:
    for demand in asked:
        if gap := (band := demand.band).gap:
            needs = sentences.gap(demand.mission, band).text
            for last, following in pairwise([band.start - 1, *demand.departures, band.end]):
                if following - last > gap:
                    hole = f"between {format_time(max(last, band.start))} and {format_time(following)}"
                    yield f"{needs} It has no candidate departure {hole}."
            if band.trains_for_the_gap > demand.most_trains:
                takes = counted(band.trains_for_the_gap, "train")
                yield f"{needs} That takes {takes}, and it may have {demand.most_trains}."


def _bands_contradict(
    _instance: Instance, _conflict: Sequence[Rule], asked: Sequence[Demand]
) -> Iterator[str]:
    for cap in asked:
        inside = _apart(
            [
                d
                for d in asked
                if d is not cap and d.mission is cap.mission and {*d.departures} <= {*cap.departures}
            ]
        )
        if cap.band.most is not None and (trains := sum(d.least_trains for d in inside)) > cap.band.most:
            parts = some_of([f"{d.least_trains} from {d.band}" for d in inside], _MOST_NAMED)
            needs = f"{cap.mission.name} needs {counted(trains, 'train')} ({parts})"
            yield f"{needs}, and may have {cap.band.most} from {cap.band}."


def _peak(instance: Instance, conflict: Sequence[Rule], asked: Sequence[Demand]) -> Iterator[str]:
    if limited := {str(rule["type"]) for rule in conflict if rule.kind == "fleet"}:
        needs = peak(instance, asked, limited)
        if (total := sum(units for _, units in needs)) > sum(
            instance.unit_types[name].count or 0 for name in limited
        ):
            parts = listed(f"{units} for {demand.mission.name} from {demand.band}" for demand, units in needs)
            alone = " No unit is back in time to work two of these." if len(needs) > 1 else ""
            yield f"The trains need {counted(total, 'unit')}: {parts}.{alone} {_fleet(instance, limited)}"


def _track_too_busy(instance: Instance, conflict: Sequence[Rule], asked: Sequence[Demand]) -> Iterator[str]:
    for rule in conflict:
        if rule.kind == "headway" and rule.subject:
            track = rule["from"], rule["to"]
            users = [
                (demand, start.depart)
                for demand in _apart(asked)
                for start, end in pairwise(demand.mission.calls)
                if (start.station, end.station) == track and demand.departures
            ]
            trains = sum(demand.least_trains for demand in {id(d): d for d, _ in users}.values())
            times = [time + offset for demand, offset in users for time in demand.departures]
            if times and (trains - 1) * instance.headway > max(times) - min(times):
                first, last, needed = min(times), max(times), (trains - 1) * instance.headway
                yield (
                    f"{trains} trains must leave {track[0]} for {track[1]} between {format_time(first)} and "
                    f"{format_time(last)}. At a headway of {minutes_text(instance.headway)} they need "
                    f"{minutes_text(needed)}, and have {in_minutes(last - first):,}."
                )


def _station_drifts(instance: Instance, conflict: Sequence[Rule], asked: Sequence[Demand]) -> Iterator[str]:
    """More units must reach a station than all its trains can take away, or the other way round."""
    for station in dict.fromkeys(str(rule["station"]) for rule in conflict if rule.kind == "cyclic"):
        arriving = [m for m in instance.missions.values() if m.destination == station != m.origin]
        leaving = [m for m in instance.missions.values() if m.origin == station != m.destination]
        for one, other, verbs in (
            (arriving, leaving, ("arrive", "leave")),
            (leaving, arriving, ("leave", "arrive")),
        ):
            least = sum(demand.least_units for demand in _apart(asked) if demand.mission in one)
            most = 0
            for mission in other:
                capped = _apart(
                    [d for d in asked if d.mission is mission and d.band.most is not None], all_bands=True
                )
                trains = len(mission.departures) - sum(len(d.departures) - d.most_trains for d in capped)
                most += trains * (1 + any(instance.unit_types[name].couples for name in mission.unit_types))
            if least > most:
                at_most = f"at most {most}" if most else "none"
                yield (
                    f"{station} must end the day with as many units as it began with, "
                    f"but at least {least} must {verbs[0]} and {at_most} can {verbs[1]}."
                )


ARGUMENTS = (_band_too_small, _gap_too_short, _bands_contradict, _peak, _track_too_busy, _station_drifts)


def _apart(asked: Sequence[Demand], all_bands: bool = False) -> list[Demand]:
    """Bands that need trains and share no departure, so that their trains add up."""
    chosen: list[Demand] = []
    for demand in sorted(asked, key=lambda demand: demand.band.end):
        earlier = (each.band.end for each in chosen if each.mission is demand.mission)
        if (all_bands or demand.least_trains) and max(earlier, default=0) <= demand.band.start:
            chosen.append(demand)
    return chosen


def _too_few_units(
    instance: Instance, conflict: Sequence[Rule], asked: Sequence[Demand], needed: Mapping[str, int]
) -> str:
    if not (limited := {str(rule["type"]) for rule in conflict if rule.kind == "fleet"}):
        return ""
    units = [demand.least_units for demand in _apart(asked)]
    if enough := [
        f"{counted(needed[name], 'unit')} of the type {name}" for name in sorted(limited & {*needed})
    ]:
        return f"The service needs {listed(enough, 'or')}. {_fleet(instance, limited)}"
    terms = f" ({' + '.join(map(str, units))})" if 1 < len(units) <= _MOST_TERMS else ""
    return (
        f"The trains below add up to at least {counted(sum(units), 'unit')}{terms}, and too few units of the "
        f"right type are free in time to work them all. {_fleet(instance, limited)}"
    )


def _fleet(instance: Instance, limited: set[str]) -> str:
    counts = {name: unit_type.count for name, unit_type in instance.unit_types.items() if name in limited}
    if len(instance.unit_types) == 1:
        return f"You have {listed(counts.values())}."
    return f"You have {listed(f'{count} of the type {name}' for name, count in counts.items())}."


def _demands(asked: Sequence[Demand]) -> Iterator[str]:
    """A sentence for each span of time."""
    for span in dict.fromkeys(str(demand.band) for demand in asked):
        parts = [f"{d.mission.name} {_wanted(d)}" for d in asked if str(d.band) == span]
        yield f"From {span}, {some_of(parts, _MOST_NAMED + 2)}."


def _wanted(demand: Demand) -> str:
    band = demand.band
    spacing = f"must have a train every {minutes_text(band.gap)}" if band.gap else ""
    amounts = _amounts(demand) if band.least or band.seats or band.most is not None else ""
    return listed(filter(None, [amounts, spacing]))


def _amounts(demand: Demand) -> str:
    band = demand.band
    trains = counted(band.least if band.most is None else band.most, "train")
    amount = (
        "at least "
        if band.most is None
        else ""
        if band.least == band.most
        else f"{band.least} to "
        if band.least
        else "at most "
    )
    if not band.seats:
        return f"must have {amount}{trains}"
    seats = f"must offer {band.seats:,} seats ({counted(demand.least_units, 'unit')})"
    return f"{seats} in {amount}{trains}" if band.least or band.most is not None else seats


def _margins(instance: Instance, conflict: Sequence[Rule]) -> Iterator[str]:
    def stations(kind: str) -> list[str]:
        return list(dict.fromkeys(str(rule["station"]) for rule in conflict if rule.kind == kind))

    if turns := [
        f"{minutes_text(instance.stations[name].turnaround)} at {name}" for name in stations("turnaround")
    ]:
        yield f"To turn, a unit must have {some_of(turns, _MOST_NAMED)}."
    yield from (rule.text for rule in conflict if rule.kind == "coupling")
    if tracks := [f"from {r['from']} to {r['to']}" for r in conflict if r.kind == "headway" and r.subject]:
        where = some_of(tracks, _MOST_NAMED)
        yield f"Trains must keep {minutes_text(instance.headway)} apart, and must not overtake, {where}."
    if ends := stations("cyclic"):
        yield f"{some_of(ends, _MOST_NAMED)} must get back each day the units that leave."


def _within_limit(said: Sequence[str]) -> tuple[str, ...]:
    """As many as there is room for. The whole conflict is in the document, on the page and under `--full`."""
    rest = "The conflict has the other rules."
    if len(" ".join(said)) <= MAX_CHARACTERS:
        return tuple(said)
    kept = [said[0][: MAX_CHARACTERS - len(rest) - 1]]
    for sentence in said[1:]:
        if len(" ".join([*kept, sentence, rest])) <= MAX_CHARACTERS:
            kept.append(sentence)
    return (*kept, rest)
