"""What the peers share: railsat's own integer program, so that only the solver differs."""

import json
import sys

from encoding.rotation.formula import objectives
from railway.rotation.instance import in_money
from railway.rotation.options import load


def read_task():
    """From `FILE OPTIONS_AS_JSON SECONDS`: the model with its costs, and the time limit."""
    path, options, seconds = sys.argv[1:]
    model = objectives.least_cost(load(path, json.loads(options)))
    return model, float(seconds)


def report(model, status, value=None, bound=None):
    value, bound = (
        None if n is None else in_money(round(n) * model.instance.cost_step) for n in (value, bound)
    )
    print(json.dumps({"status": status, "value": value, "bound": bound}))
