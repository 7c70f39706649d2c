import os
import resource
import signal
import time
from collections import Counter

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optimizer import (
    SECOND,
    Exact,
    Fault,
    Found,
    Goal,
    Limits,
    Pass,
    Refuted,
    Relaxation,
    Restriction,
    Rule,
    Status,
    find_conflict,
    finding,
    minimize,
    refuting,
    refuting_upwards,
    settling,
    spend,
)
from optimizer.search.mus import FunctionCoreOracle

GOAL = Goal(range(20), measure=lambda plan: plan)


def run(*attempts, goal=GOAL, **limits):
    budget = Limits(**limits).start()
    before = set(psutil.Process().children())
    try:
        return minimize(goal, attempts, budget), budget
    finally:
        assert set(psutil.Process().children()) <= before


def exact(feasible):
    return lambda value, patience: Found(value) if value in feasible else Refuted(range(value, value + 1))


def hang(board):
    time.sleep(1000)


@given(st.sets(st.integers(0, 19), max_size=4))
def test_a_parameter_that_is_not_monotone(feasible):
    outcome, _ = run(Exact("exact", settling(exact(feasible))))
    assert outcome.value == outcome.bound == min(feasible, default=None)
    assert outcome.status is (Status.OPTIMAL if feasible else Status.INFEASIBLE)


def test_a_monotone_parameter_is_bisected():
    goal = Goal(range(10_000), lambda plan: plan, monotone=True)
    outcome, _ = run(Exact("exact", settling(exact(range(7_777, 10_000)))), goal=goal)
    assert outcome.value == outcome.bound == 7_777
    assert len(outcome.trials) < 30


def test_a_relaxation_and_a_restriction_prove_an_optimum_between_them():
    below = refuting(lambda value, patience: Refuted(range(value, value + 1)) if value < 9 else Pass.NEVER)
    above = finding(lambda value, patience: Found(value) if value in (9, 15) else Pass.NEVER)
    outcome, _ = run(Relaxation("below", below), Restriction("above", above), jobs=1)
    assert (outcome.status, outcome.value) == (Status.OPTIMAL, 9)


def test_refuting_upwards_skips_what_is_settled_and_ends_at_the_first_value_that_resists():
    def probe(value, patience):
        return Refuted(range(value, value + 2)) if value in (0, 2, 5, 6) else Pass.NEVER

    outcome, _ = run(Relaxation("below", refuting_upwards(probe)))
    assert (outcome.bound, max(trial.last for trial in outcome.trials)) == (4, 3)


