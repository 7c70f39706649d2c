"""The trains of one period in each station: how many are there at once, and where they cross or overtake."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from railway.periodic import measures
from railway.periodic.lines import LinePlan
from railway.periodic.network import Times
from railway.periodic.visits import Visit, are_coupled, may_not_meet, on_the_tracks, visits_by_station
from railway.periodic.wording import Wording
from railway.violation import Violation
from railway.words import counted, listed


class Stay(NamedTuple):
    """One train in one station, both ends included."""

    visit: Visit
    arrives: int
    leaves: int


class Meeting(NamedTuple):
    """`kind` is `crossing`, beside a single track, or `overtaking`. `second` comes last."""

    station: str
    kind: str
    first: Stay
    second: Stay


def station_violations(plan: LinePlan, times: Times) -> Iterator[Violation]:
    say = Wording(plan)
    for station, visits in (
        visits_by_station(plan).items() if plan.station_tracks or plan.no_overtaking else ()
    ):
        name = say.station(station)
        if station in plan.station_tracks:
            crowd = _fullest(plan, times, station, visits)
            if len(crowd) > plan.station_tracks[station]:
                moment = say.minute(max(stay.arrives for stay in crowd))
                lines = listed(dict.fromkeys(stay.visit.line.name for stay in crowd))
                text = (
                    f"At {moment}, {counted(len(crowd), 'train')} of {lines} are in {name}, "
                    f"which has {say.tracks(station)}."
                )
                yield Violation("station-tracks", text, {"station": station})
        told = set()
        for first, second in _together(plan, times, visits) if station in plan.no_overtaking else ():
            one, other = sorted((first.visit, second.visit), key=visits.index)
            subject = {
                "station": station,
                "line": one.line.name,
                "other": other.line.name,
                "from": one.leg.origin,
            }
            if may_not_meet(plan, one, other) and tuple(subject.values()) not in told:
                told.add(tuple(subject.values()))
                text = (
                    f"{second.visit.line.name} comes into {name} at {say.minute(second.arrives)}, while "
                    f"{first.visit.line.name} from the same side is still there. No train may overtake there."
                )
                yield Violation("overtaking", text, subject)


def tracks_used(plan: LinePlan, times: Times) -> dict[str, int]:
    return {
        station: len(_fullest(plan, times, station, visits))
        for station, visits in visits_by_station(plan).items()
    }


def meetings(plan: LinePlan, times: Times) -> Iterator[Meeting]:
    for station, visits in visits_by_station(plan).items():
        for first, second in _together(plan, times, visits):
            one, other = first.visit, second.visit
            if not one.line.hours.overlap(other.line.hours) or _are_one_train(plan, first, second):
                continue
            if _waits_for(plan, one, other) or _waits_for(plan, other, one):
                yield Meeting(station, "crossing", first, second)
            elif (
                _goes_the_same_way(one, other)
                and first.arrives < second.arrives <= second.leaves < first.leaves
            ):
                yield Meeting(station, "overtaking", first, second)


def _waits_for(plan: LinePlan, one: Visit, other: Visit) -> bool:
    """It leaves by the single track that the other has come by."""
    if one.departing is None or other.arriving is None:
        return False
    return one.departing.section == other.arriving.section and plan.tracks_of(one.departing.section) == 1


def _goes_the_same_way(one: Visit, other: Visit) -> bool:
    ways = ((one.arriving, other.arriving), (one.departing, other.departing))
    return not (one.link or other.link) and all(a and b and a.section == b.section for a, b in ways)


def _stays(plan: LinePlan, times: Times, visits: Sequence[Visit]) -> list[Stay]:
    """All that last into the period, by their arrival."""
    stays = []
    for visit in visits:
        arrives = times[visit.arriving.arrival if visit.arriving else visit.leg.departure]
        if visit.link:
            length = measures.wait(plan, visit.link, times)
        else:
            length = max(0, times[visit.departing.departure] - arrives) if visit.departing else 0
        interval = visit.line.interval
        earliest = (arrives + length) % interval - length
        stays += [Stay(visit, each, each + length) for each in range(earliest, plan.period, interval)]
    return sorted(stays, key=lambda stay: stay.arrives)


def _together(plan: LinePlan, times: Times, visits: Sequence[Visit]) -> Iterator[tuple[Stay, Stay]]:
    """Each pair that is in the station at once, if the later one comes within the period."""
    present: list[Stay] = []
    for stay in _stays(plan, times, visits):
        present = [each for each in present if each.leaves >= stay.arrives]
        if stay.arrives >= 0:
            yield from ((each, stay) for each in present)
        present.append(stay)


def _fullest(plan: LinePlan, times: Times, station: str, visits: Sequence[Visit]) -> list[Stay]:
    """A stay for each train that is there when the most are."""
    crowds = [list[Stay]()]
    for counting in on_the_tracks(plan, station, visits):
        stays = _stays(plan, times, counting)
        for moment in dict.fromkeys(stay.arrives for stay in stays if stay.arrives >= 0):
            crowds.append(_trains(plan, [stay for stay in stays if stay.arrives <= moment <= stay.leaves]))
    return max(crowds, key=len)


def _trains(plan: LinePlan, stays: list[Stay]) -> list[Stay]:
    """One for all the lines that are coupled."""
    train = list(range(len(stays)))
    for one, other in combinations(range(len(stays)), 2) if plan.coupled else ():
        if _are_one_train(plan, stays[one], stays[other]):
            train = [train[one] if each == train[other] else each for each in train]
    return [stays[each] for each in dict.fromkeys(train)]


def _are_one_train(plan: LinePlan, one: Stay, other: Stay) -> bool:
    return (one.arrives == other.arrives and are_coupled(plan, one.visit.arriving, other.visit.arriving)) or (
        one.leaves == other.leaves and are_coupled(plan, one.visit.departing, other.visit.departing)
    )
