"""What a search went through: the values tried, or the frontier found."""

from itertools import combinations

from reports.page import ALERT, Block, Choice, Figure, Section, Table, colour, counting_axis, frontier, label
from reports.timetable.results import MinimizeResult, Step
from reports.timetable.soft_results import TradeoffResult
from reports.timetable.sweep_result import SweepResult
from reports.timetable.text import fleet_text

_COSTS = ("Trains", "Window (minutes)", "Duration (minutes)")


def tried_section(result: MinimizeResult) -> Section:
    quantity = result.quantity.capitalize()
    rows = [(step.text, _verdict(step), step.how) for step in result.steps]
    table = Table([quantity, "Result", "Settled by"], rows)
    return Section("Values tried", [_tried_figure(result.steps, quantity), table] if rows else [])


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


def tradeoff_section(result: TradeoffResult) -> Section:
    ranked = list(enumerate(result.frontier, 1))
    choices = [
        Choice(p.costs["delay-limit"], p.costs["sliding-window"], f"Rank {rank}, weighted cost {p.weighted}")
        for rank, p in ranked
    ]
    rows = [
        (n, p.weighted, p.costs["delay-limit"], p.costs["sliding-window"], result.price(p)) for n, p in ranked
    ]
    blocks: list[Block] = [
        frontier(choices, "Minutes over the delay limit", "Sliding windows missed"),
        Table(["Rank", "Weighted cost", "Delay minutes", "Windows missed", "Minutes per window won"], rows),
        "The sections below show the plan of rank 1. The JSON document holds them all.",
    ]
    return Section("Frontier", blocks if ranked else [])


def sweep_sections(result: SweepResult) -> list[Section]:
    best, grid = result.sheet("Frontier", result.frontier), result.sheet("Grid", result.points)
    blocks: list[Block] = [_sweep_figure(result), Table(best.headings, best.rows)] if result.frontier else []
    return [Section("Frontier", blocks), Section("Every point", [Table(grid.headings, grid.rows)])]


def _sweep_figure(result: SweepResult) -> Figure:
    """The two costs that vary most make the axes, and the third gives a line for each of its values."""
    variety = [len({point.costs[cost] for point in result.points}) for cost in range(len(_COSTS))]
    x, y = max(combinations(range(len(_COSTS)), 2), key=lambda pair: variety[pair[0]] * variety[pair[1]])
    [third] = {*range(len(_COSTS))} - {x, y}
    choices = [
        Choice(
            point.costs[x],
            point.costs[y],
            fleet_text(point.parameters.slow, point.parameters.fast),
            f"{_COSTS[third]}: {point.costs[third]}",
        )
        for point in sorted(result.frontier, key=lambda point: point.costs[third])
    ]
    return frontier(choices, _COSTS[x], _COSTS[y])
