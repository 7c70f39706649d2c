"""Head counts, cores, the workload bound and annealing agree with a formula in which every agent is named."""

from dataclasses import replace
from random import Random

from hypothesis import assume, event, given, settings
from hypothesis import strategies as st

from encoding.yard.bounds.workload import bound_shifts, shifts_for_all_work
from encoding.yard.explanation.cores import RuleCoreOracle
from encoding.yard.feasibility import Decider
from encoding.yard.formula.case import Case
from encoding.yard.formula.jobs import Jobs
from encoding.yard.formula.shifts import choices_of, staffed_greedily
from encoding.yard.formula.windows import windows_of
from encoding.yard.heuristics import annealing, kernels
from optimizer.processes.deadline import run_with_deadline
from railsat import Limits, Status, yard
from railway.yard.checker import violations
from railway.yard.plan import peaks
from tests.yard.builders import staffed_yards
from tests.yard.plain import PlainStaff

ONE_JOB = Limits(jobs=1)
FEWER = settings(max_examples=settings().max_examples // 3)
FEWEST = settings(max_examples=settings().max_examples // 8)


def in_a_worker(compute):
    """HiGHS must not be loaded into the process that runs the tests."""
    return run_with_deadline("test", compute, ONE_JOB.start())


def workload_bound(case):
    if not case.is_ever_open:
        return [None]
    windows, bounds = windows_of(Jobs(case, every_task=True)), []
    bound_shifts(windows, choices_of(windows, without=windows.open_ended), bounds.append)
    return [*bounds, shifts_for_all_work(windows.jobs)]


def assert_the_same_pairs(instance, options):
    pairs = PlainStaff(instance, options).pairs()
    event(f"{len(pairs)} pairs")
    frontier, best = (ask(instance, options, limits=ONE_JOB) for ask in (yard.tradeoff, yard.solve))
    assert frontier.status is best.status is (Status.OPTIMAL if pairs else Status.INFEASIBLE)
    assert frontier.pairs == pairs
    if pairs:
        assert (best.peaks["F"], best.value) == pairs[-1]
        assert max(in_a_worker(lambda: workload_bound(Case.of(instance, options)))) <= best.value


@FEWER
@given(staffed_yards())
def test_the_efficient_pairs(case):
    assert_the_same_pairs(*case)


@FEWEST
@given(staffed_yards(open_ended=True))
def test_the_efficient_pairs_with_open_ended_tasks(case):
    assert_the_same_pairs(*case)


@FEWEST
@given(staffed_yards(open_ended=True), st.randoms(use_true_random=True))
def test_any_subset_of_the_rules(case, chance):
    oracle, plain = RuleCoreOracle(Case.of(*case)), PlainStaff(*case)
    subsets = [[rule for rule in oracle.rules if chance.random() < 0.93] for _ in range(5)]
    verdicts = in_a_worker(lambda: [oracle.core(rules) is None for rules in subsets])
    assert verdicts == [plain.holds(rules) for rules in subsets]


@FEWEST
@given(staffed_yards())
def test_a_conflict_is_minimal(case):
    instance, options = case
    options = replace(options, agents={"one": 1, "two": 1})
    result, plain = yard.explain(instance, options, limits=ONE_JOB), PlainStaff(instance, options)
    event(str(sorted({str(rule.document().get("limit", rule.kind)) for rule in result.conflict})))
    assert (result.status is Status.FEASIBLE) == plain.holds()
    if result.status is Status.INFEASIBLE:
        assert result.minimal
        assert len(" ".join(result.summary)) < 700
        assert not plain.holds(result.conflict)
        assert all(plain.holds(set(result.conflict) - {rule}) for rule in result.conflict)


@FEWER
@given(st.booleans().flatmap(staffed_yards))
def test_annealing_counts_as_the_checker_does(monkeypatch, case):
    """The kernel runs as plain Python here, where an index out of range is an error."""
    monkeypatch.setattr(annealing, "anneal", kernels.anneal.py_func)
    monkeypatch.setattr(annealing, "_MOVES_PER_JOB", 24)
    instance, options = case
    case = Case.of(instance, options)
    unstaffed = Decider().unstaffed_plan(case)
    assume(unstaffed)
    annealer = annealing.Annealer(case, staffed_greedily(case, unstaffed), None, Random(0))
    for work in (annealer.anneal_all, annealer.step, annealer.step):
        work()
        plan = annealer.plan()
        broken = {violation.rule for violation in violations(instance, options, plan)}
        assert broken <= ({"machine", "tracks", "roster"} if annealer.costs is None else set())
        assert annealer.costs in (
            None,
            (len(plan.shifts), peaks(instance, plan, options.formation_from)["F"]),
        )
