"""The tables of a plan, which the terminal, the sheets and the page share."""

from railway.clock import HOUR, MINUTE, format_time
from railway.rotation.instance import Instance, in_money
from railway.rotation.measures import shift
from railway.rotation.plan import Duty, Plan
from reports.rotation.legs import Leg, legs, units_by_train
from reports.sheets import Cell, Sheet


def trains(instance: Instance, plan: Plan) -> Sheet:
    units = units_by_train(plan)
    moves = ["Moved by"] if instance.flex else []
    rows: list[list[Cell]] = []
    for train in plan.trains:
        minutes = shift(instance, train) // MINUTE
        journey = train.origin, format_time(train.departure), train.destination, format_time(train.arrival)
        rows.append([train.name, *journey, *(minutes or None for _ in moves), " + ".join(units[train.name])])
    return Sheet("Trains", ["Train", "From", "Departs", "To", "Arrives", *moves, "Units"], rows)


def days(plan: Plan) -> Sheet:
    headings = ["Unit", "Starts from", "At", "Ends in", "At", "Trains", "Tomorrow works as"]
    rows: list[list[Cell]] = [
        [duty.unit, *_ends(plan, duty), len(duty.trains), duty.next] for duty in plan.duties
    ]
    columns = len(headings) - (not plan.repeats)
    return Sheet("Units", headings[:columns], [row[:columns] for row in rows])


def _ends(plan: Plan, duty: Duty) -> list[Cell]:
    if not duty.trains:
        return [None] * 4
    first, last = plan.train_named[duty.trains[0]], plan.train_named[duty.trains[-1]]
    return [
        first.origin,
        format_time(plan.times(first)[0]),
        last.destination,
        format_time(plan.times(last)[1]),
    ]


def workings(plan: Plan) -> Sheet:
    """A row for each unit on each of its trains."""
    headings = ["Unit", "Type", "Train", "Mission", "From", "Departs", "To", "Arrives"]
    rows = [_working(leg) for leg in legs(plan)]
    return Sheet("Workings", [*headings, "Coupled with", "Shunting", "Tomorrow works as"], rows)


def _working(leg: Leg) -> list[Cell]:
    train = leg.train
    journey = train.origin, format_time(leg.start), train.destination, format_time(leg.end)
    return [
        leg.duty.unit,
        train.unit_type,
        train.name,
        train.mission,
        *journey,
        leg.partner,
        shunting(leg),
        leg.duty.next,
    ]


def shunting(leg: Leg) -> str:
    steps = [f"coupled at {leg.train.origin}"] * leg.coupled + [
        f"split at {leg.train.destination}"
    ] * leg.split
    return ", ".join(steps)


def fleet(instance: Instance, plan: Plan) -> Sheet:
    rows: list[list[Cell]] = []
    for name, unit_type in instance.unit_types.items():
        runs = [
            (t.units, instance.missions[t.mission].km)
            for t in plan.trains
            if t.unit_type == name and t.mission
        ]
        used = plan.fleet.get(name, 0)
        running = sum(units * unit_type.running_cost(km) for units, km in runs)
        distance = round(sum(units * km for units, km in runs))
        rows.append(
            [name, used, unit_type.count, distance, in_money(used * unit_type.cost), in_money(running)]
        )
    return Sheet("Fleet", ["Type", "Used", "Exist", "Km", "Cost of units", "Cost of km"], rows)


def pools(instance: Instance, plan: Plan) -> Sheet:
    """The fleet of a feed, and how much it runs."""
    rows: list[list[Cell]] = []
    for name, units in plan.fleet.items():
        trips = [t.arrival - t.departure for t in plan.trains if t.unit_type == name and t.mission]
        empty = sum(t.unit_type == name and not t.mission for t in plan.trains)
        rows.append(
            [
                name if len(instance.unit_types) > 1 else "all",
                units,
                len(trips),
                empty,
                round(sum(trips) / units / HOUR, 1),
            ]
        )
    return Sheet("Fleet", ["Pool", "Units", "Trips", "Empty runs", "Hours in service a unit"], rows)
