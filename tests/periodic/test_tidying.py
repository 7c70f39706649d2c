"""The last pass over a timetable keeps its rules and its value."""

from random import Random

from encoding.periodic.tidying import tidied
from optimizer import SECOND
from railsat import periodic
from railway.periodic.checker import violations
from railway.periodic.measures import Objective, weighted_slack
from tests.periodic.cases import ONE_JOB, all_timetables, random_plan, written


def test_any_timetable_stays_valid_and_gains_no_slack(tmp_path):
    less_slack = 0
    for seed in range(30):
        plan = random_plan(tmp_path, seed)
        with_slack = [times for times in all_timetables(plan) if weighted_slack(plan, times)]
        for times in Random(seed).sample(with_slack, min(6, len(with_slack))):
            after = tidied(
                plan, times, Objective.SETS, SECOND, lambda each, plan=plan: not violations(plan, each)
            )
            assert not violations(plan, after)
            assert Objective.SETS.cost(plan, after) == Objective.SETS.cost(plan, times)
            assert weighted_slack(plan, after) <= weighted_slack(plan, times)
            less_slack += weighted_slack(plan, after) < weighted_slack(plan, times)
    assert less_slack > 5


def test_three_hourly_lines_on_one_track_come_every_twenty_minutes(tmp_path):
    lines = "".join(
        f'[[lines]]\nname = "{name}"\nstops = [{{station = "A"}}, {{station = "B", run = [9, 14]}}]\n'
        for name in "XY"
    )
    lines += '[[lines]]\nname = "Z"\nstops = [{station = "A"}, {station = "B", run = 9}]\n'
    path = written(
        tmp_path, f'headway = 2\nstations = ["A", "B"]\nsections = [{{between = ["A", "B"]}}]\n{lines}'
    )
    for search in (periodic.solve, periodic.minimize_trains):
        result = search(path, limits=ONE_JOB)
        assert weighted_slack(result.instance, result.times) == 0
        first, second, third = sorted(
            result.times[run[0].departure] % 60 for run in result.instance.runs[::2]
        )
        assert all(17 <= gap <= 23 for gap in (second - first, third - second, first + 60 - third))
