"""CP-SAT on two workers: `python -m benchmarks.junction.peer FILE SECONDS`.

It gets the cliques of the sweep, which suit it better than intervals, and does its own presolve. The
objectives are solved in turn, each from the plan before and with all the time that is left.
"""

import json
import sys
import time

from ortools.sat.python import cp_model

from encoding.junction.formula.packing import Packing
from encoding.junction.formula.paths import packing_of
from railsat.junction import read


def solve(packing: Packing, deadline: float) -> dict[str, object]:
    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in range(packing.size)]
    for columns, limit in packing.all_rows:
        if limit == 1:
            model.add_at_most_one(chosen[column] for column in columns)
        else:
            model.add(sum(chosen[column] for column in columns) <= limit)
    values, bounds = [], []
    for weights in packing.objectives:
        objective = cp_model.LinearExpr.weighted_sum(chosen, weights)
        model.maximize(objective)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 2
        solver.parameters.max_time_in_seconds = max(0.01, deadline - time.monotonic())
        status = solver.solve(model)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            break
        plan = [solver.value(variable) for variable in chosen]
        values = packing.values([column for column, taken in enumerate(plan) if taken])
        bounds.append(int(solver.best_objective_bound + 1e-6))
        if status != cp_model.OPTIMAL:
            break
        model.add(objective >= round(solver.objective_value))
        model.clear_hints()
        for variable, taken in zip(chosen, plan, strict=True):
            model.add_hint(variable, taken)
    verdict = "unknown" if not values else "optimal" if bounds == list(values) else "feasible"
    return {"status": verdict, "values": values, "bounds": bounds}


if __name__ == "__main__":
    end = time.monotonic() + float(sys.argv[2])
    print(json.dumps(solve(packing_of(read(sys.argv[1])), end)))
