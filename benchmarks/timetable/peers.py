"""The other solvers: `python -m benchmarks.timetable.peers PEER MAP PARAMETERS_JSON SECONDS`."""

import json
import sys
from itertools import permutations

from encoding.timetable.demands import main_demand
from encoding.timetable.travel import Quickest
from railway.timetable.checker import violations
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable, Train
from railway.timetable.reader import read_map


def cp_sat(network: Network, asked: Parameters, seconds: float) -> str:
    """railsat's compact model with its pruning, in CP-SAT's own constraints, on two workers."""
    from ortools.sat.python import cp_model

    model, horizon = cp_model.CpModel(), asked.time_slot
    places = [*network.numbers, *network.durations]
    trains = [
        {p: [model.new_bool_var("") for _ in range(horizon)] for p in places} for _ in range(asked.trains)
    ]
    for number, at in enumerate(trains):
        _move(model, network, asked, at, fast=number >= asked.slow)
    for place in places:
        room = network.station(place).capacity if isinstance(place, int) else 1
        for t in range(horizon if room < asked.trains else 0):
            model.add(sum(at[place][t] for at in trains) <= room)
    _serve(model, network, asked, trains)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 2, seconds
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return "infeasible" if status == cp_model.INFEASIBLE else "unknown"
    runs = [tuple(next(p for p in places if solver.value(at[p][t])) for t in range(horizon)) for at in trains]
    assert not violations(
        network, Timetable(asked, tuple(Train(n >= asked.slow, r) for n, r in enumerate(runs)))
    )
    return "feasible"


def _move(model, network: Network, asked: Parameters, at: dict, fast: bool) -> None:
    for t in range(asked.time_slot):
        model.add_exactly_one(column[t] for column in at.values())
    for place, here in at.items():
        if isinstance(place, int):
            onward, least = network.leaving[place], asked.time_wait
        else:
            passes = fast and not network.station(place.end).big
            onward, least = [place.end, *network.leaving[place.end] * passes], network.durations[place]
        for t in range(asked.time_slot - 1):
            model.add_bool_or(~here[t], here[t + 1], *(at[next_][t + 1] for next_ in onward))
            if stay := here[t + 2 : t + 1 + least]:
                model.add_bool_and(stay).only_enforce_if(~here[t], here[t + 1])


def _serve(model, network: Network, asked: Parameters, trains: list[dict]) -> None:
    quickest, arrives = Quickest(network, asked.time_wait), {}
    for start in main_demand(network, asked).fixed:
        for a, b in permutations(network.numbers, 2):
            rides = []
            for number, at in enumerate(trains):
                minutes = quickest.travel(number >= asked.slow).minutes_from(a)[b]
                for t in range(start, min(start + asked.window, asked.time_slot - minutes)):
                    if minutes > asked.duration:
                        break
                    if (number, b, t) not in arrives:
                        arrives[number, b, t] = model.new_bool_var("")
                        model.add_bool_or(~arrives[number, b, t], *at[b][t + 1 : t + 1 + asked.duration])
                    rides.append(model.new_bool_var(""))
                    model.add_bool_and(at[a][t], arrives[number, b, t]).only_enforce_if(rides[-1])
            model.add_bool_or(rides)


def textbook(network: Network, asked: Parameters, seconds: float) -> str:
    """It cannot be stopped from within; the harness kills it."""
    from tests.timetable.textbook import Textbook

    return "feasible" if Textbook(network, asked).holds(name="minisat22") else "infeasible"


if __name__ == "__main__":
    peer, path, parameters, limit = sys.argv[1:]
    solve = {"cp-sat": cp_sat, "textbook": textbook}[peer]
    print(json.dumps({"status": solve(read_map(path), Parameters(**json.loads(parameters)), float(limit))}))
