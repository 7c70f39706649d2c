"""Every model, bound and conflict, against trying everything."""

from collections import Counter
from dataclasses import replace
from itertools import combinations, product

from hypothesis import given, settings
from hypothesis import strategies as st

from encoding.rotation.bounds.compulsory_parts import compulsory_parts
from encoding.rotation.bounds.time_slices import infeasible_slice
from encoding.rotation.explanation import reasons
from encoding.rotation.explanation.bands import demands
from encoding.rotation.explanation.core_oracles import core_oracles
from encoding.rotation.explanation.peak import peak
from encoding.rotation.formula import objectives, rules
from encoding.rotation.formula.conflict_graph import cliques, conflict_graphs
from encoding.rotation.formula.decoding import decode
from encoding.rotation.formula.fixed_timetable import circulation
from encoding.rotation.formula.mixes import minimal_mixes
from encoding.rotation.formula.model import Model
from optimizer.linear import solver_for
from optimizer.search.mus import shrink
from railsat import Status, rotation
from railway.rotation.checker import violations
from railway.rotation.measures import cost, disturbance
from railway.rotation.options import adjusted
from railway.rotation.plan import Plan, Train
from reports.rotation.legs import legs
from tests.rotation.brute_force import Run, best_operation, clash, least_cost
from tests.rotation.cases import (
    ONE_JOB,
    in_a_worker,
    morning_line,
    random_feed,
    random_line,
    random_operation,
)

CASES = settings.default.max_examples
seeds = st.integers(0, 10**9)
instances = st.one_of(seeds.map(random_line), seeds.map(random_feed))


def optimum(instance):
    model = objectives.least_cost(instance)
    end = solver_for(model.program).branch()
    if end.values is None:
        return None
    plan = decode(model, end.values)
    assert not violations(instance, plan)
    assert cost(instance, plan) == end.cost * instance.cost_step
    return plan


def test_lines_cost_what_brute_force_finds():
    def test():
        seen = Counter()
        for seed in range(5 * CASES):
            instance = random_line(seed)
            plan = optimum(instance)
            assert (plan and cost(instance, plan)) == least_cost(instance), seed
            seen["no plan"] += plan is None
            for leg in legs(plan) if plan else ():
                seen.update(coupled=leg.coupled, split=leg.split, ran_on=bool(leg.partner) and not leg.split)
                seen.update(overnight=leg.train.departure < 86_400 < leg.train.arrival)
                seen.update(swapped=leg.duty.next != leg.duty.unit)
        assert len(seen) == 6 and min(seen.values()) >= 10, seen

    in_a_worker(test)


def test_feeds_need_what_brute_force_finds():
    def test():
        for seed in range(2 * CASES):
            instance = random_feed(seed)
            plan, least = optimum(instance), least_cost(instance)
            assert (plan and cost(instance, plan)) == least, seed
            relaxed = objectives.least_cost(compulsory_parts(instance))
            bound = solver_for(relaxed.program).relax()
            assert least is None or bound.bound * instance.cost_step <= least, seed

    in_a_worker(test)


def test_the_flow_and_the_program_run_any_operation_as_brute_force_does():
    def test():
        seen = Counter()
        for seed in range(3 * CASES):
            instance = adjusted(random_operation(seed), {"flex": 0})
            best, flow, plan = best_operation(instance), circulation(instance), optimum(instance)
            assert best == (flow and (sum(flow.fleet.values()), flow.empty_seconds)), seed
            assert (best and best[0]) == (plan and len(plan.duties)), seed
            if flow:
                plan = flow.plan(instance)
                assert not violations(instance, plan), seed
                assert (len(plan.duties), disturbance(instance, plan)) == best, seed
                seen.update(through=len(instance.through), pools=len(plan.fleet) - 1, empty=bool(best[1]))
                seen.update(open=instance.open_day, twins=len(instance.termini))
        assert len(seen) == 5 and min(seen.values()) >= 10, seen

    in_a_worker(test)


