"""What a model can minimise."""

from encoding.rotation.model import Model
from encoding.rotation.stock import Stock, Wait
from railway.clock import MINUTE


def cost(model: Model) -> None:
    """Units and kilometres, in the instance's steps of cost."""
    _charge_kilometres(model)
    for name, unit_type in model.instance.unit_types.items():
        model.program.costs[model.fleet[name]] = unit_type.cost // model.instance.cost_step


def cost_at_the_peak(model: Model) -> None:
    """Kilometres, and the most units that run or turn at one time: the cost as a timetable shows it."""
    instance = model.instance
    _charge_kilometres(model)
    pools = {name: Stock(model.program, model.day_begins) for name in instance.unit_types}
    for choice in model.all_choices():
        mission, pool = instance.missions[choice.slot.mission], pools[choice.unit_type.name]
        ready = choice.slot.departure + mission.duration + instance.stations[mission.destination].turnaround
        pool.take(Wait("anywhere", 1, choice.slot.departure), choice.runs, choice.units)
        pool.give(Wait("anywhere", 1, ready), choice.runs, choice.units)
    for name, pool in pools.items():
        pool.close(model.most_units)
        peak = model.program.variable(model.most_units, instance.unit_types[name].cost // instance.cost_step)
        model.program.always.exactly(0, {**pool.units, peak: -1})
        for gain in pool.daily_gains["anywhere"]:
            model.program.always.exactly(0, gain)


def _charge_kilometres(model: Model) -> None:
    instance = model.instance
    for choice in model.all_choices():
        each = choice.unit_type.running_cost(instance.missions[choice.slot.mission].km)
        model.program.costs[choice.runs] = choice.units * each // instance.cost_step


def disturbance(model: Model) -> None:
    """The minutes by which trips move, and the minutes of empty running."""
    for choice in model.all_choices():
        published = model.instance.missions[choice.slot.mission].published
        assert published is not None
        model.program.costs[choice.runs] = abs(choice.slot.departure - published) // MINUTE
    for run in model.empty_runs:
        model.program.costs[run.count] = run.duration // MINUTE
