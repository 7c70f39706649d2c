"""A timetable as tables, for the terminal, the page and spreadsheets."""

from railway.periodic import measures
from railway.periodic.lines import Leg, LinePlan
from railway.periodic.locks import moved_locks
from railway.periodic.network import Network, Times
from railway.periodic.wording import Wording
from reports.sheets import Cell, Sheet


def lines(plan: LinePlan, times: Times) -> Sheet:
    """One row for each direction of each line. Sets stand in the first row of those that share them."""
    say, sets = Wording(plan), measures.train_sets(plan, times)
    rows: list[list[Cell]] = []
    for run in plan.runs:
        first, last, line = run[0], run[-1], run[0].line
        start, end = times[first.departure], times[last.arrival]
        ends = [first.origin, say.time(first.departure, start), last.destination, say.time(last.arrival, end)]
        slack = sum(measures.slack(leg, times) for leg in run)
        rows.append(
            [
                line.name,
                plan.minutes(line.interval),
                *ends,
                *map(plan.minutes, (end - start, slack)),
                sets.pop(line, None) or None,
            ]
        )
    return Sheet(
        "Lines", ["Line", "Every", "From", "Leaves", "To", "Arrives", "Takes", "Slack", "Sets"], rows
    )


def calls(plan: LinePlan, times: Times, with_today: bool = False) -> Sheet:
    """Minutes count on from the start of the period, as numbers for a spreadsheet."""
    timetables = [times, plan.today] if with_today and plan.today else [times]
    rows: list[list[Cell]] = []
    for run in plan.runs:
        line = run[0].line
        for before, after in zip([None, *run], [*run, None], strict=True):
            station = after.origin if after else run[-1].destination
            events = [before.arrival if before else None, after.departure if after else None]
            minutes = [
                None if event is None else plan.minutes(each[event])
                for each in timetables
                for event in events
            ]
            stops = "no" if after and not after.stops else "yes"
            rows.append(
                [line.name, plan.minutes(line.interval), run[-1].destination, station, stops, *minutes]
            )
    headings = [
        "Line",
        "Every",
        "To",
        "Station",
        "Stops",
        "Arrives",
        "Leaves",
        "Arrives today",
        "Leaves today",
    ]
    return Sheet("Calls", headings[: 5 + 2 * len(timetables)], rows)


def run_in_words(plan: LinePlan, run: tuple[Leg, ...], times: Times) -> str:
    """`R1: Ash :04, Birch :12/:13, (Cedar :20), Dale :31`."""
    say = Wording(plan)
    words = [f"{run[0].origin} {say.time(run[0].departure, times[run[0].departure])}"]
    for leg, onward in zip(run, [*run[1:], None], strict=True):
        events = [leg.arrival, onward.departure] if onward else [leg.arrival]
        call = (
            f"{leg.destination} {'/'.join(dict.fromkeys(say.time(event, times[event]) for event in events))}"
        )
        words.append(f"({call})" if onward and not onward.stops else call)
    return f"{run[0].line.name}: {', '.join(words)}"


def connections(plan: LinePlan, times: Times) -> Sheet:
    """The longest waits first."""
    links = [(measures.wait(plan, link, times), link) for link in plan.links if link.kind == "connection"]
    rows: list[list[Cell]] = []
    for wait, link in sorted(links, key=lambda pair: -pair[0]):
        arriving, departing = plan.legs[link.arriving], plan.legs[link.departing]
        trains = (
            f"{arriving.line.name} from {arriving.origin}",
            f"{departing.line.name} for {departing.destination}",
        )
        rows.append([arriving.destination, *trains, plan.minutes(wait), plan.minutes(link.wait.least)])
    return Sheet("Connections", ["Station", "Change from", "To", "Takes", "Least"], rows)


def moves(plan: LinePlan, times: Times) -> Sheet:
    """Departures that follow one another and move alike are one row. The largest moves come first."""
    assert plan.today is not None
    say, stretches = Wording(plan), []
    for run in plan.runs:
        stretch: list[Leg] = []
        for leg in run:
            if stretch and measures.shift(plan, leg.departure, times) == measures.shift(
                plan, stretch[0].departure, times
            ):
                stretch.append(leg)
            else:
                stretches.append(stretch := [leg])
    rows: list[list[Cell]] = []
    for first, *rest in sorted(
        stretches, key=lambda legs: -len(legs) * abs(measures.shift(plan, legs[0].departure, times))
    ):
        if by := measures.shift(plan, event := first.departure, times):
            before, after = say.time(event, plan.today[event]), say.time(event, times[event])
            last = rest[-1] if rest else first
            rows.append(
                [
                    first.line.name,
                    first.origin,
                    last.destination,
                    before,
                    after,
                    plan.minutes(by),
                    1 + len(rest),
                ]
            )
    return Sheet("Moves", ["Line", "From", "To", "Left before", "Leaves now", "Moved by", "Departures"], rows)


def locks(instance: LinePlan | Network, times: Times) -> Sheet:
    return Sheet(
        "Locks", ["Locked times that change"], [[lock.text] for lock in moved_locks(instance, times)]
    )


def events(times: Times) -> Sheet:
    return Sheet("Events", ["Event", "Time"], list(enumerate(times, 1)))


def activities(network: Network, times: Times) -> Sheet:
    """The dearest first."""
    rows = []
    for name, tail, head, lower, upper, weight in network.activities:
        slack = (times[head] - times[tail] - lower) % network.period
        rows.append(
            [
                name,
                tail + 1,
                head + 1,
                lower,
                upper,
                network.weighed(weight),
                slack,
                network.weighed(weight * slack),
            ]
        )
    rows.sort(key=lambda row: -row[-1])
    return Sheet("Activities", ["Activity", "From", "To", "Lower", "Upper", "Weight", "Slack", "Cost"], rows)
