"""Each refuting method meets a case that only just has a plan, and the nearest ones that have none."""

from contextlib import nullcontext
from dataclasses import replace
from random import Random

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.question import LeastFleet, LeastMinutes
from optimizer import SECOND, Found, Pass, Refuted, for_effort
from railway.timetable.checker import violations
from tests.soundness.drawing import FAMILIES, drawn
from tests.soundness.methods import METHODS, as_on_large_maps
from tests.soundness.referee import Referee

_EFFORT = SECOND // 2
_STEPS_BEYOND = 2


def try_refutations(family, seed, tally, methods=METHODS):
    """Raises `Undecided` if the textbook cannot settle the case."""
    random = Random(f"{family} {seed}")
    network, base = drawn(FAMILIES[family], random)
    referee = Referee(network)
    edge = referee.edge(base, FAMILIES[family], random)
    questions = _questions(network, edge)
    binding = [each for each in questions if referee.binds(each, each.value_of(edge))]
    question = random.choice(binding or questions)
    case = f"{family} {seed}: {network}, {edge}"
    with as_on_large_maps() if random.random() < 0.5 else nullcontext():
        for name, method in methods.items():
            if method.takes_changes or not edge.changes:
                _try(name, method.make(question), question, question.value_of(edge), referee, tally, case)
    tally.cases["edges"] += 1


def _questions(network, edge):
    """Those that the edge is a value of."""
    questions = [LeastMinutes(network, edge, name) for name in ("time_window", "travel_duration")]
    if not (edge.fast and all(station.big for station in network.stations)):
        questions.append(LeastFleet(network, replace(edge, slow=0, fast=0)))
    return questions


def _try(name, probe, question, feasible, referee, tally, case):
    """One probe takes the values from below, as in a search, so what it keeps from one is tested too."""
    for value in range(max(question.values[0], feasible - _STEPS_BEYOND), feasible + 1):
        asked = question.at(value)
        answer = probe(value, for_effort(_EFFORT))
        if answer is Pass.LATER:
            tally.unfinished[name] += 1
        elif isinstance(answer, Found) and violations(question.network, answer.plan):
            tally.faults.append((name, f"its plan for {asked} breaks a rule. Case {case}"))
        elif isinstance(answer, Refuted):
            # Of a long run of values, the easiest are the likeliest to have a plan.
            claimed = {value, *answer.values[-_STEPS_BEYOND:]} | ({feasible} & set(answer.values))
            easiest_first = map(question.at, sorted(claimed, reverse=True))
            if false := next(filter(referee.has_plan, easiest_first), None):
                tally.faults.append((name, f"it refutes {false}. Case {case}"))
            elif name == "counting" or not structural_causes(question.network, asked, question.quickest):
                tally.confirmed[name] += 1
                tally.sharp[name] += value + 1 == feasible
