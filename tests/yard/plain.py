"""The rules written the plain way, to test the short cuts against.

Every task has a start at any opening in a wide horizon, every rule has a selector, and tracks are counted
at every minute where the count can rise. There are no windows, bounds or lazy clauses.
"""

from bisect import bisect_right
from itertools import combinations, count, pairwise, permutations

from pysat.card import ITotalizer
from pysat.solvers import Solver

from encoding.yard.formula import rules
from railway.yard.clock import DAY
from tests.yard.builders import ARRIVAL, DEPARTURE

TRUE = 1
MARGIN = 5 * DAY


class Plain:
    def __init__(self, instance, options):
        self.instance, self.options = options.applied_to(instance), options
        self.new = count(2).__next__
        self.solver = Solver(name="cadical195", bootstrap_with=[[TRUE]])
        self.add = self.solver.add_clause
        self.rules = {rule: self.new() for rule in rules.all_rules(self.instance, options.staff)}
        self.peak_caps = [self.new() for _ in range(len(instance.trains_of(DEPARTURE)) + 1)]
        days = range(instance.trains[0].time // DAY * DAY - MARGIN, instance.trains[-1].time + MARGIN, DAY)
        self.days = days
        self.grid = [day + minute for day in days for minute in range(0, DAY, options.grid(instance).step)]
        self.started_by = {}
        for train in instance.trains:
            for task in instance.tasks_of(train.direction):
                self._starts(train, task)
            self._own_rules(train)
        first = instance.tasks_of(DEPARTURE)[0]
        for c in instance.connections:
            self._follows(
                self.rules[rules.connection(c)], (c.arrival, instance.roles.hump), (c.departure, first)
            )
        self._machines()
        self._tracks()

    def holds(self, in_force=None, peak=None, given=()):
        caps = [*given] if peak is None else [*given, self.peak_caps[peak]]
        chosen = self.rules if in_force is None else set(in_force)
        return self.solver.solve([*caps, *(s if rule in chosen else -s for rule, s in self.rules.items())])

    def least_peak(self):
        return next((peak for peak in range(len(self.peak_caps)) if self.holds(peak=peak)), None)

    def fewest_missed(self):
        connections = self.instance.connections
        choices = [each for size in range(len(connections) + 1) for each in combinations(connections, size)]
        for missed in sorted(choices, key=_wagons):
            if self.holds(set(self.rules) - set(map(rules.connection, missed))):
                return _wagons(missed)
        return None

    def started(self, key, minute):
        return self.started_by[key][bisect_right(self.grid, minute)]

    def ended(self, key, minute):
        return self.started(key, minute - key[1].duration)

    def _starts(self, train, task):
        self.started_by[train, task] = started_by = [-TRUE, *(self.new() for _ in self.grid[1:]), TRUE]
        for minute, (before, by) in zip(self.grid, pairwise(started_by), strict=True):
            self.add([-before, by])
            if task.machine and not self.options.step and minute % DAY % task.duration:
                self.add([before, -by])
            for place in self.instance.places_of(task):
                for closure in place.closures:
                    if any(closure.between(minute, minute + task.duration)):
                        self.add([-self.rules[rules.closure(place, closure)], before, -by])

    def _own_rules(self, train):
        keys = [(train, task) for task in self.instance.tasks_of(train.direction)]
        arrives = train.direction is ARRIVAL
        on_time = -self.started(keys[0], train.time - 1) if arrives else self.ended(keys[-1], train.time)
        self.add([-self.rules[rules.timing(train)], on_time])
        for before, after in pairwise(keys):
            self._follows(self.rules[rules.task_order(train)], before, after)

    def _follows(self, condition, before, after):
        for minute in self.grid:
            self.add([-condition, -self.started(after, minute), self.ended(before, minute)])

    def _machines(self):
        for machine in self.instance.machines:
            for one, other in combinations(
                [key for key in self.started_by if key[1].machine == machine.name], 2
            ):
                for minute in self.grid:
                    idle = [
                        x
                        for key in (one, other)
                        for x in (-self.started(key, minute), self.ended(key, minute))
                    ]
                    self.add([-self.rules[rules.machine(machine.name)], *idle])

    def _tracks(self):
        instance, roles = self.instance, self.instance.roles
        for minute in sorted({*self.grid, *(train.time for train in instance.trains)}):
            inside = {yard.name: [] for yard in instance.yards}
            for train in instance.trains_of(ARRIVAL):
                if train.time <= minute:
                    inside[roles.reception].append(-self.ended((train, roles.hump), minute))
            for train in instance.trains_of(DEPARTURE):
                inside[roles.formation].append(self._in_formation(train, minute))
                if minute < train.time:
                    inside[roles.departure].append(self.started((train, roles.pull_out), minute))
            limits = [(self.rules[rules.tracks(yard)], yard.name, yard.tracks) for yard in instance.yards]
            limits += [(cap, roles.formation, peak) for peak, cap in enumerate(self.peak_caps)]
            for selector, name, limit in limits:
                for too_many in combinations(inside[name], limit + 1):
                    self.add([-selector, *(-literal for literal in too_many)])

    def _in_formation(self, train, minute):
        roles, inside = self.instance.roles, self.new()
        gone = self.ended((train, roles.pull_out), minute)
        self.add([-self.started((train, roles.forming), minute), gone, inside])
        for c in self.instance.connections:
            if c.departure == train and self.options.formation_from == "hump":
                fed = self.started((c.arrival, roles.hump), minute)
                self.add([-self.rules[rules.connection(c)], -fed, gone, inside])
        return inside


class PlainStaff(Plain):
    """Every agent is named, works one cycle on a date, and does any two tasks in some order."""

    def __init__(self, instance, options):
        super().__init__(instance, options)
        self.before = {pair: self.new() for pair in permutations(self.started_by, 2)}
        for pair, literal in self.before.items():
            self._follows(literal, *pair)
        self.shifts, self.on_duty = {key: [] for key in self.started_by}, []
        for roster in self.instance.rosters:
            for day in (day for day in self.days if day // DAY % 7 in roster.days):
                self._agents(roster, day)
        for (_, task), shifts in self.shifts.items():
            hours = [rules.hours(roster) for roster in self.instance.rosters if task.yard in roster.yards]
            self.add([*(-self.rules[rule] for rule in [rules.staff(task), *hours]), *shifts])
        self.total = ITotalizer(self.on_duty, ubound=len(self.shifts), top_id=self.new())
        self.solver.append_formula(self.total.cnf.clauses if self.on_duty else [])

    def _agents(self, roster, day):
        for _ in range(roster.agents):
            self.on_duty.append(on_duty := self.new())
            cycles = {cycle: self.new() for cycle in roster.cycles}
            for one, other in combinations(cycles.values(), 2):
                self.add([-one, -other])
            for cycle, works in cycles.items():
                self.add([-works, on_duty])
                does = self._within(roster, day + cycle.start, cycle.length, works)
                for one, other in combinations(does, 2):
                    self.add([-does[one], -does[other], self.before[one, other], self.before[other, one]])
        for cycle in roster.cycles:
            self._within(roster, day + cycle.start, cycle.length, -self.rules[rules.agents(roster)])

    def _within(self, roster, start, length, condition):
        does = {key: self.new() for key in self.started_by if key[1].yard in roster.yards}
        for key, literal in does.items():
            self.shifts[key].append(literal)
            for demand in (condition, -self.started(key, start - 1), self.ended(key, start + length)):
                self.add([-literal, demand])
        return does

    def pairs(self):
        """The efficient pairs of peak and shifts, by rising peak."""
        pairs, caps = [], [[-literal] for literal in self.total.rhs] + [[]]
        for peak in filter(lambda peak: self.holds(peak=peak), range(len(self.peak_caps))):
            shifts = next(count for count, cap in enumerate(caps) if self.holds(peak=peak, given=cap))
            if not pairs or shifts < pairs[-1][1]:
                pairs.append((peak, shifts))
        return pairs


def _wagons(connections):
    return sum(len(connection.wagons) for connection in connections)
