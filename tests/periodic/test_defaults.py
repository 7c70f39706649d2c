"""With no option, the answer is to the user's own question, and it names what it rests on."""

import csv
import io
import json
import zipfile

import pytest

from encoding.periodic import small_moves
from optimizer import Outcome, Status
from railsat import periodic
from tests.periodic.cases import ONE_JOB, broken, written
from tests.periodic.drawings import Sketch
from tests.support import railsat_json


def locked(sections):
    sections[0]["sourceDeparture"]["lock"] = True
    return sections


def test_a_repair_moves_a_line_as_far_as_it_must(tmp_path):
    sketch = Sketch("AB")
    for start in range(0, 32, 2):
        locked(sketch.line(f"L{start}", "AB", start, [10], one_way=True))
    sketch.line("X", "AB", 15, [10], one_way=True)
    result = periodic.repair(path := sketch.save(tmp_path), limits=ONE_JOB)
    assert (result.status, result.value) == ("optimal", 17)
    assert "no stop grows by over 2 minutes (--extra-dwell)" in result.headline()
    assert "no time moves by over 5 minutes (--flex)" in periodic.repair(path, flex=5).headline()


def test_the_fewest_sets_may_take_a_large_move(tmp_path):
    sketch = Sketch("AB")
    sketch.line("X", "AB", 25, [20])
    assert periodic.minimize_trains(sketch.save(tmp_path), flex=5, limits=ONE_JOB).value == 2
    assert periodic.minimize_trains(sketch.save(tmp_path), limits=ONE_JOB).value == 1


def test_out_of_time_a_plan_is_least_within_a_flex(tmp_path, monkeypatch):
    def too_slow_when_free(plan, search, budget):
        def limited(plan, budget):
            return search(plan, budget) if plan.flex in (3, 6) else Outcome(Status.UNKNOWN, bound=0)

        return small_moves.small_moves_first(plan, limited, budget)

    monkeypatch.setattr("encoding.periodic.searches.small_moves_first", too_slow_when_free)
    sketch = Sketch("AB")
    for name in "XY":
        sketch.line(name, "AB", 0, [10])
    result = periodic.repair(sketch.save(tmp_path), limits=ONE_JOB)
    assert (result.status, result.value, result.document()["least_within_flex"]) == ("feasible", 4, 6)
    assert "no repair moves less within --flex 6" in result.headline()


def connected(arrival, departure, every=(60, 60), least=5):
    sketch = Sketch("ABC")
    [feeder] = locked(sketch.line("X", "AB", arrival - 10, [10], every=every[0]))
    [onward] = sketch.line("Y", "BC", departure, [10], every=every[1])
    sketch.join(feeder, onward, "connections")
    sketch.nodes["B"]["connectionTime"] = least
    return sketch


def test_a_connection_is_between_the_trains_that_are_drawn_and_has_no_most(tmp_path):
    assert not broken(connected(20, 27, (15, 20)).save(tmp_path))
    assert [rule[0] for rule in broken(connected(20, 22, (15, 20)).save(tmp_path))] == ["connection"] * 2


def test_a_repair_does_not_mend_a_connection_by_missing_it(tmp_path):
    result = periodic.repair(path := connected(20, 20).save(tmp_path), limits=ONE_JOB)
    assert (result.status, result.value) == ("optimal", 10)
    document = result.document()
    for run, by in zip(document["runs"][2:], (-6, 6), strict=True):
        run["calls"][0]["depart"] += by
        run["calls"][1]["arrive"] += by
    missed = written(tmp_path, json.dumps(document), "result.json")
    assert {v.rule for v in periodic.check(path, missed).violations} == {"connection"}


def test_two_trains_never_enter_one_track_at_once(tmp_path):
    sketch = Sketch("AB")
    sketch.document["metadata"]["trainrunCategories"][0]["sectionHeadway"] = 0
    for name in "XY":
        sketch.line(name, "AB", 5, [10], one_way=True)
    assert broken(path := sketch.save(tmp_path)) == [("headway", "X", "Y", "A", "B")]
    assert periodic.repair(path, limits=ONE_JOB).value == 1
    assert periodic.repair(path, headway=4, limits=ONE_JOB).value == 4


