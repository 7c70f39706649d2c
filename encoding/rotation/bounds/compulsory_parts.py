"""A bound on the fleet when trips may move within time windows."""

from dataclasses import replace

from railway.rotation.instance import Call, Instance


def compulsory_parts(instance: Instance) -> Instance:
    """Cut each trip to its compulsory part: from its latest departure to its earliest arrival.

    That is a fixed timetable, and every rotation of a retimed one also works it.
    """
    missions = {}
    for name, mission in instance.missions.items():
        duration = mission.duration - (mission.departures[-1] - mission.departures[0])
        calls = mission.calls[0], Call(mission.destination, duration, duration)
        missions[name] = replace(mission, calls=calls, departures=mission.departures[-1:])
    return replace(instance, missions=missions, flex=0)
