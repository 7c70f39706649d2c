"""Small random junctions and packings, and their answers by brute force."""

from itertools import product

from hypothesis import strategies as st

from encoding.junction.formula.packing import Packing, Row
from railway.junction.instance import Closure, Junction, Passage, Path, Train

SECTIONS = ("a", "b", "c")


@st.composite
def routes(draw):
    passages = []
    for section in draw(st.lists(st.sampled_from(SECTIONS), min_size=1, max_size=3)):
        clear = max((passage.leave for passage in passages if passage.section == section), default=0)
        enter = clear + draw(st.integers(0, 4))
        passages.append(Passage(section, enter, enter + draw(st.integers(1, 6))))
    return tuple(passages)


@st.composite
def junctions(draw, most_trains=5, saturating=True):
    layout = {name: draw(routes()) for name in "xyz"}
    trains = []
    for number in range(draw(st.integers(2, most_trains))):
        allowed = draw(st.lists(st.sampled_from("xyz"), min_size=1, max_size=2, unique=True))
        trains.append(
            Train(
                name=f"T{number}",
                time=draw(st.integers(0, 8)),
                routes=tuple(allowed),
                saturating=saturating and draw(st.booleans()),
                kind=draw(st.sampled_from(["fast", "slow", "freight"])),
                shifts=tuple(sorted(draw(st.sets(st.integers(0, 6), min_size=1, max_size=2)))),
                prefer={route: draw(st.integers(-2, 3)) for route in allowed},
            )
        )
    capacities = {section: draw(st.sampled_from([1, 1, 1, 1, 2, 2, 3, 0])) for section in SECTIONS}
    spans = draw(
        st.lists(st.tuples(st.sampled_from(SECTIONS), st.integers(0, 16), st.integers(1, 4)), max_size=2)
    )
    closures = tuple(
        dict.fromkeys(Closure(section, start, start + length) for section, start, length in spans)
    )
    return Junction(layout, tuple(trains), capacities, closures=closures)


@st.composite
def packings(draw):
    size = draw(st.integers(1, 9))
    weights = st.tuples(*[st.integers(-1, 4)] * size)
    members = st.sets(st.integers(0, size - 1), max_size=4).map(lambda columns: tuple(sorted(columns)))
    rows = st.builds(Row, members, st.sampled_from([1, 1, 1, 1, 2, 2, 0]))
    grouped = draw(st.integers(0, size))
    groups = tuple(tuple(range(first, min(first + 2, grouped))) for first in range(0, grouped, 2))
    objectives = tuple(draw(st.lists(weights, min_size=1, max_size=3)))
    return Packing(size, objectives, tuple(draw(st.lists(rows, max_size=10))), groups)


def fits(junction, paths):
    """Second by second."""
    held = [
        (passage.section, junction.by_name[path.train].time + path.shift + second)
        for path in paths
        for passage in junction.routes[path.route]
        for second in range(passage.enter, passage.leave)
    ]
    closed = {(section, second) for section, start, end in junction.closures for second in range(start, end)}
    return closed.isdisjoint(held) and all(
        held.count(moment) <= junction.capacity(moment[0]) for moment in set(held)
    )


def all_plans(junction):
    plans = [()]
    for train in junction.trains:
        options = [Path(train.name, route, shift) for route, shift in product(train.routes, train.shifts)]
        plans += [(*plan, path) for plan in plans for path in options if fits(junction, (*plan, path))]
    return plans


def all_fit(junction):
    return any(len(plan) == len(junction.trains) for plan in all_plans(junction))


def is_packed(packing, chosen):
    return all(len(set(row.columns) & set(chosen)) <= row.limit for row in packing.all_rows)


def all_packings(packing):
    found = [()]
    for column in range(packing.size):
        found += [(*chosen, column) for chosen in found if is_packed(packing, (*chosen, column))]
    return found


def efficient(points):
    points = set(points)
    return {p for p in points if not any(q != p and all(map(int.__ge__, q, p)) for q in points)}
