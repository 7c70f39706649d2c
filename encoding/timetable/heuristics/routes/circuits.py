"""Short circuits of the turning places on which every pair has a ride, found by simulated annealing.

A shuttle between every two dead ends serves a tree. If the duration lets passengers stay on board while the
train visits a short branch, far fewer legs will do. A greedy choice of shuttles never finds that.
"""

from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from math import inf, log
from random import Random

from encoding.timetable.heuristics.plan import Walk, lap_minutes, stays
from encoding.timetable.heuristics.routes.construction import through
from encoding.timetable.heuristics.routes.rides import pairs_served
from encoding.timetable.question import Question
from encoding.timetable.tuning import TUNING
from optimizer import SECOND, for_effort, spend
from railway.timetable.network import Segment

_STEPS = 2_000
_PRICES = 20, 100
_HEAT = 0.6
_LEGS_IN_A_RIDE = 3
_MOST_EFFORT = SECOND // 2
_BITS_KEPT = 50_000_000

_Circuit = tuple[int, ...]


def shortest_circuit(question: Question, random: Random) -> Walk | None:
    """For stopping trains."""
    asked = replace(question.base, slow=1, fast=0)
    if len(question.network.turning_places) < 3 or question.quickest.longest(asked)[2] > asked.duration:
        return None
    search = _CircuitSearch(question, random)
    circuits = (search.run() for _ in range(TUNING.circuit_runs))
    walks = (through(question, circuit) for circuit in circuits if circuit)
    return min(filter(None, walks), key=lambda walk: lap_minutes(question.track, walk.steps), default=None)


class _CircuitSearch:
    def __init__(self, question: Question, random: Random) -> None:
        self._question, self._random = question, random
        self._places = sorted(question.network.turning_places)
        self._stations = len(question.network.stations)
        self._leg = lru_cache(maxsize=_BITS_KEPT // self._stations**2)(self._first_leg)
        self._patience = for_effort(_MOST_EFFORT)

    def run(self) -> _Circuit | None:
        """Each run has its own price for a pair without a ride, since no one price suits all maps."""
        random, duration = self._random, self._question.base.duration
        price = duration * random.uniform(*_PRICES) / self._stations**2
        circuit, cost, best, least = tuple(random.sample(self._places, 2)), inf, None, inf
        for step in range(_STEPS):
            if not self._patience():
                break
            if len(changed := self._changed(circuit)) < 2:
                continue
            spend(2 + len(changed) // 2)
            minutes, missing = self._judged(changed)
            if not missing and minutes < least:
                best, least = changed, minutes
            temperature = _HEAT * duration * (1 - step / _STEPS)
            if minutes + price * missing <= cost - temperature * log(1 - random.random()):
                circuit, cost = changed, minutes + price * missing
        return best

    def _changed(self, circuit: _Circuit) -> _Circuit:
        """Replace up to two places by up to two others, turn a stretch round, or move it."""
        random, places = self._random, list(circuit)
        first, cut, end = (random.randrange(len(places)) for _ in range(3))
        places = places[first:] + places[:first]
        if (chance := random.random()) < 0.7:
            places[: random.randrange(3)] = random.choices(self._places, k=random.randrange(3))
        elif chance < 0.85:
            places[:cut] = reversed(places[:cut])
        else:
            cut, end = sorted((cut, end))
            places[:end] = places[cut:end] + places[:cut]
        return tuple(place for index, place in enumerate(places) if place != places[index - 1])

    def _judged(self, circuit: _Circuit) -> tuple[int, int]:
        """Its minutes, and the pairs without a ride."""
        laps, minutes, served = circuit * _LEGS_IN_A_RIDE, 0, 0
        for index in range(len(circuit)):
            more, pairs = self._leg(laps[index : index + _LEGS_IN_A_RIDE + 1])
            minutes, served = minutes + more, served | pairs
        return minutes, self._stations * (self._stations - 1) - served.bit_count()

    def _first_leg(self, places: _Circuit) -> tuple[int, int]:
        """The minutes until the train leaves the second place, and a bit for each ride begun by then."""
        track, path = self._question.track, self._question.quickest.slow.path
        steps = [
            (track.number[Segment(*hop)], 0, 0) for ends in pairwise(places) for hop in pairwise(path(*ends))
        ]
        count = len(path(*places[:2])) - 1
        minutes = sum(sum(stay) for stay in list(stays(track, steps))[:count])
        return minutes, pairs_served(track, steps, self._question.base.duration, count)
