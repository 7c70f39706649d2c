"""The same program as clauses for RC2: numbers in unary, and rows as cardinality constraints."""

import math
from itertools import pairwise

from benchmarks.rotation.peers import read_task, report
from optimizer import Exact, Formula, Goal, Limits, SoftModel, core_guided, minimize

# In unary, loose bounds are dear. No benchmark needs more units of a type than this.
MOST_UNITS = 20


def clauses(program):
    formula = Formula()
    digits = [list(formula.variables(min(upper, MOST_UNITS))) for upper in program.uppers]
    for number in digits:
        formula.always.extend([-higher, lower] for lower, higher in pairwise(number))
    for row in program.rows:
        step = math.gcd(*row.terms.values()) or 1
        literals, offset = [], 0
        for variable, weight in row.terms.items():
            literals += [digit if weight > 0 else -digit for digit in digits[variable]] * abs(weight // step)
            offset += len(digits[variable]) * max(0, -weight // step)
        if math.isfinite(row.most):
            formula.always.at_most(math.floor(row.most / step) + offset, literals)
        if math.isfinite(row.least):
            formula.always.at_least(math.ceil(row.least / step) + offset, literals)
    soft = {
        -digit: cost for number, cost in zip(digits, program.costs, strict=True) for digit in number if cost
    }
    return SoftModel(formula, soft, lambda assignment: sum(c for s, c in soft.items() if not assignment[s]))


model, seconds = read_task()
attempt = Exact("RC2", core_guided(lambda: clauses(model.program)))
outcome = minimize(Goal(range(2**62), int, monotone=True), [attempt], Limits(seconds).start())
report(model, outcome.status.value, outcome.value, outcome.bound)
