"""The peer: `python -m benchmarks.yard.cpsat WORKBOOK hump|forming SECONDS`, an interval model for CP-SAT.

It counts time in steps of the grid, has closures and the timetable in its domains, and uses `NoOverlap` and
`Cumulative`. It reads the workbook with railsat's reader, and its plan goes through railsat's checker.
"""

import json
import sys
from collections import defaultdict
from itertools import pairwise

from ortools.sat.python import cp_model

from railway.yard.checker import violations
from railway.yard.clock import DAY
from railway.yard.instance import Direction, Instance, Task, Train
from railway.yard.options import Options
from railway.yard.plan import Plan
from railway.yard.reader import read


class IntervalModel:
    """Machine durations must be multiples of the step, and the step must divide a day."""

    def __init__(self, instance: Instance, options: Options) -> None:
        self.instance, self.options, self.step = instance, options, options.grid(instance).step
        self.origin = instance.trains[0].time // DAY * DAY - DAY
        self.horizon = self.up(instance.trains[-1].time - self.origin + DAY)
        self.model = cp_model.CpModel()
        domains = {task: self._open_steps(task) for task in instance.tasks}
        self.starts = {
            (train, task): self.model.new_int_var_from_domain(domains[task], "")
            for train in instance.trains
            for task in instance.tasks_of(train.direction)
        }
        self._precedences()
        self._machines()
        self._tracks()

    def up(self, minutes: int) -> int:
        return -(-minutes // self.step)

    def end(self, train: Train, task: Task) -> cp_model.LinearExpr:
        return self.starts[train, task] + self.up(task.duration)

    def plan(self, solver: cp_model.CpSolver) -> Plan:
        return Plan(
            {key: self.origin + solver.value(start) * self.step for key, start in self.starts.items()}
        )

    def _open_steps(self, task: Task) -> cp_model.Domain:
        closures = [closure for place in self.instance.places_of(task) for closure in place.closures]
        minutes = range(self.origin, self.origin + self.horizon * self.step, self.step)
        return cp_model.Domain.from_values(
            [
                index
                for index, minute in enumerate(minutes)
                if not minute % DAY % self.options.grid(self.instance).of(task)
                and not any(any(closure.between(minute, minute + task.duration)) for closure in closures)
            ]
        )

    def _precedences(self) -> None:
        add, instance = self.model.add, self.instance
        for train in instance.trains:
            tasks = instance.tasks_of(train.direction)
            for before, after in pairwise(tasks):
                add(self.starts[train, after] >= self.end(train, before))
            if train.direction is Direction.ARRIVAL:
                add(self.starts[train, tasks[0]] >= self.up(train.time - self.origin))
            else:
                add(
                    self.starts[train, tasks[-1]]
                    <= (train.time - self.origin - tasks[-1].duration) // self.step
                )
        first = instance.tasks_of(Direction.DEPARTURE)[0]
        for c in instance.connections:
            add(self.starts[c.departure, first] >= self.end(c.arrival, instance.roles.hump))

    def _machines(self) -> None:
        work = defaultdict(list)
        for (_, task), start in self.starts.items():
            if task.machine:
                work[task].append(self.model.new_fixed_size_interval_var(start, self.up(task.duration), ""))
        for intervals in work.values():
            self.model.add_no_overlap(intervals)

    def _tracks(self) -> None:
        """Rounding arrivals down and departures up is exact: the other end of each stay is on the grid."""
        instance, roles, model = self.instance, self.instance.roles, self.model
        feeds = defaultdict(list)
        if self.options.formation_from == "hump":
            for c in instance.connections:
                feeds[c.departure].append(self.starts[c.arrival, roles.hump])
        stays = defaultdict(list)
        for train in instance.trains_of(Direction.ARRIVAL):
            stays[roles.reception].append(
                ((train.time - self.origin) // self.step, self.end(train, roles.hump))
            )
        for train in instance.trains_of(Direction.DEPARTURE):
            taken = self.starts[train, roles.forming]
            if feeds[train]:
                taken = model.new_int_var(0, self.horizon, "")
                model.add_min_equality(taken, feeds[train])
            stays[roles.formation].append((taken, self.end(train, roles.pull_out)))
            stays[roles.departure].append(
                (self.starts[train, roles.pull_out], self.up(train.time - self.origin))
            )
        peak = model.new_int_var(0, instance.yard(roles.formation).tracks, "")
        for name, spans in stays.items():
            intervals = [
                model.new_interval_var(a, model.new_int_var(0, self.horizon, ""), b, "") for a, b in spans
            ]
            capacity = peak if name == roles.formation else instance.yard(name).tracks
            model.add_cumulative(intervals, [1] * len(intervals), capacity)
        model.minimize(peak)


def run(peer: IntervalModel, seconds: float) -> dict:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 2
    solver.parameters.max_time_in_seconds = seconds
    status = solver.solve(peer.model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return {"status": "infeasible" if status == cp_model.INFEASIBLE else "unknown"}
    plan = peer.plan(solver)
    assert not violations(peer.instance, peer.options, plan)
    return {
        "status": "optimal" if status == cp_model.OPTIMAL else "feasible",
        "value": len(plan.shifts) or round(solver.objective_value),
        "bound": round(solver.best_objective_bound),
    }


if __name__ == "__main__":
    workbook, formation_from, seconds = sys.argv[1:]
    print(
        json.dumps(run(IntervalModel(read(workbook), Options(formation_from=formation_from)), float(seconds)))
    )
