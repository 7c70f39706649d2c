"""Reading a Netzgrafik by the editor's rules, and writing it back."""

import json
import random

import pytest

from railsat import InputError, periodic
from tests.periodic.cases import ONE_JOB, broken, written
from tests.periodic.drawings import TIME_KEYS, Sketch, random_sketch, without_times


def test_two_hourly_lines_clash_only_in_the_same_hours(tmp_path):
    for offset, clashes in ((0, 2), (60, 0)):
        sketch = Sketch("AB")
        sketch.line("X", "AB", 10, [20], every=120)
        sketch.line("Y", "AB", 11, [20], every=120, offset=offset)
        assert len(broken(sketch.save(tmp_path))) == clashes


@pytest.mark.parametrize(
    ("place", "first"), [((100, 50), "A"), ((-100, 50), "B"), ((-50, 100), "A"), ((50, -100), "B")]
)
def test_the_outward_trip_starts_further_left_or_up(tmp_path, place, first):
    sketch = Sketch(A=(0, 0), B=place)
    sketch.line("X", "AB", 50, [80], every=120, offset=60)
    plan = periodic.read(sketch.save(tmp_path))
    assert plan.legs[0].origin == first
    assert plan.today == (110, 190, 170, 250)


def test_lines_of_other_hours_cannot_clash(tmp_path):
    sketch = Sketch("AB")
    for name, hours in (("Day", 0), ("Morning", 1), ("Night", 2)):
        sketch.line(name, "AB", 5, [9], one_way=True, hours=hours)
    assert [rule[1:3] for rule in broken(sketch.save(tmp_path))] == [("Day", "Morning"), ("Day", "Night")]


def test_a_line_that_crosses_itself_keeps_its_own_headway(tmp_path):
    sketch = Sketch("ABCD")
    sketch.line("X", "ABCABD", 0, [10, 20, 28, 10, 5], one_way=True)
    assert broken(sketch.save(tmp_path)) == [("headway", "X", "X", "A", "B")]


def test_the_ends_count_and_a_short_stop_is_kept(tmp_path):
    sketch = Sketch("ABC")
    first, _ = sketch.line("X", "ABC", 0, [10, 10], 0.5)
    first["travelTime"]["time"] = 12
    report = periodic.check(sketch.save(tmp_path))
    assert report.status == "feasible"
    assert report.instance.legs[0].running == (20, 20)
    assert report.instance.legs[1].dwell == (1, 5)
    assert len(report.notes) == 2


def test_a_connection_keeps_its_train(tmp_path):
    sketch = Sketch("ABC")
    [feeder], [onward] = sketch.line("X", "AB", 0, [10]), sketch.line("Y", "BC", 11, [10])
    sketch.join(feeder, onward, "connections")
    path = sketch.save(tmp_path)
    assert [rule[0] for rule in broken(path)] == ["connection"] * 2
    assert periodic.repair(path, limits=ONE_JOB).value == 4


def test_the_same_minutes_are_one_group_and_its_entry_couples_them(tmp_path):
    sketch = Sketch("ABC")
    for name in "XYZ":
        sketch.line(name, "ABC" if name == "X" else "AB", 0, [10, 10][: 1 + (name == "X")])
    path = sketch.save(tmp_path)
    [group] = periodic.check(path).document()["same_minutes"]
    assert group["lines"] == ["X", "Y", "Z"]
    assert not broken(path, infrastructure=written(tmp_path, group["entry"]))
    four = written(tmp_path, 'sections = [{between = ["a", "B"], tracks = 4}]')
    assert len(broken(path, infrastructure=four)) == 2
    repaired = periodic.repair(path, infrastructure=four, limits=ONE_JOB)
    assert repaired.value == 4
    repaired.write(tmp_path / "result.json")
    assert periodic.check(path, tmp_path / "result.json").status == "feasible"


@pytest.mark.system
def test_a_file_that_is_written_back_reads_as_the_repair(tmp_path):
    swapped = repaired = 0
    for seed in range(24):
        sketch, back = random_sketch(random.Random(seed)), tmp_path / "back.json"
        result = periodic.repair(sketch.save(tmp_path), extra_running=seed % 2, limits=ONE_JOB)
        if not result.write_back(back):
            continue
        repaired += 1
        before, after, again = sketch.document, json.loads(back.read_text()), periodic.check(back)
        assert again.status == "feasible"
        plan, read = result.instance, again.instance
        for event, time in enumerate(result.times):
            apart = time / plan.ticks - read.today[event] / read.ticks
            assert apart % (plan.leg_of(event).line.dial / plan.ticks) == 0
        assert without_times(after) == without_times(before)
        for old, new in zip(before["trainrunSections"], after["trainrunSections"], strict=True):
            assert all(
                new[key]["time"] == old[key]["time"]
                for key in TIME_KEYS
                if old[key]["lock"] and "sourceSymmetry" not in old
            )
        swapped += before["trainruns"] != after["trainruns"]
    assert repaired > swapped >= 3


def test_with_no_odd_frequency_a_line_stays_in_its_hour(tmp_path):
    sketch = Sketch("AB")
    sketch.line("X", "AB", 0, [10], every=120)
    sketch.line("Y", "AB", 1, [10])[0]["sourceDeparture"]["lock"] = True
    assert periodic.repair(sketch.save(tmp_path), limits=ONE_JOB).value == 2
    sketch.document["metadata"]["trainrunFrequencies"].pop()
    assert periodic.repair(sketch.save(tmp_path), limits=ONE_JOB).value == 6


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda d: d.pop("trainrunSections"), "not a Netzgrafik"),
        (lambda d: d["trainrunSections"][0].update(trainrunId=77), r'Sections\[id 101\]: "trainrunId" is 77'),
        (lambda d: d["trainruns"][0].update(direction="both"), '"direction" must be'),
        (lambda d: d["trainrunSections"][0]["sourceArrival"].update(time="five"), "sourceArrival.*a number"),
        (lambda d: d["trainrunSections"][0]["travelTime"].update(time=float("nan")), "from 0 to 1,440"),
        (lambda d: d["nodes"][1]["transitions"][0].update(port1Id=1), "no section ends at that port"),
        (lambda d: d["nodes"][1].update(id=0), "stands twice"),
        (lambda d: d["metadata"]["trainrunFrequencies"][3].update(offset=15), "must be whole hours"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, damage, message):
    sketch = Sketch("ABC")
    sketch.line("X", "ABC", 0, [5, 5])
    damage(sketch.document)
    with pytest.raises(InputError, match=message):
        periodic.read(sketch.save(tmp_path))