@pytest.mark.parametrize(("start", "clashes"), [(50, 1), (5, 0)])
def test_lines_whose_hours_touch_clash_only_if_their_trains_meet(tmp_path, start, clashes):
    sketch = Sketch("ABC")
    sketch.line("Early", "ABC", start, [19, 10], one_way=True, hours=sketch.hours(360, 420))
    sketch.line("Late", "BC", start + 20, [10], one_way=True, hours=sketch.hours(420, 540))
    assert len(broken(path := sketch.save(tmp_path))) == clashes
    assert periodic.repair(path, limits=ONE_JOB).value == 2 * clashes


def test_each_line_runs_on_its_own_days_in_a_feed(tmp_path):
    sketch = Sketch("AB")
    sketch.line("Work", "AB", 5, [10], hours=sketch.hours(days=[1, 2, 3, 4, 5]))
    sketch.line("Rest", "AB", 5, [10], hours=sketch.hours(days=[6, 7]))
    sketch.line("Owl", "AB", 25, [10], hours=sketch.hours(1380, 60, days=[7]))
    periodic.repair(sketch.save(tmp_path), limits=ONE_JOB).for_feed(hours=(0, 3600)).write(tmp_path / "f.zip")
    with zipfile.ZipFile(tmp_path / "f.zip") as feed:
        calendar, trips = (
            list(csv.reader(io.StringIO(feed.read(f"{name}.txt").decode())))[1:]
            for name in ("calendar", "trips")
        )
    days = {row[0]: "".join(row[1:8]) for row in calendar}
    assert {(row[0], days[row[1]]) for row in trips} == {
        ("Work", "1111100"),
        ("Rest", "0000011"),
        ("Owl", "1000000"),
    }


def test_the_locks_that_give_way_are_named(tmp_path):
    sketch = Sketch("AB")
    locked(sketch.line("X", "AB", 8, [12], one_way=True))
    locked(sketch.line("Y", "AB", 10, [10], one_way=True))
    path = sketch.save(tmp_path)
    for options, words in (
        ({"extra_running": 2}, "Y takes 12 minutes from A to B, though locked at 10."),
        ({"ignore_locks": True}, "though locked at :"),
    ):
        result = periodic.repair(path, limits=ONE_JOB, **options)
        for told in (result, periodic.check(path, result)):
            assert words in told.text() and words in told.document()["moved_locks"][0]["text"]
            assert "locked time" in told.headline()
    [longer] = (r for r in periodic.explain(path, limits=ONE_JOB).repairs if "extra_running" in r.change)
    assert "1 locked travel time: Y from A to B" in longer.text


def test_opposite_one_way_lines_share_their_sets(tmp_path):
    sketch = Sketch("AB")
    sketch.line("Out", "AB", 0, [20], one_way=True)
    alone = periodic.minimize_trains(sketch.save(tmp_path), limits=ONE_JOB)
    assert alone.value == 1 and "The way back of the one-way Out is not counted" in alone.headline()
    sketch.line("Home", "BA", 0, [20], one_way=True)
    both = periodic.minimize_trains(sketch.save(tmp_path), limits=ONE_JOB)
    assert both.value == 1 and "share their sets: Out with Home" in both.headline()


def test_saved_parameters_carry_the_infrastructure(tmp_path):
    sketch = Sketch("AB")
    sketch.line("X", "AB", 25, [10])
    path, saved = sketch.save(tmp_path), tmp_path / "result.json"
    single = written(tmp_path, 'sections = [{between = ["A", "B"], tracks = 1}]')
    first = railsat_json("periodic", "repair", path, "--infrastructure", single, "-o", saved)
    single.unlink()
    assert first["value"] == railsat_json("periodic", "repair", path, "--parameters", saved)["value"] == 12
