"""What an explanation says, and that its repairs work when a user makes them."""

from encoding.yard.explanation.diagnosis import findings
from encoding.yard.formula.case import Case
from railsat import Status, yard
from railway.yard.clock import HOUR
from railway.yard.instance import Connection
from tests.yard import builders
from tests.yard.builders import ARRIVAL, DEPARTURE, EXAMPLE, edited_example, train


def test_an_overflow_names_its_time_and_its_trains():
    why = yard.explain(EXAMPLE, yard.Options(tracks={"Formation": 3}))
    assert (why.status, why.minimal) == (Status.INFEASIBLE, True)
    assert "from Mon 03/03 10:20 to Mon 03/03 12:40, when 4 trains must be in it: 802 of" in why.summary[0]
    assert why.document()["repairs"][0]["parameters"] == {"tracks": {"Formation": 4}}


def test_a_closure_makes_a_train_late_and_the_delay_offered_mends_it(tmp_path):
    why = yard.explain(edited_example(tmp_path / "early", departures=("18:05", "16:00")))
    assert "DEB is closed every Monday 12:00 to 14:00." in why.summary
    repairs = {repair.change["kind"]: repair.change for repair in why.repairs}
    assert set(repairs) == {"departure", "connection", "closure"}
    assert (repairs["departure"]["train"], repairs["departure"]["minutes"]) == ("804", 65)
    for time, status in (("17:05", Status.OPTIMAL), ("17:04", Status.INFEASIBLE)):
        assert yard.solve(edited_example(tmp_path / time, departures=("18:05", time))).status is status


def test_two_conflicts_need_two_connections_dropped(tmp_path):
    wrong = "X1,711,03/03/2025,802,03/03/2025\nX2,711,03/03/2025,804,03/03/2025\nW01"
    why = yard.explain(edited_example(tmp_path, connections=("W01", wrong)))
    assert [len(repair.change["connections"]) for repair in why.repairs] == [2]


def test_an_overflow_that_depends_on_the_order_is_still_placed_in_time():
    """X can be done early or late, but not before the humps that bring Y and Z into the yard."""
    a, b, late = train(ARRIVAL, "A", 0), train(ARRIVAL, "B", 0), train(ARRIVAL, "C", 30 * HOUR)
    x, y, z = (
        train(DEPARTURE, "X", 9 * HOUR),
        train(DEPARTURE, "Y", 40 * HOUR),
        train(DEPARTURE, "Z", 41 * HOUR),
    )
    pairs = [(a, x), (b, x), (a, y), (b, z), (late, y), (late, z)]
    instance = builders.yard([a, b, late, x, y, z], [Connection(*p, ("w",)) for p in pairs], tracks=(9, 2, 9))
    (sentence,) = findings(Case.of(instance, yard.Options()))
    assert "F has 2 tracks and overflows between Mon 03/03 03:00 and Mon 03/03 06:00" in sentence
    assert "X of 03/03/2025, Y of 04/03/2025 and Z of 04/03/2025" in sentence


def test_a_queue_at_a_machine():
    feeders, fed = [train(ARRIVAL, name, 0) for name in "ABC"], train(DEPARTURE, "X", 4 * HOUR)
    why = yard.explain(builders.yard([*feeders, fed], [Connection(a, fed, ("w",)) for a in feeders]))
    assert "Mon 03/03 00:00 and Mon 03/03 02:00, DEB has no time for all the 3 trains" in why.summary[0]


def test_a_yard_with_a_plan_has_nothing_to_explain():
    why = yard.explain(EXAMPLE)
    assert (why.status, why.conflict) == (Status.FEASIBLE, ())
