"""A PESPlib file in CP-SAT, with two workers: `python -m benchmarks.periodic.cpsat FILE SECONDS`.

The model is the usual one, of times, slacks and period offsets. Only the offsets that a span allows are
kept, and the search starts from railsat's own first timetable, as a complete hint.
"""

import json
import sys
import time

from ortools.sat.python import cp_model

from encoding.periodic.heuristics.construction import construct
from railway.periodic.checker import violations
from railway.periodic.measures import weighted_slack
from railway.periodic.pesplib import read_network

deadline = time.monotonic() + float(sys.argv[2])
network = read_network(sys.argv[1])
period, start, peer = network.period, construct(network), cp_model.CpModel()


def variable(low, high, hint):
    created = peer.new_int_var(low, high, "")
    peer.add_hint(created, hint)
    return created


times = [variable(0, period - 1, minute) for minute in start]
costs = []
for activity in network.activities:
    lower, span = activity.lower % period, min(activity.span, period - 1)
    laps, rest = divmod(start[activity.head] - start[activity.tail] - lower, period)
    slack, offset = variable(0, span, rest), variable(0, (lower + span + period - 1) // period, -laps)
    peer.add(times[activity.head] - times[activity.tail] + period * offset == lower + slack)
    costs.append(activity.weight * slack)
peer.minimize(sum(costs))

solver = cp_model.CpSolver()
solver.parameters.num_workers = 2
solver.parameters.max_time_in_seconds = deadline - time.monotonic()
status = solver.status_name(solver.solve(peer)).lower()
best = tuple(map(solver.value, times)) if status in ("optimal", "feasible") else start
assert not violations(network, best)
value, bound = weighted_slack(network, best), max(0, round(solver.best_objective_bound))
print(json.dumps({"status": "optimal" if value == bound else "feasible", "value": value, "bound": bound}))
