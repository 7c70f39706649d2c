"""A plan as a page: what each machine does, and how full each yard is."""

from dataclasses import replace
from datetime import datetime

from railway.yard.instance import Instance, Machine, Yard
from railway.yard.options import Options
from railway.yard.plan import Plan, occupation, stays
from reports import page
from reports.result import Result
from reports.yard.tables import for_people

_TITLE = "Marshalling yard"
_AXIS = page.TimeAxis.calendar(datetime.min, unit=60)


def schedule_page(result: Result, instance: Instance, options: Options, plan: Plan | None) -> bytes:
    if not plan:
        return page.render(result, [], _TITLE)
    times = [train.time for train in instance.trains]
    first = min(*times, *plan.starts.values())
    last = max(*times, *(plan.end(*key) for key in plan.starts))
    charts = []
    for name, held in stays(instance, plan, options.formation_from).items():
        levels = [(first, 0), *occupation(held), (last, 0)]
        tracks = instance.yard(name).tracks
        caption = f"{name}: at most {max(count for _, count in levels)} of {tracks} in use."
        charts.append(page.occupation(levels, _AXIS, capacity=tracks, counting="Tracks", caption=caption))
    sections = [
        page.Section("Machines", [_machines(instance, plan, first, last)]),
        page.Section("Tracks in use", charts),
        *(
            page.Section(sheet.name, [page.Table(sheet.headings, sheet.rows)])
            for sheet in reversed(for_people(instance, options, plan))
        ),
    ]
    return page.render(result, sections, _TITLE)


def _machines(instance: Instance, plan: Plan, first: int, last: int) -> page.Figure:
    bars = [
        page.Bar(task.machine, start, start + task.duration, task.name, train.number, f"Train {train}")
        for (train, task), start in plan.starts.items()
        if task.machine
    ]
    rows = {task.machine: instance.places_of(task) for task in instance.tasks if task.machine}
    closed = [
        bar for row, places in rows.items() for place in places for bar in _closed(row, place, first, last)
    ]
    caption = "Hatched: the machine or its yard is closed. Drag across the chart to zoom in."
    chart = page.gantt(bars, _AXIS, rows=list(rows), shaded=closed, caption=caption)
    # The same stretch of time as the charts below it.
    axis = {**chart.layout["xaxis"], "range": [_AXIS.place(first), _AXIS.place(last)]}
    return replace(chart, layout={**chart.layout, "xaxis": axis})


def _closed(row: str, place: Yard | Machine, first: int, last: int) -> list[page.Bar]:
    return [
        page.Bar(row, max(start, first), min(end, last), "closed", note=f"{place.name}: every {closure}")
        for closure in place.closures
        for start, end in closure.between(first, last)
    ]
