"""What the figures show."""

from itertools import pairwise

import plotly.graph_objects as go
from hypothesis import given
from hypothesis import strategies as st

from reports.page import Line, TimeAxis, corridors, steps, time_distance
from reports.timetable.overview import Overview
from reports.timetable.page.diagram import diagrams
from reports.timetable.presentation import Presentation
from tests.reports.plans import TIMETABLE, VALLEY


def drawn(figure, trace=0):
    line = go.Figure(figure.plotly()).data[trace]
    return list(zip(line.x, line.y, strict=True))


def test_a_run_that_the_horizon_cuts_leaves_the_diagram_at_its_true_slope():
    [figure] = diagrams(VALLEY, TIMETABLE, Presentation())
    assert drawn(figure)[-4:-1] == [(11, 0), (12, 0), (14, 2)]
    assert drawn(figure, 1)[:5] == [(0, 2), (1, 3), (2, 3), (3, 2), (5, 0)]


def test_a_line_breaks_off_the_corridor_and_at_the_seam_of_a_ring():
    ring = [("A", 0), ("B", 1), ("C", 2), ("A", 3)]
    figure = time_distance(ring, [Line("T", list(enumerate("BCABXBC")))], TimeAxis.plain("Minute"))
    assert [place for _, place in drawn(figure)] == [1, 2, 3, None, 0, 1, None, 1, 2, None]


def test_a_clock_axis_starts_at_its_start():
    axis = TimeAxis.clock(unit=60, start=23 * 3600)
    assert axis.span(0, 90.5) == "23:00 – 00:30:30"


def test_steps_count_a_place_from_its_start_up_to_its_end():
    assert steps([(0, 4), (2, 6), (4, 5)]) == [(0, 1), (2, 2), (4, 2), (5, 1), (6, 0)]


def test_the_worst_wait_and_journey():
    worst = Overview(VALLEY, TIMETABLE).worst_cases
    # Harbour to Central: trains leave at minutes 0 and 5, and arrive at 5 and 9.
    assert worst[1, 3] == (4, 5, 5)
    # Central to Harbour: they leave at 1, at 5 or 6, and at 9, and arrive at 5, 11 and 13.
    assert worst[3, 1] == (3, 5, 5)
    # Harbour to Old Mill: nothing leaves in minutes 1 to 9.
    assert worst[1, 2] == (9, 3, 10)


def test_a_ring_is_one_corridor_and_a_branch_is_another():
    assert [*corridors(dict.fromkeys(pairwise("ABCDA"), 2))] == [[*zip("ABCDA", range(0, 9, 2), strict=True)]]
    branching = dict.fromkeys([*pairwise("ABCDE"), ("C", "X")], 1)
    assert ["".join(name for name, _ in line) for line in corridors(branching)] == ["ABCDE", "CX"]


@given(st.sets(st.permutations("ABCDEFG").map(lambda order: tuple(order[:2]))))
def test_corridors_show_each_track_once(tracks):
    shown = [
        sorted((a, b)) for line in corridors(dict.fromkeys(tracks, 1)) for (a, _), (b, _) in pairwise(line)
    ]
    assert sorted(map(tuple, shown)) == sorted({tuple(sorted(track)) for track in tracks})
