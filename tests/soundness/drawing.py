"""Tiny maps with fleets and operating rules. Every option is drawn on its own, so all of them cross."""

from random import Random
from typing import NamedTuple

from railsat.timetable import Network, Parameters, Segment, Station


class Family(NamedTuple):
    """What a kind of case is drawn from: choices, and for a float the chance."""

    stations: tuple = (2, 3, 3, 4)
    trains: tuple = (1, 2, 2, 3)
    platforms: tuple = (1, 1, 2, 3)
    minutes: tuple = (1, 1, 2, 3)
    minutes_to_an_end: tuple = ()
    waits: tuple = (0, 1, 1, 2, 3)
    changes: tuple = (0,)
    turnarounds: tuple = (None, None, None, 1, 2, 4)
    spare_in_a_journey: tuple = (0, 1, 3, 6)
    spare_in_the_horizon: tuple = (0, 2, 5, 9, 14)
    small: float = 0.5
    fast: float = 0.4
    sliding: float = 0.4
    turn_back: float = 0.4
    short_journeys: float = 0.3
    least_duration: float = 0.8
    single_track: float = 0.2
    branch: float = 0.3
    ring: float = 0.3
    own_rules: bool = False


FAMILIES = {
    "plain": Family(),
    "own rules": Family(changes=(0, 0, 0, 1), spare_in_the_horizon=(2, 5, 9, 14), own_rules=True),
    "crowded": Family(
        stations=(2, 3),
        trains=(3, 3, 4),
        platforms=(1, 1, 2),
        minutes=(1, 1, 2),
        changes=(0, 0, 1),
        spare_in_the_horizon=(0, 2, 5),
        single_track=0.4,
    ),
    # Long stops make a change of train, or a run out and back, the quickest way.
    "changing": Family(
        stations=(2, 3, 3, 3, 3),
        trains=(2, 3, 3, 3),
        platforms=(1, 2, 3, 4),
        minutes=(1, 1, 1, 2),
        waits=(1, 2, 3, 4, 5),
        changes=(1, 1, 2),
        turnarounds=(None, None, None, None, 1, 3),
        spare_in_a_journey=(0, 3, 6, 9),
        spare_in_the_horizon=(0, 0, 0, 1, 3),
        small=0.8,
        fast=0.7,
        single_track=0.1,
        ring=0.2,
    ),
    # Beside one long segment, the short ones leave time for detours that nothing else would use.
    "uneven": Family(
        stations=(3,),
        trains=(3,),
        platforms=(1, 2, 2),
        minutes=(1, 5),
        waits=(3, 4, 5),
        changes=(1,),
        turnarounds=(None,),
        spare_in_a_journey=(4, 8),
        spare_in_the_horizon=(0, 0, 3),
        small=0.9,
        fast=0.7,
        sliding=0.1,
        single_track=0.4,
        ring=0,
    ),
    # Stops are counted, and trains bunch, where there is time to set out the wrong way, to a near terminus.
    "terminus": Family(
        stations=(3, 3, 4),
        trains=(1, 2, 2),
        platforms=(2,),
        minutes=(1, 4),
        waits=(1,),
        turnarounds=(2, 2, 3),
        spare_in_a_journey=(4, 5),
        spare_in_the_horizon=(12, 18),
        small=0.9,
        fast=0.9,
        sliding=0.85,
        turn_back=0.1,
        least_duration=0.1,
        single_track=0,
        branch=0,
        ring=0,
    ),
    # A place to turn in the middle, with a short spur on each side.
    "spurs": Family(
        stations=(5,),
        trains=(1,),
        minutes=(1,),
        minutes_to_an_end=(3, 4, 4),
        waits=(1,),
        turnarounds=(1, 1, 2),
        spare_in_a_journey=(0, 1, 3),
        spare_in_the_horizon=(0, 2),
        small=0.85,
        fast=1,
        turn_back=0.8,
        short_journeys=0.9,
        single_track=0.05,
        branch=0.1,
        ring=0,
    ),
    # Headings name turns, and hold slack, where there are three dead ends.
    "fork": Family(
        stations=(4, 4, 4, 5),
        trains=(1, 2, 2),
        platforms=(2, 3),
        minutes=(1, 1, 1, 2),
        waits=(1, 1, 1, 2),
        turnarounds=(1, 1, 2),
        spare_in_a_journey=(3, 8, 10),
        spare_in_the_horizon=(0, 2, 5, 9),
        small=0.7,
        fast=0.8,
        single_track=0.05,
        branch=1,
        ring=0.1,
    ),
}


def drawn(family: Family, random: Random):
    """A map, and parameters that still lack a window, a duration and their true horizon."""
    trains = random.choice(family.trains)
    fast = sum(random.random() < family.fast for _ in range(trains))
    asked = Parameters(
        slow=trains - fast,
        fast=fast,
        time_slot=2,
        time_wait=random.choice(family.waits),
        sliding=random.random() < family.sliding,
        open_end=random.random() < 0.6,
        delay_limit=random.choice([None, None, None, 0, 100]),
        changes=random.choice(family.changes),
        turnaround=random.choice(family.turnarounds),
    )
    return _network(family, random), asked


def _network(family, random):
    """A line or a fork, now and then with a chord; or a ring, which may be one-way."""
    count = random.choice(family.stations)
    numbers = range(1, count + 1)
    if count > 2 and random.random() < family.ring:
        links = [(n, n % count + 1) for n in numbers]
        links += [link[::-1] for link in links if random.random() < 0.3]
    else:
        links = [(n, n - 2 if n == 4 and random.random() < family.branch else n - 1) for n in numbers[1:]]
        links += [link[::-1] for link in links]
        if random.random() < family.ring:
            links.append(tuple(random.sample(numbers, 2)))
    stations = tuple(
        Station(
            number,
            big=random.random() >= family.small,
            capacity=random.choice(family.platforms),
            turn_back=random.random() < family.turn_back,
        )
        for number in numbers
    )
    durations = {}
    for segment in map(Segment._make, links):
        is_as_back = segment.reverse in durations and random.random() < 0.7
        minutes = ({1, count} & set(segment) and family.minutes_to_an_end) or family.minutes
        durations[segment] = durations[segment.reverse] if is_as_back else random.choice(minutes)
    two_way = [segment for segment in durations if segment < segment.reverse and segment.reverse in durations]
    single = frozenset(segment for segment in two_way if random.random() < family.single_track)
    return Network(stations, durations, single)
