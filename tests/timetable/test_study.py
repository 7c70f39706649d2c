"""A study gives the answers of separate calls, keeps what it has learnt, and leaves no process."""

import gc
import os
import signal
from dataclasses import replace
from random import Random

import psutil
import pytest

from optimizer import Model, all_of, any_of, total
from railsat import InputError, Limits, timetable
from railsat.timetable import Parameters, Study
from tests.support import MAPS
from tests.timetable.cases import random_case
from tests.timetable.test_any_rule_soft import SCALE
from tests.timetable.textbook import Textbook, feasible

ONE_JOB, SAT_ALONE = Limits(jobs=1), Limits(jobs=1, methods=["sat"])
LINE = MAPS / "slow-fast.txt"
ASKED = Parameters(slow=2, fast=1, time_slot=40, time_wait=2, time_window=14, travel_duration=6)


def neighbour(asked, random):
    name = random.choice(
        ["time_window", "travel_duration", "slow", "fast", "time_wait", "sliding", "open_end"]
    )
    value = getattr(asked, name)
    least = 0 if name in ("slow", "fast") else 1
    changed = replace(
        asked, **{name: not value if type(value) is bool else max(least, value + random.choice([-1, 1, 2]))}
    )
    return changed if changed.has_a_window and 0 < changed.trains < 4 else asked


@pytest.mark.parametrize("seed", range(8 * SCALE))
def test_a_run_of_questions_gets_the_textbook_s_answers(seed):
    random, (network, asked) = Random(seed), random_case(seed, longest=16, own_rules=0.3)
    with Study(network, asked, limits=SAT_ALONE if seed % 2 else ONE_JOB) as study:
        for _ in range(8):
            asked = neighbour(asked, random)
            assert bool(study.solve(**vars(asked)).timetable) == feasible(network, asked)
            if random.random() < 0.4:
                name = random.choice(["minimize_window", "minimize_duration", "minimize_trains"])
                kept, alone = getattr(study, name)(**vars(asked)), getattr(timetable, name)(network, asked)
                assert (kept.status, kept.value) == (alone.status, alone.value)


@pytest.mark.parametrize("seed", range(3 * SCALE))
def test_annealing_starts_from_the_plans_of_other_questions(seed):
    """The ledger refuses a plan that breaks a rule."""
    random, (network, asked) = Random(seed), random_case(seed, longest=40)
    with Study(network, asked, limits=ONE_JOB) as study:
        plans = [study.minimize_window().timetable]
        for _ in range(3):
            other = vars(replace(neighbour(asked, random), turnaround=random.choice([None, 1, 3])))
            plans.append(
                study.minimize_duration(**other, limits=Limits(0.6, methods=["annealing"])).timetable
            )
    assert not any(timetable.check(network, plan).violations for plan in plans if plan)


def test_what_is_implied_takes_no_search(monkeypatch):
    with Study(LINE, ASKED, limits=ONE_JOB) as study:
        least = study.minimize_window().value
        monkeypatch.setattr(os, "fork", None)
        monkeypatch.setattr(os, "posix_spawn", None)
        assert study.minimize_window().value == least
        assert study.solve(time_window=least - 1).status == "infeasible"
        assert study.solve(time_window=least - 1, time_wait=3).status == "infeasible"
        assert study.solve(time_window=2 * least, travel_duration=9, slow=1, fast=2).status == "feasible"


def children():
    return {child.pid for child in psutil.Process().children()}


def test_one_solver_is_kept_and_none_is_left():
    before = children()
    study = Study(LINE, ASKED, limits=SAT_ALONE)
    study.solve()
    [kept] = children() - before
    assert study.solve(travel_duration=3).status == "infeasible" and children() - before == {kept}
    os.kill(kept, signal.SIGKILL)
    assert study.solve(time_wait=1, time_window=5, travel_duration=5).status in ("feasible", "infeasible")
    study.close()
    assert children() == before
    study.solve(time_slot=50)
    del study
    gc.collect()
    assert children() == before


def test_an_interrupted_question_leaves_no_process():
    def interrupt(progress):
        raise KeyboardInterrupt

    before, study = children(), Study(LINE, ASKED, limits=replace(SAT_ALONE, progress=interrupt))
    assert study.minimize_window(time_slot=400).interrupted
    assert children() == before


@pytest.mark.parametrize("seed", range(8 * SCALE))
def test_a_rule_of_one_s_own_against_the_textbook(seed):
    random, (network, asked) = Random(seed), random_case(seed, longest=16)
    places, book = [*network.numbers, *network.durations], Textbook(network, asked)
    clauses = [
        [
            (
                random.random() < 0.8,
                random.randrange(asked.trains),
                random.choice(places),
                random.randrange(asked.time_slot),
            )
            for _ in range(random.randint(1, 2))
        ]
        for _ in range(random.randint(1, 3))
    ]
    book.rules["own"] = [
        [book.at(*at) if sign else -book.at(*at) for sign, *at in clause] for clause in clauses
    ]
    with Study(network, asked, limits=ONE_JOB) as study:
        study.solve()

        def literal(sign, train, place, minute):
            return study.at(train + 1, place, minute) if sign else ~study.at(train + 1, place, minute)

        study.rule(
            "own", "It must be so.", all_of(any_of(literal(*each) for each in clause) for clause in clauses)
        )
        assert bool(study.solve().timetable) == book.holds()


def test_a_rule_is_named_in_a_conflict_can_be_soft_and_is_withdrawn(tmp_path):
    with Study(LINE, ASKED, limits=ONE_JOB) as study:
        stands = total(study.at(3, "Ashby", minute) for minute in range(40)) >= 38
        rule = study.rule("depot", "The fast train must stand by in Ashby.", stands)
        why = study.explain()
        assert why.minimal and rule in why.conflict and rule.text in why.summary
        cheapest = study.maxsat(soft=["depot"], weights={"sliding-window": 0, "delay-limit": 0})
        assert (cheapest.value, [each.rule for each in cheapest.given_up][:1]) == (1, ["depot"])
        cheapest.write(tmp_path / "plan.json")
        assert [violation.rule for violation in timetable.check(LINE, tmp_path / "plan.json").violations] == [
            "depot"
        ]
        study.withdraw(rule)
        assert study.solve().status == "feasible"


def test_mistakes_are_named():
    study = Study(LINE, ASKED)
    with pytest.raises(InputError, match="no station 'Ashbi'"):
        study.at(1, "Ashbi", 3)
    with pytest.raises(InputError, match="no such segment"):
        study.at(1, ("Ashby", "Castle"), 3)
    with pytest.raises(InputError, match="'capacity' is taken"):
        study.rule("capacity", "Mine.", study.at(1, 1, 1))
    with pytest.raises(InputError, match="only of what this study"):
        study.rule("mine", "Mine.", Model().boolean())
