"""A timetable written out minute by minute, so that the reports are tested without a solver."""

from optimizer.outcome import Status
from railway.timetable.network import Segment
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable, Train
from railway.timetable.reader import parse_map
from reports.timetable.results import SolveResult

SCRIPT, FORMULA, LINK = "</script><script>alert(1)</script>", "=SUM(1)", "<a href='x'>R&amp;D %{x}</a>"
HOSTILE = parse_map(f'2:2 @"{SCRIPT}"\nS 1:2 3:1 #2 @"{FORMULA}"\n2:1 @"{LINK}"')
VALLEY = parse_map('2:2 @Harbour\nS 1:2 3:1 #2 @"Old Mill"\n2:1 @Central')


def train(places, fast=False):
    """`1 12 2` is a minute in station 1, one on the segment to 2, and one there."""
    return Train(fast, tuple(int(p) if len(p) == 1 else Segment(*map(int, p)) for p in places.split()))


TRAINS = (
    train("1 12 12 2 23 3 3 32 2 21 21 1 12 12"),
    train("23 3 32 21 21 1 12 12 23 3 32 21 21 1", fast=True),
)
PARAMETERS = Parameters(slow=1, fast=1, time_slot=14, time_window=10, travel_duration=6)
TIMETABLE = Timetable(PARAMETERS, TRAINS)


def solved(network=VALLEY, kind=SolveResult, **more):
    return kind(status=Status.FEASIBLE, network=network, parameters=PARAMETERS, timetable=TIMETABLE, **more)
