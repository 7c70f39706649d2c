"""Every name and keyword of the engine's first release keeps working."""

import optimizer
from optimizer import linear

RELEASED = """FALSE TRUE Assignment Attempt Budget Clauses Conflict CostModel Exact Fault Finder Formula
FormulaJudge Found Frontier Goal Judge Limits Literal Oracle Outcome Pass Patience Point Progress Prover
RC2Options Refuted Refuter Relaxation Restriction Rule SoftModel Status Tally Trial core_guided decide
find_conflict find_frontier finding improving minimize refuting settling spend weights_by_kind"""
RELEASED_LINEAR = "LinearJudge LinearModel Program Variable bounding branching searching solver_for"


def test_the_names():
    for module, names in ((optimizer, RELEASED), (linear, RELEASED_LINEAR)):
        assert all(name in module.__all__ and getattr(module, name) for name in names.split())


def test_the_keywords():
    formula = optimizer.Formula(switchable=lambda rule: True)
    with formula.rule(optimizer.Rule("never", "Nothing holds.")) as rule:
        rule.add([])
    budget = optimizer.Limits().start()
    assert optimizer.find_conflict(judges=[lambda: optimizer.FormulaJudge(formula)], budget=budget).minimal
    scout = optimizer.Restriction("scout", lambda board: board.found((1, 2)))
    assert optimizer.find_frontier(None, tuple, budget, scouts=[scout]).points[0].costs == (1, 2)
