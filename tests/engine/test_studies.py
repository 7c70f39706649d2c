"""Several conflicts, the fewest changes, and questions that build on each other, against brute force."""

import os
from itertools import chain, combinations, product
from random import Random

import pytest

from optimizer import Limits, Model, ModelError, any_of, fewest_changes, total

ONE_JOB = Limits(jobs=1)


def subsets(items):
    return list(map(frozenset, chain.from_iterable(combinations(items, n) for n in range(len(items) + 1))))


def minimal(sets):
    return {each for each in sets if not any(other < each for other in sets)}


def clashing(seed, backend="sat"):
    """A model, its rules, and the sets of rules that some assignment breaks."""
    random, model = Random(seed), Model(backend)
    flags = [model.boolean() for _ in range(3)]
    rules = [
        model.rule(
            "clause",
            f"Clause {n}",
            any_of(random.choice([x, ~x]) for x in random.sample(flags, random.randint(1, 2))),
        )
        for n in range(8)
    ]
    solutions = (model.solution(dict(zip(flags, bits, strict=True))) for bits in product((0, 1), repeat=3))
    return model, rules, {frozenset(model.broken(solution)) for solution in solutions}


@pytest.mark.parametrize(("seed", "backend"), [*((seed, "sat") for seed in range(6)), (1, "linear")])
def test_all_conflicts_and_corrections(seed, backend):
    model, rules, broken = clashing(seed, backend)
    listed = model.explain(conflicts=99, limits=ONE_JOB).listed
    if frozenset() in broken:
        assert listed is None
        return
    assert listed.complete and set(map(frozenset, listed.corrections)) == minimal(broken)
    assert set(map(frozenset, listed.conflicts)) == minimal(
        [s for s in subsets(rules) if all(s & b for b in broken)]
    )
    first = model.explain(conflicts=1, limits=ONE_JOB).listed
    assert (first.complete, len(first.corrections[0])) == (len(listed.conflicts) == 1, min(map(len, broken)))


@pytest.mark.parametrize("seed", range(4))
def test_a_repair_lifts_the_rules_of_the_fewest_changes(seed):
    model, rules, broken = clashing(seed)
    changes = {f"change {n}": rules[n : n + 2] for n in range(7)}
    enough = [
        s
        for s in subsets(changes)
        if any(b <= {rule for name in s for rule in changes[name]} for b in broken)
    ]
    fewest = model.repair(changes, limits=ONE_JOB)
    assert (
        fewest.is_proven
        and frozenset(fewest.changes) in enough
        and len(fewest.changes) == min(map(len, enough))
    )


def test_hitting_sets_find_the_fewest_where_deletion_does_not():
    for seed in range(100):
        random = Random(seed)
        ways = [set(random.sample(range(8), random.randint(1, 4))) for _ in range(3)]
        fewest = fewest_changes(
            range(8), lambda chosen, ways=ways: any(way <= set(chosen) for way in ways) or None
        )
        assert set(fewest.changes) in ways and len(fewest.changes) == min(map(len, ways))


@pytest.mark.parametrize("seed", range(4))
def test_a_study_answers_as_the_model_does(seed):
    random, model = Random(seed), Model("sat")
    numbers = [model.integer(0, 5) for _ in range(3)]
    model.add(total(numbers) >= 7)
    pool = [
        random.choice(numbers) - random.choice(numbers) * random.randint(0, 1) <= random.randint(-1, 2)
        for _ in range(5)
    ]
    with model.study(Limits(jobs=1, methods=["sat"])) as study:
        for _ in range(10):
            given, cost = (
                random.sample(pool, random.randint(0, 4)),
                random.choice([*numbers, 2 * numbers[0] - numbers[1] + 3]),
            )
            kept, alone = study.minimize(cost, given=given), model.minimize(cost, given=given, limits=ONE_JOB)
            assert (kept.status, kept.value) == (alone.status, alone.value)
            assert bool(study.solve(given=given).plan) == bool(alone.plan)


def test_a_study_remembers(monkeypatch):
    model = Model()
    x, y = model.integer(0, 9), model.integer(0, 9)
    model.add(x + y >= 12)
    with model.study(ONE_JOB) as study:
        assert (study.minimize(x).value, study.solve(given=[x <= 1]).status) == (3, "infeasible")
        monkeypatch.setattr(os, "fork", None)
        assert (study.minimize(x, given=[y >= 2]).value, study.solve(given=[y >= 5, x <= 1]).status) == (
            3,
            "infeasible",
        )
        with pytest.raises(ModelError, match="newer than the study"):
            study.solve(given=[model.boolean()])
