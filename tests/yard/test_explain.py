"""What an explanation says, and that its repairs work when a user makes them."""

import os

from encoding.yard.explanation import changes
from encoding.yard.explanation.diagnosis import findings
from encoding.yard.explanation.repairs import RepairProver
from encoding.yard.formula.case import Case
from encoding.yard.formula.jobs import Jobs
from encoding.yard.formula.windows import windows_of
from encoding.yard.heuristics.local_repair import repair_windows
from optimizer import Outcome
from railsat import Limits, Status, yard
from railsat.yard import explaining
from railway.yard.clock import HOUR
from railway.yard.instance import Connection
from tests.support import SHARED, needs_shared
from tests.yard import builders
from tests.yard.builders import ARRIVAL, DEPARTURE, EXAMPLE, edited_example, train


def test_an_overflow_names_its_time_and_its_trains():
    why = yard.explain(EXAMPLE, yard.Options(tracks={"Formation": 3}))
    assert (why.status, why.minimal) == (Status.INFEASIBLE, True)
    assert why.summary[0].startswith(
        "Formation has 3 tracks, but from Mon 03/03 10:20 to Mon 03/03 12:40, 4 trains must be in it"
    )
    assert why.document()["repairs"][0]["parameters"] == {"tracks": {"Formation": 4}}


def test_a_closure_makes_a_train_late_and_the_delay_offered_mends_it(tmp_path):
    why = yard.explain(edited_example(tmp_path / "early", departures=("18:05", "16:00")))
    assert "DEB must stay closed every Monday 12:00 to 14:00." in why.summary
    assert "65 minutes after it leaves" in why.summary[0]
    assert "245 minutes of work and 115 of waiting" in why.summary[0]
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
    assert (
        "F has 2 tracks, but every plan needs 3 at some moment between Mon 03/03 03:00 and Mon 03/03 06:00"
        in sentence
    )
    assert "X of 03/03/2025, Y of 04/03/2025 and Z of 04/03/2025" in sentence


def test_a_queue_at_a_machine():
    feeders, fed = [train(ARRIVAL, name, 0) for name in "ABC"], train(DEPARTURE, "X", 4 * HOUR)
    why = yard.explain(builders.yard([*feeders, fed], [Connection(a, fed, ("w",)) for a in feeders]))
    assert (
        "Mon 03/03 00:00 and Mon 03/03 02:00, DEB has time for 2 tasks of 60 minutes, but 3 trains"
        in why.summary[0]
    )


def test_local_repair_frees_only_the_day_that_clashes():
    feeders = [train(ARRIVAL, f"A{day}", day * 48 * HOUR) for day in range(4)]
    fed = [train(DEPARTURE, f"X{day}", (day * 48 + 8) * HOUR) for day in range(4)]
    pairs = [Connection(*pair, ("w",)) for pair in zip(feeders, fed, strict=True)]
    windows = windows_of(Jobs(Case.of(builders.yard([*feeders, *fed], pairs), yard.Options())))
    hints = {job.key: minute for job, minute in windows.first.items()}
    hump = windows.jobs.hump[feeders[2]]
    local = repair_windows(windows, hints | {hump.key: windows.last[hump]})
    assert {job.train for job in local.first if local.first[job] < local.last[job]} == {feeders[2], fed[2]}


def test_a_yard_with_a_plan_has_nothing_to_explain():
    why = yard.explain(EXAMPLE)
    assert (why.status, why.conflict) == (Status.FEASIBLE, ())


def test_a_repair_is_by_the_least_amount():
    why = yard.explain(EXAMPLE, yard.Options(tracks={"Formation": 1}))
    assert why.repairs[0].change == {
        "kind": "tracks",
        "parameters": {"tracks": {"Formation": 4}},
        "least": True,
    }


def test_repairs_that_are_cut_short_say_so(monkeypatch):
    options = yard.Options(tracks={"Formation": 3})
    assert not yard.explain(EXAMPLE, options).notes
    monkeypatch.setattr(RepairProver, "prove", lambda self, number: os._exit(1))
    why = yard.explain(EXAMPLE, options)
    assert why.minimal
    assert "There may be more repairs" in why.text()


def test_out_of_time_it_says_what_to_try():
    why = yard.explain(EXAMPLE, limits=Limits(time_limit=1e-9))
    assert why.status is Status.UNKNOWN
    assert "--tracks" in why.document()["next_steps"][0]


@needs_shared
def test_woippy_one_track_short(monkeypatch):
    monkeypatch.setattr(changes, "_TRIED_PER_KIND", 0)
    monkeypatch.setattr(explaining, "fewest_missed", lambda case, budget: Outcome(Status.UNKNOWN))
    week = SHARED / "yard" / "instance_WPY_realiste_jalon2.xlsx"
    why = yard.explain(week, yard.Options(tracks={"WPY_FOR": 12}), limits=Limits(time_limit=200))
    assert why.minimal
    assert why.summary[0].startswith("WPY_FOR has 12 tracks, but every plan needs 13")
    assert len(" ".join(why.summary)) < 700
    assert why.repairs[0].change["parameters"] == {"tracks": {"WPY_FOR": 13}}
    assert all("must" in rule.text for rule in why.conflict)
