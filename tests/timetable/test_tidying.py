"""The last pass over a timetable breaks no rule, and takes out what no railway would show."""

from itertools import pairwise

from encoding.timetable.formula.probe import ExactProbe
from encoding.timetable.question import Question
from encoding.timetable.tidying.descent import tidied
from optimizer import SECOND, Found
from optimizer.processes.context import forever
from railsat import Limits
from railsat.timetable import Parameters, Segment, Study, Timetable, Train, parse, solve
from railway.timetable.checker import violations
from tests.timetable.cases import random_case

LINE = parse("2:3 #2\n1:3 3:3 #2\n2:3 #2\n")


def tidy(network, timetable):
    return tidied(network, timetable, SECOND, lambda each: not violations(network, each))


def crawling(network, timetable):
    stays = (stay for train in timetable.trains for stay in train.stays() if isinstance(stay.place, Segment))
    return sum(max(0, stay.minutes - network.durations[stay.place]) for stay in stays)


def departures(timetable, segment):
    return sorted(s.first for train in timetable.trains for s in train.stays() if s.place == segment)


def train(*stays):
    places = [(place if isinstance(place, int) else Segment(*place), minutes) for place, minutes in stays]
    return Train(False, tuple(place for place, minutes in places for _ in range(minutes)))


def test_it_keeps_every_rule_of_any_timetable():
    changed = 0
    for seed in range(400):
        network, asked = random_case(seed, own_rules=0.3)
        if isinstance(answer := ExactProbe(Question(network, asked))(0, forever), Found):
            after = tidy(network, answer.plan)
            assert not violations(network, after), seed
            assert crawling(network, after) <= crawling(network, answer.plan), seed
            changed += after != answer.plan
    assert changed > 40


def test_a_crawl_a_zigzag_and_a_long_stop_become_waits_at_the_ends():
    zigzag = [(2, 1), ((2, 1), 3), (1, 1), ((1, 2), 3)]
    messy = train(
        (1, 1), ((1, 2), 9), *zigzag, (2, 4), ((2, 3), 3), (3, 1), ((3, 2), 3), (2, 5), ((2, 1), 3), (1, 9)
    )
    asked = Parameters(slow=1, time_slot=46, time_window=45, travel_duration=30)
    stays = list(tidy(LINE, Timetable(asked, (messy,))).trains[0].stays())
    assert [stay.place for stay in stays[::2]][-5:] == [1, 2, 3, 2, 1]
    assert [stay.minutes for stay in stays[-8:] if stay.place not in (1, 3)] == [3, 1, 3, 3, 1, 3]
    assert all(one.place.reverse != other.place for one, other in pairwise(stays[1::2]) if one.place.end == 2)


def test_intervals_become_even():
    out, back = [((1, 2), 3), (2, 1), ((2, 3), 3)], [(3, 1), ((3, 2), 3), (2, 1), ((2, 1), 3)]
    uneven = train((1, 1), *out, *back, (1, 1), *out, *back, (1, 21), *out, *back, (1, 1))
    asked = Parameters(slow=1, time_slot=69, time_window=60, travel_duration=30)
    after = tidy(LINE, Timetable(asked, (uneven,)))
    gaps = [later - first for first, later in pairwise(departures(after, (1, 2)))]
    assert max(gaps) - min(gaps) <= 2


def test_a_search_shows_a_tidy_plan_and_a_study_remembers_it():
    asked = Parameters(slow=2, time_slot=60, time_window=20, travel_duration=20, open_end=True)
    for method in ("sat", "routes"):
        assert not crawling(LINE, solve(LINE, asked, limits=Limits(methods=[method])).timetable)
    with Study(LINE, asked, limits=Limits(methods=["sat"])) as study:
        assert study.solve().timetable == study.solve().timetable
