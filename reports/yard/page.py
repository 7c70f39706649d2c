"""A plan as a page: what each machine and each shift does, and how full each yard is."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime

from railway.words import counted
from railway.yard.clock import DAY, WEEK, spoken
from railway.yard.instance import Instance, Machine, Yard
from railway.yard.options import Options
from railway.yard.plan import Plan, occupation, stays
from reports import page
from reports.result import Result
from reports.sheets import Sheet
from reports.yard import staff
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
        page.Section(
            "The work of each shift",
            [_table(staff.by_day(instance, plan)), *_shifts(plan)] if plan.shifts else [],
        ),
        *(
            page.Section(sheet.name, [_table(sheet)])
            for sheet in reversed(for_people(instance, options, plan))
        ),
    ]
    return page.render(result, sections, _TITLE)


def tradeoff_page(
    result: Result, instance: Instance, frontier: page.Section, plans: Mapping[int, Plan]
) -> bytes:
    """`plans` go by their formation tracks."""
    shifts = (
        page.Section(f"Shifts on {counted(tracks, 'track')}", [_table(staff.by_day(instance, plan))])
        for tracks, plan in plans.items()
    )
    return page.render(result, [frontier, *shifts], _TITLE)


def _table(sheet: Sheet) -> page.Table:
    return page.Table(sheet.headings, sheet.rows)


def _shifts(plan: Plan) -> list[page.Figure]:
    """A chart for each date, so that even a short task can be seen; in a long plan, for each week."""
    period = DAY if plan.shifts[-1].start - plan.shifts[0].start <= 2 * WEEK else WEEK
    days = defaultdict(list)
    for name, shift, tasks in zip(staff.shift_names(plan), plan.shifts, staff.work_of(plan), strict=True):
        days[shift.start // period].append((name, shift, tasks))
    kinds = list(
        dict.fromkeys(
            task.name for _, task in sorted(plan.starts, key=lambda key: (key[1].direction, key[1].order))
        )
    )
    charts = []
    for day, shifts in days.items():
        bars = [
            page.Bar(name, plan.starts[key], plan.end(*key), key[1].name, key[0].number, f"Train {key[0]}")
            for name, _, tasks in shifts
            for key in tasks
        ]
        hours = [page.Bar(name, shift.start, shift.end, "idle") for name, shift, _ in shifts]
        caption = f"{counted(len(shifts), 'shift')} from {spoken(day * period)[:-6]}. Hatched: idle."
        chart = page.gantt(bars, _AXIS, rows=[name for name, _, _ in shifts], shaded=hours, caption=caption)
        # A task has one colour in all the charts, whichever tasks a date has.
        colours = {page.label(kind): page.colour(index) for index, kind in enumerate(kinds)}
        for trace in chart.traces[1:]:
            trace["marker"]["color"] = colours[trace["name"]]
        charts.append(chart)
    return charts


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
    caption = "Hatched: the machine or its yard is closed."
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
