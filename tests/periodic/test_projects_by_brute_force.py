"""Stations, services and projects against trying every choice and every timetable."""

import math
from itertools import chain, combinations, count
from operator import le

import pytest

from benchmarks.periodic.networks import network
from encoding.periodic.bounds import stretches
from encoding.periodic.bounds.blocks import overlong_blocks
from encoding.periodic.formula import stages
from encoding.periodic.formula.lines import LineModel
from railsat import Limits, periodic
from railway.periodic import measures
from railway.periodic.checker import violations
from railway.periodic.lines import money
from railway.periodic.projects import unmet_needs, with_built
from tests.periodic.cases import ONE_JOB, all_timings, random_works, written
from tests.periodic.test_against_brute_force import SCALE, assert_minimal

_MOST_TIMINGS = 700


def small_case(folder, seed):
    """Three in four are at the edge: they have a timetable only if something is built."""
    plans = (random_works(folder, 1000 * seed + attempt) for attempt in count())
    return next(plan for plan in plans if is_small(plan) and (seed % 8 < 2 or needs_projects(plan)))


def is_small(plan):
    spans = [span for leg in with_all(plan).legs for span in (leg.dwell, leg.running) if span]
    starts = math.prod(run[0].line.dial for run in plan.runs)
    return starts * math.prod(span.most - span.least + 1 for span in spans) <= _MOST_TIMINGS


def needs_projects(plan):
    def has_a_timetable(plan):
        return any(not violations(plan, times) for times in all_timings(plan))

    return has_a_timetable(with_all(plan)) and not has_a_timetable(plan)


def with_all(plan):
    return with_built(plan, [project.name for project in plan.projects])


def all_schemes(plan):
    """For each choice of projects that has a timetable, its points of cost, sets and slack."""
    names = [project.name for project in plan.projects]
    possible = [times for times in all_timings(with_all(plan)) if not violations(with_all(plan), times)]
    schemes = {}
    for choice in chain.from_iterable(combinations(names, size) for size in range(len(names) + 1)):
        built = with_built(plan, choice)
        valid = [] if any(unmet_needs(built)) else [t for t in possible if not violations(built, t)]
        assert not (valid and overlong_blocks(built))
        if valid:
            schemes[frozenset(choice)] = {
                (
                    money(built.cost),
                    sum(measures.train_sets(built, t).values()),
                    measures.weighted_slack(built, t),
                )
                for t in valid
            }
    return schemes


def efficient(points):
    return sorted(p for p in points if not any(q != p and all(map(le, q, p)) for q in points))


@pytest.mark.parametrize("seed", range(24 * SCALE))
def test_every_question(tmp_path, monkeypatch, seed):
    if seed % 2:
        monkeypatch.setattr(stages, "_WIDEST_IN_DIALS", -1)
    plan = small_case(tmp_path, seed)
    schemes = all_schemes(plan)
    fewest = periodic.minimize_trains(plan, limits=ONE_JOB)
    assert fewest.value == min((sets for _, sets, _ in schemes.get(frozenset(), ())), default=None)
    cheapest = periodic.minimize_cost(plan, limits=ONE_JOB)
    if frozenset() not in schemes:
        assert fewest.status == "infeasible"
        assert_minimal(plan, why := periodic.explain(plan, limits=ONE_JOB))
        assert not schemes or why.repairs[0].change["cost"] == cheapest.value
    if not schemes:
        assert cheapest.status == "infeasible"
        return
    costs = {choice: min(points)[0] for choice, points in schemes.items()}
    assert (cheapest.status, cheapest.value) == ("optimal", min(costs.values()))
    assert_the_case_holds(cheapest, costs)
    assert all(sum_of_stretches(plan, length) <= cheapest.value for length in (1, 2))
    points = set.union(*schemes.values())
    whole = periodic.tradeoff(plan, costs=["cost", "trains", "slack"], limits=ONE_JOB)
    assert [(p.cost, p.sets, p.slack) for p in whole.points] == efficient(points)
    pairs = periodic.tradeoff(plan, costs=["cost", "trains"], limits=ONE_JOB)
    assert pairs.pairs == efficient({point[:2] for point in points})
    assert periodic.tradeoff(plan, limits=ONE_JOB).pairs == efficient({point[1:] for point in points})
    assert not any(periodic.check(plan, result).violations for result in (cheapest, whole, pairs))


def sum_of_stretches(plan, length):
    models = [LineModel(part, ONE_JOB.start(), choosing=True) for part in stretches.parts(plan, length)]
    return money(sum(lines.model.bound(lines.works.cost, lambda: True) for lines in models))


def test_stretches_bound_a_network_of_usual_size(tmp_path):
    path = written(tmp_path, network(24, 2, seed=3))
    least = periodic.minimize_cost(path, limits=Limits(600, jobs=1, without=["stretches"])).value
    sums = [sum_of_stretches(periodic.read(path), length) for length in (3, 6, 12)]
    assert least / 3 < max(sums) <= least


def assert_the_case_holds(result, costs):
    built, case = set(result.built), result.case
    cheapest = [choice for choice, cost in costs.items() if cost == result.value]
    assert case.is_needed == {name: all(name in choice for choice in cheapest) for name in built}
    others = [cost for choice, cost in costs.items() if not built <= choice]
    assert case.is_the_only == bool(built and not others)
    assert (case.next_cheapest and money(case.next_cheapest.cost)) == min(others, default=None)
    for name, reason in case.reasons.items():
        if "whatever else is built" in reason:
            assert all(name in choice for choice in costs)
        elif "without it needs" in reason:
            named = {p.name for p in result.instance.projects if f"'{p.name}'" in reason}
            assert all(choice & {name, *named} for choice in costs)
