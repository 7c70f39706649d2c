"""The same program in CP-SAT, with two workers."""

import math

from ortools.sat.python import cp_model

from benchmarks.rotation.peers import read_task, report

model, seconds = read_task()
program, peer = model.program, cp_model.CpModel()
variables = [peer.new_int_var(0, upper, "") for upper in program.uppers]
for row in program.rows:
    total = cp_model.LinearExpr.weighted_sum([variables[v] for v in row.terms], list(row.terms.values()))
    least = int(row.least) if math.isfinite(row.least) else cp_model.INT_MIN
    most = int(row.most) if math.isfinite(row.most) else cp_model.INT_MAX
    peer.add_linear_constraint(total, least, most)
peer.minimize(cp_model.LinearExpr.weighted_sum(variables, program.costs))

solver = cp_model.CpSolver()
solver.parameters.num_workers = 2
solver.parameters.max_time_in_seconds = seconds
# A flow wants the full linear relaxation, which two workers do not get by default.
solver.parameters.subsolvers.append("max_lp")
status = solver.status_name(solver.solve(peer)).lower()
if status in ("optimal", "feasible"):
    report(model, status, solver.objective_value, solver.best_objective_bound)
else:
    report(model, status)
