"""The trains that a plan picks, as passengers read them. A feed has published its own."""

from railway.gtfs.day import Call
from railway.rotation.instance import Instance
from railway.rotation.plan import Plan
from reports.passengers import Line, Working


def lines_and_workings(instance: Instance, plan: Plan) -> tuple[list[Line], list[Working]]:
    """A mission whose stations lie along a longer one's shares its table."""
    if instance.is_published:
        return [], []
    routes: list[tuple[str, ...]] = []
    for route in sorted((mission.route for mission in instance.missions.values()), key=len, reverse=True):
        if not any(route == tuple(station for station in longer if station in route) for longer in routes):
            routes.append(route)
    workings = [
        Working(
            train.mission,
            [
                Call(call.station, train.departure + call.arrive, train.departure + call.depart, call.stops)
                for call in instance.missions[train.mission].calls
            ],
        )
        for train in plan.trains
        if train.mission
    ]
    return [Line(f"Line {number}", route) for number, route in enumerate(routes, 1)], workings
