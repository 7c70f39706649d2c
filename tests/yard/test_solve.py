"""Known answers, and the cases at the edge of the rules."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from railsat import InputError, Limits, Status, yard
from railway.yard.clock import DAY, HOUR
from railway.yard.instance import Closure, Connection
from tests.support import SHARED, needs_shared
from tests.yard import builders
from tests.yard.builders import ARRIVAL, DEPARTURE, EXAMPLE, edited_example, train

ONE_JOB = Limits(jobs=1)


@needs_shared
@pytest.mark.parametrize(
    ("name", "from_hump", "from_forming"),
    [("mini_instance", 3, 2), ("instance_WPY_simple", 2, 1), ("instance_WPY_realiste_jalon2", 13, 3)],
)
def test_the_peaks_of_woippy(name, from_hump, from_forming):
    instance = yard.read(SHARED / "yard" / f"{name}.xlsx")
    for formation_from, peak in (("hump", from_hump), ("forming", from_forming)):
        result = yard.solve(instance, yard.Options(formation_from=formation_from), limits=ONE_JOB)
        assert (result.status, result.value, result.bound) == (Status.OPTIMAL, peak, peak)
        assert yard.check(instance, result).violations == ()


def test_one_job_repeats_exactly():
    assert yard.solve(EXAMPLE, limits=ONE_JOB).json() == yard.solve(EXAMPLE, limits=ONE_JOB).json()


def test_trains_without_wagons_are_scheduled_with_a_warning(tmp_path):
    edits = {
        "arrivals": ("703,", "799,05/03/2025,10:00\n703,"),
        "departures": ("804,", "800,03/03/2025,01:00\n804,"),
    }
    result = yard.solve(edited_example(tmp_path, **edits))
    assert (result.status, result.value) == (Status.OPTIMAL, 4)
    assert {"799", "800"} < {task["train"] for task in result.document()["tasks"]}
    (note,) = result.notes
    assert "2 trains without wagons" in note
    assert "row 3" in note


def test_an_empty_train_may_have_to_wait_for_days():
    closed = {"DEB": tuple(Closure(day * DAY, DAY) for day in range(6))}
    result = yard.solve(builders.yard([train(ARRIVAL, "A", 0)], [], closures=closed))
    assert min(result.plan.starts.values()) >= builders.MONDAY + 6 * DAY


def test_a_machine_that_never_opens():
    closed = {"DEB": tuple(Closure(day * DAY, DAY) for day in range(7))}
    instance = builders.yard([train(ARRIVAL, "A", 0)], [], closures=closed)
    assert yard.solve(instance).status is Status.INFEASIBLE
    why = yard.explain(instance)
    assert [rule.kind for rule in why.conflict] == ["closure"] * 7
    assert "no room in any week" in why.summary[0]


def test_counting_sees_that_a_queue_is_too_long():
    """Clause learning alone would take ages: 25 trains, and 24 slots on the hump."""
    feeders = [train(ARRIVAL, f"A{n}", 0) for n in range(25)]
    fed = train(DEPARTURE, "X", 26 * HOUR)
    instance = builders.yard(
        [*feeders, fed], [Connection(a, fed, ("w",)) for a in feeders], tracks=(30, 9, 9)
    )
    assert yard.solve(instance).status is Status.INFEASIBLE


def test_soft_connections_miss_the_fewest_wagons():
    result = yard.solve(EXAMPLE, yard.Options(tracks={"Formation": 3}, soft="connection"))
    assert (result.status, result.value, result.peaks["Formation"]) == (Status.OPTIMAL, 1, 3)
    assert [entry["wagons"] for entry in result.document()["missed"]] == [["W06"]]
    assert yard.check(EXAMPLE, result).violations == ()


def test_out_of_time_is_unknown():
    assert yard.solve(EXAMPLE, limits=Limits(time_limit=1e-9)).status is Status.UNKNOWN


def test_a_formula_past_the_limit_is_refused():
    feeders = [train(ARRIVAL, f"A{n}", n) for n in range(20)]
    fed = train(DEPARTURE, "X", 300 * DAY)
    instance = builders.yard(
        [*feeders, fed], [Connection(a, fed, ("w",)) for a in feeders], machines=(1, 1, 1)
    )
    with pytest.raises(InputError, match="possible starts"):
        yard.solve(instance)


def test_spawned_workers():
    """With a second thread the engine cannot fork, so every attempt must survive pickling."""
    tight = {"Formation": 3}
    with ThreadPoolExecutor(1) as pool:
        soft = pool.submit(yard.solve, EXAMPLE, yard.Options(tracks=tight, soft="connection"), limits=ONE_JOB)
        assert soft.result().value == 1
        assert pool.submit(yard.explain, EXAMPLE, yard.Options(tracks={"Reception": 0})).result().repairs
        assert pool.submit(yard.solve, EXAMPLE, yard.Options(staff=True), limits=ONE_JOB).result().value == 8
