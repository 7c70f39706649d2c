"""Cases that release 0.1.0 refuted, or gave too high a bound."""

from functools import partial

import pytest

from encoding.timetable.bounds.flow.probe import missed_departures
from encoding.timetable.bounds.sequences.series import sequence_slices
from encoding.timetable.bounds.slices import SliceProbe
from encoding.timetable.bounds.states.probe import StateProbe
from encoding.timetable.question import Question
from optimizer import Pass
from optimizer.processes.context import forever
from railsat.timetable import Parameters, parse
from tests.timetable.textbook import feasible


@pytest.mark.parametrize(
    ("make", "text", "fleet"),
    [
        (
            partial(SliceProbe, series=sequence_slices),
            "S 2:1 #2\n1:1 3:1 #2\n2:1 #2\n",
            {"slow": 2, "fast": 1, "time_wait": 5},
        ),
        (StateProbe, "S 2=1\nS 1=1 3:5 #2\nS 2:5\n", {"slow": 1, "fast": 2, "time_wait": 3}),
    ],
)
def test_a_passenger_may_ride_out_and_back_and_then_change(make, text, fleet):
    asked = Parameters(time_slot=12, time_window=1, travel_duration=11, open_end=True, changes=1, **fleet)
    assert feasible(parse(text), asked)
    assert make(Question(parse(text), asked))(0, forever) is Pass.NEVER


def test_one_train_can_meet_a_demand_for_two_stops_beside_a_spur():
    """Only the four pairs next to the middle are within the duration, and one train serves them all."""
    line = parse("2:3\nS 1:3 3:1\nT 2:1 4:1\nS 3:1 5:3\n4:3\n")
    asked = Parameters(fast=1, time_slot=24, time_window=22, travel_duration=2, turnaround=1)
    assert max(missed_departures(Question(line, asked))) == 5 * 4 - 4
