"""Whatever the editor imports is read as the editor reads it."""

import json
import random

import pytest

from railsat import InputError, periodic
from tests.periodic import editor
from tests.periodic.cases import ONE_JOB, broken
from tests.periodic.drawings import TIME_KEYS, Sketch, random_sketch, turn_round


def test_the_third_party_form_is_joined_into_lines(tmp_path):
    sketch = Sketch("ABCD")
    sketch.line("X", "ABCD", 5, [10, 10, 10], [1, 0])
    sketch.line("Y", "AB", 5, [10])[0]["sourceDeparture"]["lock"] = True
    drawn = periodic.read(sketch.save(tmp_path))
    plan = periodic.read(path := sketch.without_ports().save(tmp_path))
    assert [(leg.origin, leg.dwell, leg.stops) for leg in plan.legs] == [
        (leg.origin, leg.dwell, leg.stops) for leg in drawn.legs
    ]
    periodic.repair(path, limits=ONE_JOB).write_back(back := tmp_path / "back.json")
    again = periodic.read(back)
    assert 1 <= again.today[2] - again.today[1] <= 3 and not broken(back)
    assert not any(node["ports"] for node in json.loads(back.read_text())["nodes"])


def test_keys_that_older_files_lack_get_the_editor_s_defaults(tmp_path):
    sketch = Sketch("AB")
    sketch.line("X", "AB", 4, [26])
    [category] = sketch.document["metadata"]["trainrunCategories"]
    del category["minimalTurnaroundTime"], category["sectionHeadway"]
    for name, headway in (("S", 2), ("G", 3), ("GEX", 3)):
        category["shortName"] = name
        plan = periodic.read(sketch.save(tmp_path))
        assert (plan.legs[0].headway, plan.links[0].wait.least) == (headway, 8)


def test_a_file_from_before_offsets_gets_the_editor_s_frequencies(tmp_path):
    sketch = Sketch("AB")
    sketch.line("X", "AB", 4, [26], every=120, offset=60)
    sketch.document["metadata"]["trainrunFrequencies"] = [{"id": 3, "frequency": 60}]
    sketch.document["trainruns"][0]["frequencyId"] = 5
    assert periodic.read(sketch.save(tmp_path)).today[0] == 64


def test_an_id_that_is_not_listed_means_the_first_entry(tmp_path):
    sketch = Sketch("AB")
    sketch.line("X", "AB", 4, [26])
    sketch.document["trainruns"][0]["frequencyId"] = 77
    plan = periodic.read(sketch.save(tmp_path))
    assert plan.lines[0].interval == 15 and '"frequencyId" is 77' in plan.notes[0]


def test_numbers_may_be_text(tmp_path):
    sketch = Sketch("AB")
    [section] = sketch.line("X", "AB", 4, [26])
    section["sourceDeparture"]["time"], section["travelTime"]["time"] = "4", " 26.0"
    assert periodic.read(sketch.save(tmp_path)).today == (4, 30, 30, 56)


def test_the_unused_direction_may_have_no_times(tmp_path):
    sketch = Sketch("AB")
    for name, start in (("X", 0), ("Y", 1)):
        [section] = sketch.line(name, "AB", start, [10], one_way=True)
        section["targetDeparture"]["time"] = section["sourceArrival"]["time"] = None
    path = sketch.save(tmp_path)
    assert broken(path) == [("headway", "X", "Y", "A", "B")]
    periodic.repair(path, limits=ONE_JOB).write_back(back := tmp_path / "back.json")
    assert not broken(back)
    assert {s["sourceArrival"]["time"] for s in json.loads(back.read_text())["trainrunSections"]} == {None}
    sketch.document["trainruns"][0]["direction"] = "round_trip"
    with pytest.raises(InputError, match='targetDeparture: "time" is empty, though X runs this way'):
        periodic.read(sketch.save(tmp_path))


def test_any_frequency_in_whole_minutes(tmp_path):
    sketch = Sketch("AB")
    sketch.line("X", "AB", 0, [10], every=40, one_way=True)
    sketch.line("Y", "AB", 21, [10], one_way=True)
    [clash] = periodic.check(sketch.save(tmp_path)).violations
    assert "at :20 and :21" in clash.text


@pytest.mark.parametrize(
    ("b", "c", "first"), [((300, -100), (300, 100), "B"), ((300, 100), (300, -100), "C")]
)
def test_a_line_that_ends_where_it_began_starts_at_the_first_port(tmp_path, b, c, first):
    sketch = Sketch(A=(0, 0), B=b, C=c)
    sketch.line("X", "ABCA", 10, [20, 20, 30], every=120)
    assert periodic.read(sketch.save(tmp_path)).legs[0].destination == first


def test_a_one_way_line_points_as_its_first_section_with_a_terminus(tmp_path):
    sketch = Sketch("ABCD")
    _, *others = sketch.line("X", "ABCD", 0, [5, 5, 5], one_way=True)
    for section in others:
        turn_round(section)
    assert periodic.read(sketch.save(tmp_path)).legs[0].origin == "A"


def test_times_that_do_not_meet_at_a_pass_are_a_slip(tmp_path):
    sketch = Sketch("ABC")
    sketch.line("X", "ABC", 5, [10, 10], -1)
    sketch.document["nodes"][1]["transitions"][0]["isNonStopTransit"] = True
    path = sketch.save(tmp_path)
    assert [rule[0] for rule in broken(path)] == ["dwell"] * 2
    assert periodic.repair(path, limits=ONE_JOB).value == 2


@pytest.mark.system
def test_the_editor_finds_the_same_times_in_files_that_are_written_back(tmp_path):
    pages, results = editor.installed(tmp_path), {}
    for seed in range(16):
        sketch = random_sketch(random.Random(seed), rings=False)
        path = (sketch.without_ports() if seed % 4 == 3 else sketch).save(tmp_path)
        if (result := periodic.repair(path, extra_running=seed % 2, limits=ONE_JOB)).times:
            result.write_back(back := tmp_path / f"{seed}.json")
            results[back] = result
    assert len(results) >= 12
    for (path, result), held in zip(results.items(), editor.imported(pages, results), strict=True):
        assert times_in(held) == times_in(json.loads(path.read_text())), path.name
        (exported := tmp_path / "exported.json").write_text(json.dumps(held))
        again = periodic.check(exported)
        assert again.status == "feasible" and trains_of(again) == trains_of(result), path.name


def times_in(document):
    """The editor may number things anew, and turn a section round."""
    nodes = {node["id"]: node["betriebspunktName"] for node in document["nodes"]}
    lines = {run["id"]: run["name"] for run in document["trainruns"]}
    return sorted(
        (
            lines[s["trainrunId"]],
            nodes[s[f"{key[:6]}NodeId"]],
            key[6:],
            s[key]["time"],
            s[key]["consecutiveTime"],
        )
        for s in document["trainrunSections"]
        for key in TIME_KEYS
    )


def trains_of(result):
    plan = result.instance
    return sorted(
        (
            leg.line.name[0],
            leg.origin,
            leg.destination,
            leg.stops,
            result.times[leg.departure] % leg.line.dial / plan.ticks,
        )
        for leg in plan.legs
    )
