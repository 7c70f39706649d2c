"""Every model, bound and conflict, against trying everything."""

from collections import Counter
from dataclasses import replace
from itertools import combinations, product

from hypothesis import given, settings
from hypothesis import strategies as st

from encoding.rotation.bounds.time_windows import compulsory_parts
from encoding.rotation.explanation.core_oracles import core_oracles
from encoding.rotation.formula import objectives
from encoding.rotation.formula.conflict_graph import cliques, conflict_graphs
from encoding.rotation.formula.decoding import decode
from encoding.rotation.formula.mixes import minimal_mixes
from encoding.rotation.formula.model import Model
from optimizer.linear import solver_for
from optimizer.search.mus import shrink
from railsat import Status, rotation
from railway.rotation.checker import violations
from railway.rotation.measures import cost
from railway.rotation.plan import Plan, Train
from reports.rotation.legs import legs
from tests.rotation.brute_force import Run, clash, least_cost
from tests.rotation.cases import ONE_JOB, in_a_worker, random_feed, random_line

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
            conflict = shrink(core_oracles(instance)[seed % 2]())
            assert (conflict is None) == (least_cost(instance) is not None), seed
            if conflict:
                assert least_cost(with_only(instance, conflict)) is None, seed
                kinds |= {rule.kind for rule in conflict}
        assert kinds >= {"frequency", "seats", "headway", "turnaround", "cyclic", "fleet"}, kinds

    in_a_worker(test)
