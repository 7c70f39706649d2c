"""The exact formulas on their own, with no short cut beside them: `python -m … EXPERIMENT …`."""

import json
import sys
from dataclasses import replace

from encoding.timetable.formula.probe import ExactProbe
from encoding.timetable.formula.soft import soft_model
from encoding.timetable.question import LeastFleet, LeastMinutes, Question
from optimizer import Exact, Found, Goal, Limits, RC2Options, core_guided, minimize
from optimizer.processes.context import forever
from railway.timetable import checker
from railway.timetable.parameters import Parameters
from railway.timetable.preferences import Preferences
from railway.timetable.reader import read_map


def descend(question: Question, start: int, keep: bool) -> dict:
    """Settle every value from `start` down, on one solver or on a new one each."""
    kept = ExactProbe(question)
    found = [
        value
        for value in range(start, question.values.start - 1, -1)
        if isinstance(
            kept(value, forever)
            if keep
            else ExactProbe(Question(question.network, question.at(value)))(0, forever),
            Found,
        )
    ]
    return {"status": "optimal", "value": min(found)}


def rc2(network, asked: Parameters, options: RC2Options) -> dict:
    preferences = Preferences.of(asked, {"delay-limit": 2})

    def cost(plan) -> int:
        return preferences.price(
            checker.violations(network, replace(plan, parameters=preferences.wanted)).costs()
        )

    attempt = Exact("RC2", core_guided(lambda: soft_model(network, preferences), options))
    outcome = minimize(Goal(range(10**9), cost, monotone=True), [attempt], Limits(600).start())
    return {"status": outcome.status.value, "value": outcome.value}


if __name__ == "__main__":
    experiment, path, parameters, setting = sys.argv[1:]
    network, asked = read_map(path), Parameters(**json.loads(parameters))
    if experiment == "rc2":
        print(json.dumps(rc2(network, asked, RC2Options(**json.loads(setting)))))
    else:
        question = (
            LeastFleet(network, asked) if experiment == "trains" else LeastMinutes(network, asked, experiment)
        )
        print(json.dumps(descend(question, question.value_of(asked), keep=setting == "keep")))
