"""The plan of last resort when every window may be missed."""

from railway.timetable.network import Network, Place
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable, Train


def standing_still(network: Network, asked: Parameters) -> Timetable:
    """Each train keeps a platform or, once those are taken, a track. The network must have room for them."""
    places: list[Place] = [s.number for s in network.stations for _ in range(min(s.capacity, asked.trains))]
    places += [segment for segment in network.durations if segment.reverse not in network.single_tracks]
    trains = (
        Train(number >= asked.slow, (places[number],) * asked.time_slot) for number in range(asked.trains)
    )
    return Timetable(asked, tuple(trains))
