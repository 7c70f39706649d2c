"""The reduction in docs/hardness.md, against brute force."""

from itertools import pairwise, permutations, product
from random import Random

import pytest

from railsat import Limits, Status, timetable
from railsat.timetable import Network, Parameters, Segment, Station
from tests.timetable.textbook import feasible


def reduction(n, arcs):
    network = Network(tuple(map(Station, range(1, n + 1))), {Segment(*arc): 1 for arc in arcs})
    return network, Parameters(slow=1, time_slot=4 * n - 3, time_window=2 * n - 1, travel_duration=2 * n - 2)


def is_hamiltonian(n, arcs):
    return any(set(pairwise((1, *rest, 1))) <= set(arcs) for rest in permutations(range(2, n + 1)))


def test_every_digraph_of_two_or_three_vertices():
    for n in (2, 3):
        possible = list(permutations(range(1, n + 1), 2))
        for chosen in product([False, True], repeat=len(possible)):
            arcs = [arc for arc, is_chosen in zip(possible, chosen, strict=True) if is_chosen]
            assert feasible(*reduction(n, arcs)) == is_hamiltonian(n, arcs)


@pytest.mark.system
def test_random_digraphs_of_up_to_six_vertices():
    random, answers = Random(1), set()
    for n in [4, 5, 6] * 10:
        arcs = [arc for arc in permutations(range(1, n + 1), 2) if random.random() < 0.5]
        status = timetable.solve(*reduction(n, arcs), limits=Limits(jobs=1)).status
        assert status is (Status.FEASIBLE if is_hamiltonian(n, arcs) else Status.INFEASIBLE)
        answers.add(status)
    assert len(answers) == 2
