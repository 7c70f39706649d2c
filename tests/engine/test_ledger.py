"""The ledger's bounds, against the set of costs that its messages leave possible."""

from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from optimizer import Exact, Found, Limits, Objectives
from optimizer.search.goals import dominates
from optimizer.search.ledger import Ledger
from optimizer.search.messages import Unreachable

RANGES = (range(-1, 3), range(2, 5))
GRID = list(product(*RANGES))
PROVER = Exact("prover", lambda board: None)


@given(
    st.lists(st.sampled_from(GRID), max_size=4), st.lists(st.sampled_from(GRID), max_size=4), st.booleans()
)
def test_a_search_is_settled_exactly_when_no_better_plan_is_possible(ruled_out, plans, ranked):
    ledger = Ledger(Objectives(RANGES, lambda plan: plan, ranked=ranked), Limits().start())
    ledger.receive(PROVER, Unreachable(tuple(ruled_out)))
    possible = [costs for costs in GRID if not any(dominates(costs, point) for point in ruled_out)]
    plans = [plan for plan in plans if plan in possible]
    for plan in plans:
        ledger.receive(PROVER, Found(plan))
    if ranked:
        assert [point.plan for point in ledger.points] == sorted(plans)[:1]
        assert ledger.settled == (min(possible, default=None) == min(plans, default=None))
    else:
        assert ledger.settled == all(any(dominates(plan, costs) for plan in plans) for costs in possible)