@pytest.mark.parametrize(("refund", "first"), [(0.0, "idle"), (0.75, "steady")])
def test_a_refund_gives_more_time_to_the_attempt_that_makes_progress(refund, first):
    def steady(board):
        for value in range(9):
            spend(SECOND // 10)
            board.refute_below(value + 1)
        board.found(9)

    def idle(board):
        for _ in range(6):
            spend(SECOND // 10)
        board.found(9)

    attempts = [Exact("steady", steady), Restriction("idle", idle)]
    outcome = minimize(GOAL, attempts, Limits(jobs=1).start(), refund)
    assert [trial.attempt for trial in outcome.trials if trial.found] == [first]


def test_with_a_focus_the_lowest_value_gets_most_of_the_effort():
    def effort_above(focus):
        effort = Counter()

        def probe(value, patience):
            while patience():
                spend(1_000)
                effort[value] += 1
                if effort[0] == 2_000:
                    return Refuted(range(20), str(effort.total() - effort[0]))
            return Pass.LATER

        outcome, _ = run(Relaxation("probe", refuting(probe, focus)), jobs=1)
        return int(outcome.trials[-1].reason)

    assert 3 * effort_above(8) < effort_above(1)


def test_a_restriction_that_finds_nothing_proves_nothing():
    outcome, _ = run(Restriction("none", finding(lambda value, patience: Pass.NEVER)))
    assert (outcome.status, outcome.bound) == (Status.UNKNOWN, 0)


def test_a_hard_value_does_not_hold_up_the_others():
    def probe(value, patience):
        while value == 3 and patience():
            spend(10_000)
        return Pass.LATER if value == 3 else exact({6})(value, patience)

    outcome, _ = run(Exact("exact", settling(probe)), time_limit=1)
    assert (outcome.status, outcome.value, outcome.bound) == (Status.FEASIBLE, 6, 3)


@pytest.mark.parametrize(
    "attempt",
    [
        Relaxation("finds", lambda board: board.context.send(Found(3))),
        Restriction("refutes", lambda board: board.context.send(Refuted(range(3)))),
        Exact("finds the refuted", lambda board: (board.refute_below(5), board.found(3))),
        Exact("refutes the found", lambda board: (board.found(3), board.refute(range(3, 4)))),
        Exact("crashes", lambda board: 1 / 0),
    ],
    ids=lambda attempt: attempt.name,
)
def test_a_verdict_without_the_right_to_it_is_a_fault(attempt):
    with pytest.raises(Fault, match=attempt.name):
        run(attempt)


def test_the_deadline_stops_an_attempt_that_never_pauses():
    outcome, _ = run(
        Exact("stuck", lambda board: (board.found(9), board.refute_below(4), hang(board))), time_limit=1.5
    )
    assert (outcome.status, outcome.value, outcome.bound) == (Status.FEASIBLE, 9, 4)


def test_ctrl_c_returns_the_best_so_far():
    outcome, budget = run(
        Exact("rude", lambda board: (board.found(9), os.kill(os.getppid(), signal.SIGINT), hang(board)))
    )
    assert (outcome.status, outcome.value) == (Status.FEASIBLE, 9)
    assert budget.interrupted
    assert not budget.remaining


def exhaust_memory(board):
    cap = psutil.Process().memory_info().vms + 2**26
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    bytearray(2**30)


@pytest.mark.parametrize(
    ("dies", "note"),
    [(lambda board: os.kill(os.getpid(), signal.SIGKILL), "was killed"), (exhaust_memory, "out of memory")],
)
def test_a_worker_that_dies_gives_no_verdict_and_the_others_go_on(dies, note):
    outcome, budget = run(Exact("doomed", dies))
    assert outcome.status is Status.UNKNOWN
    assert note in budget.notes[0]
    assert run(Exact("doomed", dies), Exact("sound", settling(exact({5}))), jobs=1)[0].value == 5


def test_out_of_time_a_conflict_is_the_core_so_far():
    class Slow:
        rules = tuple(Rule(kind, "") for kind in "abc")

        def core(self, rules):
            return rules[:2] if len(rules) == 3 else hang(None)

    conflict = find_conflict([Slow], Limits(time_limit=1.5).start())
    assert ({rule.kind for rule in conflict.rules}, conflict.minimal) == ({"a", "b"}, False)


def test_only_the_first_core_must_come_early():
    rules = [Rule(kind, "") for kind in "ab"]

    def slow_to_shrink(some):
        time.sleep(0 if len(some) == 2 else 0.4)
        return some if len(some) == 2 else None

    budget = Limits(time_limit=600).start()
    assert find_conflict([lambda: hang(None)], budget, first_core_within=0.1) is None
    assert budget.remaining
    assert find_conflict(
        [lambda: FunctionCoreOracle(rules, slow_to_shrink)], budget, first_core_within=1
    ).minimal


LOADED_BY = []


def preload():
    LOADED_BY.append(os.getpid())


def test_attempts_with_one_preload_share_it_and_leave_no_process():
    def tell(board):
        board.note(f"{os.getpid()} {LOADED_BY}")

    outcome, budget = run(
        Exact("doomed", lambda board: os.kill(os.getpid(), signal.SIGKILL), preload=preload),
        Relaxation("bound", lambda board: (tell(board), board.refute_below(5), hang(board)), preload=preload),
        Restriction("plan", lambda board: (tell(board), board.found(5), hang(board)), preload=preload),
        jobs=2,
    )
    assert (outcome.status, outcome.value) == (Status.OPTIMAL, 5)
    assert "was killed" in budget.notes[0]
    workers, loaders = zip(*(note.split() for note in budget.notes[1:]), strict=True)
    assert len(set(workers)) == 2
    assert loaders[0] == loaders[1] != "[]"
    assert not LOADED_BY
    assert not any(psutil.pid_exists(int(worker)) for worker in workers)


def test_the_server_lets_go_of_what_it_loaded():
    def load():
        LOADED_BY.append(b"x" * 2**26)

    def wait_for_the_server(board):
        while psutil.Process().parent().memory_info().rss > len(LOADED_BY[0]):
            time.sleep(0.01)
        settling(exact({5}))(board)

    assert run(Exact("patient", wait_for_the_server, preload=load))[0].value == 5


def test_a_slow_preload_takes_one_job_and_holds_up_no_answer():
    def slowly():
        time.sleep(1000)

    waiting = [Restriction(name, hang, preload=slowly) for name in ("one", "other")]
    outcome, budget = run(*waiting, Exact("quick", settling(exact({5})), delay=1), jobs=2)
    assert (outcome.status, outcome.value) == (Status.OPTIMAL, 5)
    assert not budget.notes


def test_a_race_ends_when_its_fork_server_is_killed():
    def die():
        os.kill(os.getpid(), signal.SIGKILL)

    outcome, budget = run(*(Exact(name, hang, preload=die) for name in ("one", "other")), jobs=2)
    assert outcome.status is Status.UNKNOWN
    assert [note.count("was killed") for note in budget.notes] == [1, 1]


def test_an_attempt_runs_though_its_preload_fails():
    assert run(Exact("sound", settling(exact({5})), preload=lambda: 1 / 0))[0].value == 5


@pytest.mark.parametrize("source", ["import a_library_that_is_missing", "raise OSError('a damaged library')"])
def test_an_attempt_that_cannot_load_gives_no_verdict_and_the_others_go_on(tmp_path, monkeypatch, source):
    (tmp_path / "broken_library.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    broken = Exact("optional", lambda board: __import__("broken_library"))
    outcome, budget = run(broken, Exact("sound", settling(exact({5})), delay=1), jobs=1)
    assert outcome.value == 5
    assert "'optional' could not be started" in budget.notes[0]
