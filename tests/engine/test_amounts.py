"""The least amount that gives a plan."""

import pytest

from optimizer import OutOfPatience, least_amount


@pytest.mark.parametrize("largest_early", [True, False])
def test_it_finds_every_threshold_or_that_there_is_none(largest_early):
    for threshold in range(3, 41):
        tried = []

        def plan_with(amount, threshold=threshold, tried=tried):
            tried.append(amount)
            return f"plan {amount}" if amount >= threshold else None

        least = least_amount(range(3, 40), plan_with, largest_early=largest_early)
        assert (least.amount, least.plan) == (
            (threshold, f"plan {threshold}") if threshold < 40 else (None, None)
        )
        assert least.is_proven and len(tried) == len(set(tried)) <= 12


@pytest.mark.parametrize(
    ("undecided", "amount", "is_proven"), [({0}, 5, True), ({4}, 5, False), ({5}, 6, False)]
)
def test_only_the_amount_just_below_must_be_refuted(undecided, amount, is_proven):
    def plan_with(amount):
        if amount in undecided:
            raise OutOfPatience
        return "plan" if amount >= 5 else None

    least = least_amount(range(20), plan_with)
    assert (least.amount, least.is_proven) == (amount, is_proven)
