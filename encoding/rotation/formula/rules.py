"""The rules, each as rows of the program."""

from collections import defaultdict
from collections.abc import Iterator

from encoding.rotation.formula import sentences
from encoding.rotation.formula.conflict_graph import cliques, conflict_graphs
from encoding.rotation.formula.empty_runs import add_empty_runs
from encoding.rotation.formula.mixes import minimal_mixes
from encoding.rotation.formula.model import Choice, Model, Slot
from optimizer.linear import Variable
from railway.rotation.instance import Band, Instance, Mission


def build(instance: Instance, *, explaining: bool = False) -> Model:
    """The model with all its rules, and no objective yet."""
    model = Model(instance, explaining)
    add_empty_runs(model)
    for stock in model.stocks.values():
        stock.close(model.most_units)
    for rule in (
        fleet,
        cyclic,
        one_train_a_slot,
        through_running,
        timed_transfers,
        frequency,
        seats,
        longest_gap,
        turnaround_and_coupling,
        mix_cuts,
        headway,
    ):
        rule(model)
    return model


def one_train_a_slot(model: Model) -> None:
    """A departure is taken by at most one train."""
    for slot, choices in model.choices.items():
        if len(choices) > 1:
            model.program.always.at_most(1, model.runs(slot))


def through_running(model: Model) -> None:
    """A through train keeps its unit. Its trips move together, or at least leave the unit time to turn."""
    instance = model.instance
    for first, second in instance.through.items():
        later = (instance.missions[second].published or 0) - (instance.missions[first].published or 0)
        is_rigid = first not in instance.reboarded
        sides: dict[object, dict[Variable, int]] = defaultdict(dict)
        for trip, sign, offset in ((first, 1, later), (second, -1, 0)):
            for slot in model.slots(instance.missions[trip]):
                for choice in model.choices[slot]:
                    side = sides[choice.unit_type.name, (slot.departure + offset) * is_rigid]
                    side[choice.runs] = side.get(choice.runs, 0) + sign
        for side in sides.values():
            model.program.always.exactly(0, side)
        if not is_rigid:
            _keep_wait(model, first, second, instance.spare_after(first))


def timed_transfers(model: Model) -> None:
    """Retiming leaves passengers the time to change."""
    for first, second, spare in model.instance.transfers:
        if first in model.instance.missions and second in model.instance.missions:
            _keep_wait(model, first, second, spare)


def _keep_wait(model: Model, first: str, second: str, spare: int) -> None:
    """If `first` is so late or later, `second` is not so early that the wait loses more than `spare`."""
    one, other = (
        {slot.departure - (mission.published or 0): model.runs(slot) for slot in model.slots(mission)}
        for mission in (model.instance.missions[first], model.instance.missions[second])
    )
    for late in one if first != second else ():
        if early := [runs for moved in other if moved < late - spare for runs in other[moved]]:
            model.program.always.at_most(
                1, [*early, *(runs for moved in one if moved >= late for runs in one[moved])]
            )


def frequency(model: Model) -> None:
    """The trains of a mission in a band are within its interval."""
    for mission, band, choices in _bands(model):
        if band.least or band.most is not None:
            with model.program.rule(sentences.frequency(mission, band)) as rule:
                most = float("inf") if band.most is None else band.most
                rule.between(band.least, most, [choice.runs for choice in choices])


def seats(model: Model) -> None:
    """Their seats meet the band's demand."""
    for mission, band, choices in _bands(model):
        if band.seats:
            with model.program.rule(sentences.seats(mission, band)) as rule:
                rule.at_least(band.seats, {c.runs: c.units * c.unit_type.seats for c in choices})


def longest_gap(model: Model) -> None:
    """Each span of that length holds a train. The tightest open with the band, or just after a candidate."""
    for mission, band, choices in _bands(model):
        if band.gap:
            with model.program.rule(sentences.gap(mission, band)) as rule:
                for opens in sorted({band.start, *(choice.slot.departure + 1 for choice in choices)}):
                    if (closes := opens + band.gap) <= band.end:
                        rule.at_least(1, [c.runs for c in choices if opens <= c.slot.departure < closes])


def mix_cuts(model: Model) -> None:
    """Valid inequalities: a band holds one of the minimal mixes of trains that seat its demand."""
    program = model.program
    for mission, band, choices in _bands(model):
        by_size: dict[int, list[Variable]] = defaultdict(list)
        for choice in choices:
            by_size[choice.units * choice.unit_type.seats].append(choice.runs)
        sizes = sorted(by_size, reverse=True)
        least, most = 0, len({choice.slot for choice in choices})
        # These rows belong to the seats rule. Using the frequency in them would hide it from a conflict.
        if not model.explaining:
            least, most = band.least, most if band.most is None else min(most, band.most)
        if not sizes or band.seats <= least * sizes[-1]:
            continue
        if (mixes := minimal_mixes(sizes, band.seats, least, most)) is None:
            continue
        taken = {program.variable(): mix for mix in mixes}
        with program.rule(sentences.seats(mission, band)) as rule:
            rule.exactly(1, list(taken))
            for position, size in enumerate(sizes):
                if needed := {variable: -mix[position] for variable, mix in taken.items() if mix[position]}:
                    rule.at_least(0, dict.fromkeys(by_size[size], 1) | needed)


def _bands(model: Model) -> Iterator[tuple[Mission, Band, list[Choice]]]:
    for mission in model.instance.missions.values():
        for band in mission.bands:
            slots = [Slot(mission.name, time) for time in mission.departures if band.start <= time < band.end]
            yield mission, band, [choice for slot in slots for choice in model.choices[slot]]


def headway(model: Model) -> None:
    """Trains on the same track keep the headway, and do not overtake between stations."""
    for track, graph in conflict_graphs(model.instance, by_track=model.explaining).items():
        with model.program.rule(sentences.headway(model.instance, track)) as rule:
            for clique in cliques(graph):
                rule.at_most(1, [variable for slot in clique for variable in model.runs(slot)])


def turnaround_and_coupling(model: Model) -> None:
    """Units take the time that a station needs, and are coupled or split only where it allows."""
    for broken, variables in model.forbidden.items():
        with model.program.rule(broken) as rule:
            rule.at_most(0, variables)


def cyclic(model: Model) -> None:
    """Each station ends the day with as many units of each type as it began with."""
    for unit_type, stock in model.stocks.items():
        for station, gains in stock.daily_gains.items():
            with model.program.rule(sentences.cyclic(model.instance, station, unit_type)) as rule:
                for gain in gains:
                    rule.exactly(0, gain)


def fleet(model: Model) -> None:
    """No more units of a type are used than exist."""
    for name, unit_type in model.instance.unit_types.items():
        model.program.always.exactly(0, {**model.stocks[name].units, model.fleet[name]: -1})
        if unit_type.count is not None:
            with model.program.rule(sentences.fleet(unit_type)) as rule:
                rule.at_most(unit_type.count, [model.fleet[name]])
