import threading
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.junction.generator import generate
from benchmarks.junction.suite import BEST_KNOWN, SYNTHETIC
from encoding.junction.formula.paths import PathPacking, ranked
from encoding.junction.heuristics.local_search import local_search
from railsat import Fault, Limits, Status, junction
from railsat.junction import Junction, Passage, SetPacking, Train
from tests.junction.cases import all_plans, efficient, fits, junctions
from tests.support import MAPS, SHARED, needs_shared

ONE_JOB = Limits(jobs=1)
forking = settings(max_examples=settings().max_examples // 3)


def generated(tmp_path, *size):
    path = tmp_path / "synthetic.toml"
    path.write_text(generate(*size))
    return junction.read(path)


@forking
@given(junctions())
def test_the_plan_is_the_best_in_the_order_of_the_objectives(instance):
    result = junction.solve(instance, limits=ONE_JOB)
    assert result.status is Status.OPTIMAL
    assert fits(instance, result.paths)
    assert result.score == result.bounds == max(map(instance.score, all_plans(instance)))


@forking
@given(junctions())
def test_the_frontier_holds_every_efficient_mix_with_the_most_timetable_trains(instance):
    def mix(paths):
        return tuple(instance.count_by_kind(paths).values())

    plans = all_plans(instance)
    best = max(map(instance.score, plans))
    result = junction.solve(instance, by_kind=True, limits=ONE_JOB)
    assert result.status is Status.OPTIMAL
    wanted = efficient(mix(plan) for plan in plans if instance.score(plan).timetable == best.timetable)
    assert sorted(map(mix, result.frontier)) == sorted(wanted)
    assert result.value == result.bound == best.saturating
    assert not junction.check(instance, result).violations


@forking
@given(junctions(), st.sampled_from([{0}, {1}, {0, 1}, {0, 2}, {1, 3}]))
def test_compulsory_trains_run_or_there_is_no_plan(instance, numbers):
    trains = tuple(replace(train, compulsory=n in numbers) for n, train in enumerate(instance.trains))
    instance = replace(instance, trains=trains)
    names = {train.name for train in instance.compulsory}
    plans = [plan for plan in all_plans(instance) if names <= {path.train for path in plan}]
    result, mixes = (junction.solve(instance, by_kind=by_kind, limits=ONE_JOB) for by_kind in (False, True))
    if not plans:
        assert result.status is mixes.status is Status.INFEASIBLE
        conflict = junction.explain(instance, limits=ONE_JOB).conflict
        assert {rule["train"] for rule in conflict if rule.kind == "train"} <= names
        return
    best = max(map(instance.score, plans))
    assert result.score == result.bounds == best
    fullest = (plan for plan in plans if instance.score(plan).timetable == best.timetable)
    counts = [
        {tuple(instance.count_by_kind(plan).values()) for plan in each} for each in (fullest, mixes.frontier)
    ]
    assert efficient(counts[0]) == counts[1]
    emptied = junction.check(instance, replace(result, paths=()))
    assert {broken.subject["train"] for broken in emptied.violations if broken.rule == "compulsory"} == names


def test_a_closure_and_a_compulsory_train_in_a_file(tmp_path):
    (path := tmp_path / "works.toml").write_text("""
        closures = [{section = "a", from = "08:00", to = "08:10"}]
        routes.north = [{section = "a", enter = 0, leave = 40}]
        trains = [{name = "Mail", time = "08:09", routes = ["north"], shifts = [0, 59], compulsory = true}]
    """)
    assert junction.solve(path).status is Status.INFEASIBLE
    why = junction.explain(path)
    assert "meets a closure (a from 08:00 to 08:10)" in why.summary[0]
    assert why.repairs[0].text.startswith("Shift Mail by 60 s")
    path.write_text(path.read_text().replace("59", "60"))
    assert junction.solve(path, certificate=tmp_path / "proof.zip").certified


def test_one_timetable_train_outweighs_any_number_of_saturating_ones():
    routes = {"long": (Passage("a", 0, 100),), "short": (Passage("a", 0, 10),)}
    extras = [Train(f"S{n}", 10 * n, ("short",), saturating=True, prefer={"short": 999}) for n in range(10)]
    result = junction.solve(Junction(routes, (*extras, Train("T", 0, ("long",)))))
    assert [path.train for path in result.paths] == ["T"]
    assert (result.value, result.bound) == (0, 0)


def test_set_packing_with_no_column_worth_taking():
    result = junction.solve(SetPacking((0, -3), ((1, 2),)))
    assert (result.status, result.chosen, result.value, result.bound) == (Status.OPTIMAL, (), 0, 0)


def test_a_run_on_one_job_repeats_exactly(tmp_path):
    instance = generated(tmp_path, 5, 50, 15)
    first, second = (junction.solve(instance, limits=Limits(jobs=1, seed=7)) for _ in range(2))
    assert first.status is Status.OPTIMAL
    assert first.json() == second.json()


def test_workers_start_from_a_process_with_threads():
    done = threading.Event()
    thread = threading.Thread(target=done.wait)
    thread.start()
    try:
        assert junction.solve(MAPS / "junction.toml", limits=ONE_JOB).status is Status.OPTIMAL
    finally:
        done.set()
        thread.join()


def test_no_time_gives_unknown_and_writes_no_table(tmp_path):
    for instance in junction.read(MAPS / "junction.toml"), SetPacking((1,), ()):
        result = junction.solve(instance, limits=Limits(1e-9))
        assert result.status is Status.UNKNOWN
        assert not {"paths", "chosen", "value"} & set(result.document())
        assert not result.write(tmp_path / "plan.csv")


def test_a_large_junction_has_a_plan_even_if_presolve_does_not_end(monkeypatch):
    monkeypatch.setattr("railsat.junction.searches.Search.prepare", lambda *arguments: None)
    trains = tuple(Train(name, 0, ("r",), shifts=tuple(range(2_000))) for name in "ABC")
    result = junction.solve(Junction({"r": (Passage("a", 0, 1_000),)}, trains))
    assert (result.status, result.score.timetable, result.bounds.timetable) == (Status.FEASIBLE, 2, 3)


def test_a_plan_that_fails_the_checker_is_a_fault(monkeypatch):
    def all_at_once(packing, board, **options):
        board.found(tuple(range(packing.size)))
        local_search(packing, board, **options)

    monkeypatch.setattr("encoding.junction.attempts.local_search", all_at_once)
    monkeypatch.setattr("optimizer.processes.worker.can_fork", lambda: True)
    with pytest.raises(Fault, match="failed the checker"):
        junction.solve(MAPS / "junction.toml", limits=ONE_JOB)


@pytest.mark.parametrize("size", SYNTHETIC)
def test_the_synthetic_junctions_have_the_published_size(tmp_path, size):
    instance = generated(tmp_path, *size)
    presolved = PathPacking.of(instance, ranked).presolved
    assert 150 <= len(instance.trains) <= 200
    assert 2_000 <= presolved.columns <= 3_200
    assert 140_000 <= presolved.pairs <= 380_000


@needs_shared
@pytest.mark.parametrize("name", ["pb_100rnd0500", "pb_200rnd0900"])
def test_published_optima_are_proven(name):
    result = junction.solve(SHARED / "junction" / f"{name}.dat")
    assert result.value == result.bound == BEST_KNOWN[name]


@needs_shared
@pytest.mark.parametrize("name", ["pb_200rnd0100", "pb_500rnd1700", "pb_500rnd0400"])
def test_best_known_values_are_reached(name):
    def stop_at_best_known(progress):
        if progress.best == str(BEST_KNOWN[name]):
            raise KeyboardInterrupt

    result = junction.solve(
        SHARED / "junction" / f"{name}.dat", limits=Limits(jobs=1, progress=stop_at_best_known)
    )
    assert result.interrupted
    assert result.value == BEST_KNOWN[name] < result.bound
