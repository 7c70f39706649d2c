from itertools import combinations

from hypothesis import given, settings

from encoding.junction.formula import presolve as presolving
from encoding.junction.formula.conflicts import choices_of, interval_cliques, occupations
from encoding.junction.formula.packing import Packing, Row
from encoding.junction.formula.paths import PathPacking, packing_of, ranked, timetable_and_kinds
from encoding.junction.formula.presolve import presolve
from encoding.junction.formula.size import count_entries
from encoding.junction.heuristics.greedy import first_fit, left_shifted
from railway.junction.instance import Path
from tests.junction.cases import all_packings, all_plans, efficient, fits, is_packed, junctions, packings


@given(junctions())
def test_the_sweep_allows_exactly_the_plans_that_fit(junction):
    choices = choices_of(junction)
    packed = {frozenset(choices[c] for c in chosen) for chosen in all_packings(packing_of(junction))}
    assert packed == set(map(frozenset, all_plans(junction)))


@given(junctions())
def test_presolve_keeps_the_optimum_of_all_three_objectives_and_the_frontier_of_kinds(junction):
    plans = all_plans(junction)
    for objectives in ranked, timetable_and_kinds:
        model = PathPacking.of(junction, objectives)
        left = [model.decode(chosen) for chosen in all_packings(model.presolved.packing)]
        assert set(map(frozenset, left)) <= set(map(frozenset, plans))
        assert efficient(objectives(junction, p) for p in left) == efficient(
            objectives(junction, p) for p in plans
        )


@settings(max_examples=3 * settings().max_examples)
@given(packings())
def test_presolve_keeps_every_efficient_value_of_a_weighted_packing(packing):
    presolved = presolve(packing)
    left = [[presolved.kept[column] for column in chosen] for chosen in all_packings(presolved.packing)]
    assert all(is_packed(packing, chosen) for chosen in left)
    assert efficient(map(packing.values, left)) == efficient(map(packing.values, all_packings(packing)))


def test_pairs_merge_into_a_clique_and_a_dominated_column_goes():
    pairs = [*combinations(range(3), 2), (0, 3), (1, 4), (2, 5), (3, 6), (0, 6)]
    presolved = presolve(Packing(7, ((5, 5, 5, 3, 3, 3, 2),), tuple(map(Row, pairs))))
    assert presolved.kept == (0, 1, 2, 3, 4, 5)
    assert {row.columns for row in presolved.packing.rows} == {(0, 1, 2), (0, 3), (1, 4), (2, 5)}
    assert (presolved.columns, presolved.rows, presolved.pairs) == (7, 8, 8)


def test_presolve_that_runs_out_of_effort_keeps_every_row(monkeypatch):
    monkeypatch.setattr(presolving, "_EFFORT_PER_STEP", -1)
    packing = Packing(3, ((1, 1, 1),), tuple(map(Row, combinations(range(3), 2))))
    assert presolve(packing).packing == packing


@given(junctions())
def test_the_size_is_counted_as_the_sweep_would_list_it(junction):
    choices = choices_of(junction)
    sweeps = (interval_cliques(held, 0, choices) for held in occupations(junction, choices).values())
    assert count_entries(junction) == sum(len(clique) for sweep in sweeps for clique in sweep)


@given(junctions(most_trains=4))
def test_a_punctual_plan_fits_loses_nothing_and_has_no_needless_shift(junction):
    plans = all_plans(junction)[-5:]
    for before, after in zip(plans, left_shifted(junction, plans), strict=True):
        assert fits(junction, after)
        assert {path.train for path in after} == {path.train for path in before}
        assert junction.score(after) >= junction.score(before)
        for path in after:
            others = [other for other in after if other != path]
            for shift in junction.by_name[path.train].shifts:
                assert shift >= path.shift or not fits(
                    junction, [*others, Path(path.train, path.route, shift)]
                )


@given(junctions())
def test_first_fit_leaves_room_for_no_other_path(junction):
    plan = first_fit(junction)
    assert fits(junction, plan)
    routed = {path.train for path in plan}
    assert not any(fits(junction, [*plan, path]) for path in choices_of(junction) if path.train not in routed)
