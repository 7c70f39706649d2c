"""What a model can minimise."""

from encoding.rotation.formula import rules
from encoding.rotation.formula.model import Choice, Model
from railway.clock import MINUTE
from railway.rotation.instance import Band, Instance
from railway.rotation.plan import Plan

# A minute off the even spacing is one point, so kilometres count far more.
_POINTS_FOR_THE_DEAREST_TRAIN = 20_000
_POINTS_FOR_ANY_TRAIN = 100


def least_cost(instance: Instance) -> Model:
    """The model that minimises the cost of units and kilometres, in the instance's steps of cost."""
    model, step = rules.build(instance), instance.cost_step
    for choice in model.all_choices():
        model.program.costs[choice.runs] = _running_cost(model, choice) // step
    for name, unit_type in model.instance.unit_types.items():
        model.program.costs[model.fleet[name]] = unit_type.cost // step
    return model


def regular_service(model: Model, phase: float) -> None:
    """A timetabler's aims: few kilometres, then even intervals, with each train `phase` into its own."""
    dearest = max(_running_cost(model, choice) for choice in model.all_choices()) or 1
    for choice in model.all_choices():
        bands = model.instance.missions[choice.slot.mission].bands
        model.program.costs[choice.runs] = (
            _POINTS_FOR_ANY_TRAIN
            + _POINTS_FOR_THE_DEAREST_TRAIN * _running_cost(model, choice) // dearest
            + sum(_minutes_off(band, choice.slot.departure, phase) for band in bands)
        )


def least_disturbance(instance: Instance, plan: Plan) -> Model:
    """With no more units than `plan`: the seconds of retiming and of empty running, and the shunts."""
    model = rules.build(instance)
    for name, fleet in model.fleet.items():
        model.program.always.at_most(plan.fleet.get(name, 0), [fleet])
    for choice in model.all_choices():
        if (published := model.instance.missions[choice.slot.mission].published) is not None:
            model.program.costs[choice.runs] = abs(choice.slot.departure - published)
        for variable, wait in (*choice.sources.items(), *choice.sinks.items()):
            if wait.size < choice.units:
                model.program.costs[variable] = 1
    for run in model.empty_runs:
        model.program.costs[run.count] = run.move.duration
    return model


def _running_cost(model: Model, choice: Choice) -> int:
    return choice.units * choice.unit_type.running_cost(model.instance.missions[choice.slot.mission].km)


def _minutes_off(band: Band, departure: int, phase: float) -> int:
    if not band.least or not band.start <= departure < band.end:
        return 0
    interval = (band.end - band.start) / band.least
    return round(abs((departure - band.start) % interval - phase * interval) / MINUTE)
