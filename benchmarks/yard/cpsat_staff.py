"""The peer with staff: `python -m benchmarks.yard.cpsat_staff WORKBOOK FORMATION_TRACKS SECONDS`.

As in railsat, agents have no identity: a task has an optional interval in each shift that it could lie in,
and a `Cumulative` keeps those of a shift within its head count.
"""

import json
import sys
from collections import defaultdict

from ortools.sat.python import cp_model

from benchmarks.yard.cpsat import IntervalModel, run
from encoding.yard.formula.case import Case
from encoding.yard.formula.jobs import Jobs
from encoding.yard.formula.shifts import choices_of, dealt_out, roster_days
from encoding.yard.formula.windows import windows_of
from railway.yard.instance import Instance
from railway.yard.options import Options
from railway.yard.plan import Plan
from railway.yard.reader import read


class StaffModel(IntervalModel):
    """It is given railsat's time windows, and so only the shifts that a task can reach."""

    def __init__(self, instance: Instance, options: Options) -> None:
        super().__init__(instance, options)
        model, case = self.model, Case.of(instance, options)
        self.within, intervals = defaultdict(dict), defaultdict(list)
        for job, spans in choices_of(windows_of(Jobs(case, every_task=True))).items():
            start, size = self.starts[job.key], self.up(job.calendar.duration)
            for shift, span in spans.items():
                self.within[job.key][shift] = chosen = model.new_bool_var("")
                first, last = (self.up(minute - self.origin) for minute in span)
                model.add_linear_constraint(start, first, last).only_enforce_if(chosen)
                intervals[shift].append(
                    (model.new_optional_fixed_size_interval_var(start, size, chosen, ""), size, chosen)
                )
            model.add_exactly_one(self.within[job.key].values())
        heads = {shift: model.new_int_var(0, case.agents[shift.roster], "") for shift in intervals}
        for shift, members in intervals.items():
            model.add_cumulative([interval for interval, _, _ in members], [1] * len(members), heads[shift])
            work = sum(size * chosen for _, size, chosen in members)
            model.add(work <= self.up(shift.end - shift.start) * heads[shift])
        for agents, shifts in roster_days(case, heads):
            model.add(sum(heads[shift] for shift in shifts) <= agents)
        model.minimize(sum(heads.values()))

    def plan(self, solver: cp_model.CpSolver) -> Plan:
        assigned = {
            key: next(shift for shift, chosen in shifts.items() if solver.value(chosen))
            for key, shifts in self.within.items()
        }
        return dealt_out(super().plan(solver), assigned)


if __name__ == "__main__":
    workbook, tracks, seconds = sys.argv[1:]
    yard = read(workbook)
    staffed = Options(staff=True, tracks={yard.roles.formation: int(tracks)})
    print(json.dumps(run(StaffModel(staffed.applied_to(yard), staffed), float(seconds))))
