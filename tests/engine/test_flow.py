"""Minimum-cost flow, against trying every flow."""

from itertools import product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from optimizer.linear.flow import Network, min_cost_flow

nodes, costs = st.integers(0, 2), st.integers(0, 2)


@given(
    st.lists(st.tuples(nodes, nodes, costs, costs), min_size=1, max_size=5),
    st.integers(-1, 1),
    st.integers(-1, 1),
)
def test_the_flow_is_lexicographically_least(arcs, one, other):
    tails, heads, first, second = np.array(arcs).T
    supplies = np.array([one, other, -one - other])
    flows = [np.array(flow) for flow in product(range(3), repeat=len(arcs))]
    valid = [f for f in flows if (np.bincount(tails, f, 3) - np.bincount(heads, f, 3) == supplies).all()]
    flow = min_cost_flow(Network(supplies, tails, heads), [first, second])
    assert (flow is None) == (not valid)
    if valid:
        assert (flow @ first, flow @ second) == min((f @ first, f @ second) for f in valid)
