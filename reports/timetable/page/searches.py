"""What a search went through: the values tried, or the frontier found."""

from collections.abc import Sequence
from itertools import combinations

from reports.page import ALERT, Choice, Figure, Section, Table, colour, counting_axis, frontier, label
from reports.timetable.text import fleet_text
from reports.timetable.verdicts import GridPoint, Step

_COSTS = ("Trains", "Window (minutes)", "Duration (minutes)")


def tried_section(quantity: str, steps: tuple[Step, ...]) -> Section:
    rows = [(step.text, _verdict(step), step.how) for step in steps]
    table = Table([quantity, "Result", "Settled by"], rows)
    return Section("Values tried", [_tried_figure(steps, quantity), table] if rows else [], is_log=True)


def _verdict(step: Step) -> str:
    return "timetable" if step.feasible else "none"


def _tried_figure(steps: tuple[Step, ...], quantity: str) -> Figure:
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "y": [_verdict(step) for step in group],
            "base": [step.first - 0.45 for step in group],
            "x": [step.last - step.first + 0.9 for step in group],
            "marker": {"color": ink},
            "hovertext": [label(step.text, step.how) for step in group],
            "hoverinfo": "text",
        }
        for feasible, ink in ((False, ALERT), (True, colour(2)))
        if (group := [step for step in steps if step.feasible == feasible])
    ]
    values = [value for step in steps for value in (step.first, step.last)]
    layout = {"barmode": "overlay", "showlegend": False, "xaxis": counting_axis(quantity, values)}
    return Figure(traces, layout, 170)


def sweep_figure(points: Sequence[GridPoint], efficient: Sequence[GridPoint]) -> Figure:
    """The two costs that vary most make the axes, and the third gives a line for each of its values."""
    variety = [len({point.costs[cost] for point in points}) for cost in range(len(_COSTS))]
    x, y = max(combinations(range(len(_COSTS)), 2), key=lambda pair: variety[pair[0]] * variety[pair[1]])
    [third] = {*range(len(_COSTS))} - {x, y}
    choices = [
        Choice(
            point.costs[x],
            point.costs[y],
            fleet_text(point.parameters.slow, point.parameters.fast),
            f"{_COSTS[third]}: {point.costs[third]}",
        )
        for point in sorted(efficient, key=lambda point: point.costs[third])
    ]
    return frontier(choices, _COSTS[x], _COSTS[y])
