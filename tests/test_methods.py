"""A user can list the methods of every problem, and choose among them."""

import pytest

from optimizer import Model, total
from railsat import InputError, Limits, junction, periodic, rotation, timetable, yard
from railsat.timetable import Parameters
from tests.gtfs.feeds import MONDAY
from tests.support import MAPS, railsat, railsat_json

CYCLE = MAPS / "cycle.txt", Parameters(slow=1, time_slot=60, time_wait=3, travel_duration=12)
CROWDED = MAPS / "crowded.txt", Parameters(slow=1, time_slot=16, time_window=6, travel_duration=7)


def only(*methods):
    return Limits(jobs=1, methods=methods)


@pytest.mark.parametrize("problem", ["timetable", "yard", "junction", "rotation", "periodic"])
def test_every_problem_lists_its_methods(problem):
    listed = railsat_json(problem, "methods")["methods"]
    assert len({each["name"] for each in listed}) == len(listed) >= 4
    assert {each["kind"] for each in listed} == {"exact", "relaxation", "restriction"}
    assert all(each["name"].replace("-", "").isalnum() and each["name"].islower() for each in listed)


def test_sat_alone_is_the_kept_formula_and_proves_the_same():
    result = timetable.minimize_window(*CYCLE, limits=only("sat"))
    assert (result.status, result.value) == ("optimal", timetable.minimize_window(*CYCLE).value)
    assert {step.how for step in result.steps} == {"sat"}


def test_rc2_alone_proves_the_least_cost():
    result = timetable.maxsat(*CROWDED, soft=["service"], limits=only("rc2"))
    assert (result.status, result.value) == ("optimal", timetable.maxsat(*CROWDED, soft=["service"]).value)
    assert {how.partition(":")[0] for how in result.settled_by.values()} == {"rc2"}


def test_a_relaxation_alone_gives_a_bound_and_ends():
    result = timetable.minimize_window(*CYCLE, limits=only("cover"))
    assert result.status == "unknown" and result.bound > 1 and result.seconds < 30


def test_a_method_that_is_left_out_settles_nothing():
    command = "timetable", "minimize", "window", CYCLE[0]
    asked = ["--slow", "1", "--time-slot", "60", "--time-wait", "3", "--travel-duration", "12", "--jobs", "1"]
    used = {step["how"].partition(":")[0] for step in railsat_json(*command, *asked)["tried"]} - {"sat"}
    others = railsat_json(*command, *asked, *(word for name in used for word in ("--without", name)))
    assert used and used.isdisjoint(step["how"].partition(":")[0] for step in others["tried"])


def test_a_method_that_does_not_take_the_question_says_which_do():
    result = timetable.minimize_window(*CYCLE, limits=only("rc2"))
    assert result.status == "unknown" and "These do: counting, routes" in result.notes[-1]


@pytest.mark.parametrize(
    ("ask", "methods"),
    [
        (lambda limits: yard.solve(MAPS / "yard", limits=limits), ["sat"]),
        (lambda limits: junction.solve(MAPS / "junction.toml", limits=limits), ["rc2", "branch-and-cut"]),
        (
            lambda limits: rotation.solve(MAPS / "feed", date=MONDAY, limits=limits),
            ["flow", "branch-and-cut"],
        ),
        (lambda limits: periodic.minimize_trains(MAPS / "clock-face.toml", limits=limits), ["sat", "rc2"]),
        (lambda limits: periodic.repair(MAPS / "clock-face.toml", limits=limits), ["sat", "rc2"]),
    ],
)
def test_each_exact_method_alone_gives_the_same_optimum(ask, methods):
    best = ask(None).document()["value"]
    for method in methods:
        found = ask(only(method)).document()
        assert (found["status"], found["value"]) == ("optimal", best), method
    with pytest.raises(InputError, match=r"there is no method 'magic'\. Choose among"):
        ask(only("magic"))


def test_a_model_takes_a_choice_too():
    model = Model()
    numbers = [model.integer(0, 9) for _ in range(3)]
    model.add(numbers[0] + numbers[1] >= 7, numbers[2] >= 2)
    for method in ("sat", "rc2", "branch-and-cut"):
        outcome = model.minimize(total(numbers), limits=only(method))
        assert outcome.value == outcome.bound == 9 and {t.attempt for t in outcome.trials} == {method}


def test_an_unknown_method_is_bad_usage():
    assert railsat("yard", "solve", MAPS / "yard", "--without", "magic").returncode == 2