def test_retimed_operations_and_their_bounds():
    def test():
        for seed in range(CASES // 2):
            instance = adjusted(random_operation(seed), {"flex": 1})
            best, plan = best_operation(instance), optimum(instance)
            assert (best and best[0]) == (plan and len(plan.duties)), seed
            if plan:
                relaxed = circulation(compulsory_parts(instance))
                assert (sum(relaxed.fleet.values()), relaxed.empty_seconds) <= best, seed

    in_a_worker(test)


@settings(max_examples=CASES // 10)
@given(seeds.map(random_operation))
def test_the_second_objective_is_proven_and_right(instance):
    instance = adjusted(instance, {"flex": 1, "empty_runs": True})
    solution = rotation.solve(instance, limits=ONE_JOB)
    assert solution.status is Status.OPTIMAL and solution.changes_proven
    assert (solution.value, disturbance(instance, solution.plan)) == best_operation(instance)


@settings(max_examples=CASES // 8)
@given(instances, st.booleans())
def test_the_whole_search_agrees(instance, sequential):
    solution, least = rotation.solve(instance, sequential=sequential, limits=ONE_JOB), least_cost(instance)
    if least is None:
        assert solution.status is Status.INFEASIBLE
        return
    best = solution.together if sequential else solution
    assert (best.status, best.value) == (Status.OPTIMAL, least / 100)
    assert solution.bound == best.value <= solution.value
    assert not rotation.check(instance, solution).violations


@given(instances)
def test_cliques_and_the_checker_know_the_same_clashes(instance):
    slots = [slot for mission in instance.missions.values() for slot in Model.slots(mission)]
    for by_track in (False, True):
        groups = [
            set(clique) for graph in conflict_graphs(instance, by_track).values() for clique in cliques(graph)
        ]
        for pair in combinations(slots, 2):
            if instance.is_published and pair[0].mission == pair[1].mission:
                continue
            clashes = clash(instance, *(Run(instance.missions[name], time, None, 1) for name, time in pair))
            assert any(set(pair) <= group for group in groups) == clashes
            trains = tuple(
                Train(f"{n} {t}", n, "A", "B", t, t, next(iter(instance.unit_types))) for n, t in pair
            )
            assert any(v.rule == "headway" for v in violations(instance, Plan(trains, (), 0))) == clashes


@given(
    st.sets(st.integers(0, 9), min_size=1, max_size=3),
    st.integers(0, 20),
    st.integers(0, 3),
    st.integers(0, 4),
)
def test_every_mix_that_serves_a_band_holds_a_least_one(sizes, seats, least, most):
    sizes = sorted(sizes, reverse=True)
    mixes = minimal_mixes(sizes, seats, least, most)
    for counts in product(range(most + 1), repeat=len(sizes)):
        offered = sum(count * size for count, size in zip(counts, sizes, strict=True))
        if sum(counts) <= most:
            holds_one = any(all(a <= b for a, b in zip(mix, counts, strict=True)) for mix in mixes)
            assert holds_one == (offered >= seats and sum(counts) >= least)


def with_only(instance, conflict):
    """The instance without its other rules, but for headways and the repeating day."""

    def has(kind, **subject):
        return any(rule.kind == kind and subject.items() <= dict(rule.subject).items() for rule in conflict)

    def band(mission, old):
        subject = dict(zip(("from", "to"), str(old).split(" to "), strict=True), mission=mission.name)
        new = old if has("seats", **subject) else replace(old, seats=0)
        new = new if has("gap", **subject) else replace(new, gap=None)
        return new if has("frequency", **subject) else replace(new, least=0, most=None)

    def station(old):
        new = old if has("turnaround", station=old.name) else replace(old, turnaround=0)
        return new if has("coupling", station=old.name) else replace(new, couple=0, split=0)

    return replace(
        instance,
        stations={name: station(old) for name, old in instance.stations.items()},
        unit_types={
            n: t if has("fleet", type=n) else replace(t, count=None) for n, t in instance.unit_types.items()
        },
        missions={
            n: replace(m, bands=tuple(band(m, b) for b in m.bands)) for n, m in instance.missions.items()
        },
    )


def test_a_conflict_is_one_by_brute_force_too():
    def test():
        kinds = set()
        for seed in range(2 * CASES):
            instance = random_line(seed)
            conflict = shrink(core_oracles(instance)[1 + seed % 2]())
            assert (conflict is None) == (least_cost(instance) is not None), seed
            if conflict:
                assert least_cost(with_only(instance, conflict)) is None, seed
                kinds |= {rule.kind for rule in conflict}
        assert kinds >= {"frequency", "seats", "gap", "headway", "turnaround", "cyclic", "fleet"}, kinds

    in_a_worker(test)


def test_a_minimal_conflict_of_a_slice_is_one_of_the_day():
    def test():
        sliced = 0
        for seed in range(CASES):
            instance = morning_line(seed)
            if infeasible_slice(instance):
                sliced += 1
                slice_oracle, _, whole_day = (build() for build in core_oracles(instance))
                conflict = shrink(slice_oracle)
                assert least_cost(instance) is None and whole_day.core(conflict) is not None, seed
                for rule in conflict:
                    assert whole_day.core([other for other in conflict if other != rule]) is None, seed
        assert sliced >= 10

    in_a_worker(test)


def test_no_counting_argument_refutes_a_line_that_has_a_plan():
    def test():
        given = Counter()
        for seed in range(4 * CASES):
            instance = (morning_line if seed % 2 else random_line)(seed)
            every_rule = rules.build(instance, explaining=True).program.rules
            asked, plan = demands(instance, every_rule), optimum(instance)
            for argument in reasons.ARGUMENTS:
                if any(argument(instance, every_rule, asked)):
                    assert plan is None, (seed, argument)
                    given[argument.__name__] += 1
            for name, used in plan.fleet.items() if plan else ():
                assert sum(units for _, units in peak(instance, asked, {name})) <= used, seed
        assert len(given) == len(reasons.ARGUMENTS), given

    in_a_worker(test)


def test_costs_to_the_cent_on_dear_units_are_proven_least():
    proven = 0
    for seed in range(CASES // 2):
        line = random_line(seed)
        dear = {
            name: replace(each, cost=99_999_989 + 7 * rank)
            for rank, (name, each) in enumerate(line.unit_types.items())
        }
        instance = replace(line, unit_types=dear)
        result = rotation.solve(instance, limits=ONE_JOB)
        assert (result.plan and cost(instance, result.plan)) == least_cost(instance), seed
        assert result.status in (Status.OPTIMAL, Status.INFEASIBLE)
        proven += result.status is Status.OPTIMAL and instance.cost_step < 100
    assert proven > CASES // 8
