"""CP-SAT on a question of the ladder: `python -m … ASK MAP PARAMETERS_JSON SECONDS`.

It gets railsat's clauses with their pruning and symmetry breaking, the values that counting refutes, and
two workers.
"""

import json
import sys
import time
from dataclasses import replace

from ortools.sat.python import cp_model

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.formula.encode import encode
from encoding.timetable.formula.soft import soft_model
from encoding.timetable.question import LeastFleet, LeastMinutes, Question
from optimizer import Formula
from railway.timetable.parameters import Parameters
from railway.timetable.preferences import Preferences
from railway.timetable.reader import read_map

_SOLVED = (cp_model.OPTIMAL, cp_model.FEASIBLE)


def solve(formula: Formula, soft: dict[int, int], deadline: float) -> tuple[int, cp_model.CpSolver]:
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    variables = [None, *(model.new_bool_var("") for _ in range(formula.top))]
    for clause in formula.clauses:
        model.proto.constraints.add().bool_or.literals.extend([x - 1 if x > 0 else x for x in clause])
    if soft:
        model.minimize(sum(weight * ~variables[literal] for literal, weight in soft.items()))
    solver.parameters.num_workers = 2
    solver.parameters.max_time_in_seconds = max(0.01, deadline - time.monotonic())
    return solver.solve(model), solver


def least_value(question: Question, start: int, deadline: float) -> dict:
    """A plan at the question's own value first, then bisection among the open values."""
    values = [v for v in question.values if v <= 2 * start + 8]
    values = [v for v in values if not structural_causes(question.network, question.at(v), question.quickest)]
    best, untried, value = None, list(values), min(values, key=lambda v: abs(v - start))
    while untried and time.monotonic() < deadline - 0.5:
        formula = Formula()
        encode(question.network, question.at(value), formula)
        status, _ = solve(formula, {}, deadline if best is None else (time.monotonic() + deadline) / 2)
        untried.remove(value)
        if status in _SOLVED:
            best, untried = value, [v for v in untried if v < value]
        elif status == cp_model.INFEASIBLE:
            values.remove(value)
        value = untried[len(untried) // 2] if untried else value
    amount = (lambda v: question.at(v).trains) if isinstance(question, LeastFleet) else int
    status = "unknown" if best is None else "optimal" if best == values[0] else "feasible"
    return {"status": status, "value": None if best is None else amount(best), "bound": amount(values[0])}


def least_cost(question: Question, soft_service: bool, deadline: float) -> dict:
    model = soft_model(
        question.network, Preferences.of(question.base, {}, ["service"] if soft_service else [])
    )
    status, solver = solve(model.formula, dict(model.soft), deadline)
    if status not in _SOLVED:
        return {"status": "unknown"}
    value, bound = round(solver.objective_value), round(solver.best_objective_bound)
    return {"status": "optimal" if value == bound else "feasible", "value": value, "bound": bound}


if __name__ == "__main__":
    ask, path, parameters, seconds = sys.argv[1:]
    end, network, asked = (
        time.monotonic() + float(seconds),
        read_map(path),
        Parameters(**json.loads(parameters)),
    )
    if ask == "window":
        result = least_value(LeastMinutes(network, asked, "time_window"), asked.window, end)
    elif ask == "trains":
        fleets = LeastFleet(network, asked)
        result = least_value(fleets, fleets.value_of(replace(asked, slow=asked.trains, fast=0)), end)
    else:
        result = least_cost(Question(network, asked), ask == "soft-service", end)
    print(json.dumps(result))
