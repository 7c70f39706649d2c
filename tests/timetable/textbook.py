"""The textbook encoding, straight from the table of rules: no pruning, no symmetry breaking, no sharing.

It is the second opinion on the product's formula, and the baseline in the benchmarks.
"""

from collections import defaultdict
from functools import cache
from itertools import combinations, permutations, product

from pysat.formula import IDPool
from pysat.solvers import Solver


class Textbook:
    """`rules` maps (kind, *subject) to clauses. The clauses under None say how trains move."""

    def __init__(self, network, parameters):
        self.network, self.asked = network, parameters
        self.horizon, self.trains = parameters.time_slot, range(parameters.slow + parameters.fast)
        self.pool, self.rules, self.defined = IDPool(), defaultdict(list), set()
        self.rides, self.journeys = cache(self.rides), cache(self.journeys)
        for train in self.trains:
            self.moves(train)
            self.stays(train)
            self.turns(train)
        self.crowding()
        self.single_tracks()
        self.service()
        self.frequencies()
        self.closures()
        self.fixed_trains()

    def at(self, train, place, minute):
        return self.pool.id((train, place, minute))

    def moves(self, k):
        stations, segments = list(self.network.numbers), list(self.network.durations)
        for t in range(self.horizon):
            places = [self.at(k, place, t) for place in stations + segments]
            self.rules[None] += [places, *([-p, -q] for p, q in combinations(places, 2))]
        for t in range(self.horizon - 1):
            for station in stations:
                onward = [station, *(s for s in segments if s[0] == station)]
                self.rules[None].append([-self.at(k, station, t), *(self.at(k, p, t + 1) for p in onward)])
            for segment in segments:
                end, on = segment[1], self.at(k, segment, t)
                beyond = [s for s in segments if s[0] == end]
                self.rules[None].append([-on, *(self.at(k, p, t + 1) for p in [segment, end, *beyond])])
                if k < self.asked.slow or self.network.station(end).big:
                    self.rules["must-stop", end] += [[-on, -self.at(k, s, t + 1)] for s in beyond]

    def stays(self, k):
        least = {("dwell", s): (s, self.asked.time_wait) for s in self.network.numbers}
        least |= {("running-time", *s): (s, d) for s, d in self.network.durations.items()}
        for rule, (place, minutes) in least.items():
            for first in range(1, self.horizon - 1):
                for last in range(first, min(first + minutes - 1, self.horizon - 1)):
                    inside = [-self.at(k, place, t) for t in range(first, last + 1)]
                    self.rules[rule].append(
                        [self.at(k, place, first - 1), *inside, self.at(k, place, last + 1)]
                    )
        if self.asked.delay_limit is not None:
            for segment, minutes in self.network.durations.items():
                most = minutes * (100 + self.asked.delay_limit) // 100
                for t in range(self.horizon - most):
                    self.rules["delay-limit", *segment].append(
                        [-self.at(k, segment, u) for u in range(t, t + most + 1)]
                    )

    def turns(self, k):
        segments = self.network.durations if self.asked.turnaround else ()
        for a, s in (segment for segment in segments if segment[::-1] in segments):
            is_dead_end = all(a in segment for segment in segments if s in segment)
            least = (
                self.asked.turnaround if is_dead_end or self.network.station(s).turn_back else self.horizon
            )
            for came, leaves in combinations(range(self.horizon), 2):
                if leaves - came - 1 < least:
                    inside = [-self.at(k, s, t) for t in range(came + 1, leaves)]
                    self.rules["turn-back", s].append(
                        [-self.at(k, (a, s), came), *inside, -self.at(k, (s, a), leaves)]
                    )

    def single_tracks(self):
        for (a, b), (k, other) in product(self.network.single_tracks, permutations(self.trains, 2)):
            self.rules["single-track", a, b] += [
                [-self.at(k, (a, b), t), -self.at(other, (b, a), u)]
                for t, u in product(range(self.horizon), repeat=2)
                if abs(t - u) <= 1
            ]

    def crowding(self):
        room = {("capacity", s.number): (s.number, s.capacity) for s in self.network.stations}
        room |= {("one-per-segment", *s): (s, 1) for s in self.network.durations}
        for rule, (place, most) in room.items():
            for t in range(self.horizon):
                self.rules[rule] += [
                    [-self.at(k, place, t) for k in ks] for ks in combinations(self.trains, most + 1)
                ]

    def service(self):
        asked = self.asked
        for s in range(self.horizon):
            fits = s + asked.window + asked.duration <= self.horizon
            if s % asked.window == 0 and s + asked.window < self.horizon and (fits or not asked.open_end):
                kind = "service"
            elif asked.sliding and fits:
                kind = "sliding-window"
            else:
                continue
            for a, b in permutations(self.network.numbers, 2):
                self.rules[kind, a, b, s].append(self.served(a, b, s, asked.window, asked.duration))

    def served(self, a, b, s, window, duration):
        return [
            journey
            for i in range(s, s + window)
            for journey in self.journeys(a, i, b, min(i + duration, self.horizon - 1), self.asked.changes)
        ]

    def frequencies(self):
        for entry, rule in enumerate(self.asked.rules.services, 1):
            duration, (first, last) = rule.within or self.asked.duration, rule.minutes or (0, self.horizon)
            for s, (a, b) in product(range(self.horizon), permutations(rule.between, 2)):
                if first <= s and s + rule.every - 1 <= last and s + rule.every + duration <= self.horizon:
                    self.rules["frequency", a, b, s, entry].append(self.served(a, b, s, rule.every, duration))

    def closures(self):
        for entry, rule in enumerate(self.asked.rules.closures, 1):
            tracks = [s for s in self.network.durations if set(s) == set(rule.between or ())]
            for place, t in product(tracks or [rule.station], range(self.horizon)):
                if rule.minutes[0] <= t <= rule.minutes[1]:
                    crowds = combinations(self.trains, (rule.platforms or 0) + 1)
                    self.rules["closure", entry] += [[-self.at(k, place, t) for k in ks] for ks in crowds]

    def fixed_trains(self):
        for entry, rule in enumerate(self.asked.rules.trains, 1):
            # Every way to pick a call for each train holds one that is made.
            self.rules["fixed-train", entry] += [
                [self.at(k, *call) for k, call in zip(self.trains, calls, strict=True)]
                for calls in product(rule.calls, repeat=len(self.trains))
            ]

    def implies(self, key, clauses):
        """A variable that makes the clauses hold."""
        variable = self.pool.id(key)
        if key not in self.defined:
            self.defined.add(key)
            implied = [[-variable, *clause] for clause in clauses()]
            self.rules[None] += implied
        return variable

    def rides(self, a, i, b, j):
        def ride(k):
            moves = [[-self.at(k, a, t) for t in range(i, j)]] if a == b else []
            return self.implies(
                ("ride", k, a, i, b, j), lambda: [[self.at(k, a, i)], [self.at(k, b, j)], *moves]
            )

        return [ride(k) for k in self.trains]

    def journeys(self, a, i, b, deadline, changes):
        def changing(c, j):
            def clauses():
                later = range(j + 1, deadline)
                return [
                    self.rides(a, i, c, j),
                    [x for u in later for x in self.journeys(c, u, b, deadline, changes - 1)],
                ]

            return self.implies(("change", a, i, c, j, b, deadline, changes), clauses)

        minutes = range(i + 1, deadline + 1)
        others = [c for c in self.network.numbers if c != b] if changes else []
        return [x for j in minutes for x in self.rides(a, i, b, j)] + [
            changing(c, j) for c in others for j in minutes
        ]

    def solver(self, rules=None, name="cadical195"):
        solver = Solver(name=name)
        for rule in self.rules if rules is None else [None, *rules]:
            for clause in self.rules.get(rule, ()):
                solver.add_clause(clause)
        return solver

    def holds(self, rules=None, name="cadical195"):
        """Whether these rules, or all, can hold together."""
        with self.solver(rules, name) as solver:
            return solver.solve()


def feasible(network, parameters):
    return Textbook(network, parameters).holds()
