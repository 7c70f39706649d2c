"""Duals for large maps. The steady flow chooses their demands and their first prices."""

from collections.abc import Sequence
from functools import cached_property

from encoding.timetable.bounds.flow.departures import Departure, Wanted, priced_starts
from encoding.timetable.bounds.flow.dual import Dual
from encoding.timetable.bounds.flow.graph import Move
from encoding.timetable.bounds.flow.merging import merged
from encoding.timetable.bounds.flow.steady import steady_flow
from encoding.timetable.question import Question
from railway.timetable.parameters import Parameters

_LEAST_PRICE = 0.001
_ROUNDING = 1e-6


class GuidedDual:
    """For all fleets with the shares of slow and fast trains that `asked` has."""

    def __init__(self, question: Question, asked: Parameters, wanted: Wanted) -> None:
        self._question, self._asked, self._demand = question, asked, wanted.demand
        self._departures = wanted.departures
        self._moves = least_graph(wanted.moves, self._departures)
        self._steady = steady_flow(
            question.network, asked, self._demand.window, self._moves, self._departures
        )
        self.served_by_a_train = self._steady.served / asked.trains

    def may_refute(self, trains: int) -> bool:
        return trains * self.served_by_a_train < 1 - _ROUNDING

    @cached_property
    def dual(self) -> Dual:
        """Without the demands that have no price, many more nodes can be merged."""
        question, demand, prices = self._question, self._demand, self._steady.prices
        least = _LEAST_PRICE * max(prices)
        rows = [row for row, price in enumerate(prices) if price >= least]
        departures = [self._departures[row] for row in rows]
        moves = least_graph(self._moves, departures)
        dual = Dual(question.network, demand, moves, departures, priced_starts(question, self._asked, demand))
        dual.start_from([prices[row] for row in rows], bool(demand.sliding))
        return dual


def least_graph(moves: Sequence[Move], departures: Sequence[Departure]) -> list[Move]:
    """The moves, with the nodes merged that these demands do not tell apart."""
    return merged(moves, [departure.worth for departure in departures])
