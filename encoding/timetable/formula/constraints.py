"""A user's own constraints on where trains are, through the engine's `Model`."""

from encoding.timetable.formula.variables import TimetableFormula
from optimizer import FALSE, Boolean, Literal, Model, Rule
from optimizer.model.plain import from_plain
from railway.timetable.own_rules import Position


def own_constraints(model: TimetableFormula) -> None:
    """Those whose minutes all lie in the timeline."""
    engine, timeline, booleans = Model("sat"), model.timeline, dict[Position, Boolean]()

    def boolean(position: Position) -> Boolean:
        if position not in booleans:
            booleans[position] = engine.boolean()
        return booleans[position]

    for rule in model.parameters.rules.constraints:
        minutes = (minute for _, _, minute in rule.positions if minute < model.parameters.time_slot)
        if all(minute in timeline for minute in minutes):
            engine.require(Rule(rule.kind, rule.text), from_plain(rule.holds, boolean))
    engine.write_into(model.formula, {each: _literal(model, position) for position, each in booleans.items()})


def _literal(model: TimetableFormula, position: Position) -> Literal:
    """A train that the fleet lacks is nowhere, and so is any train after the horizon."""
    train, place, minute = position
    is_there = train <= len(model.trains) and minute < model.parameters.time_slot
    return model.trains[train - 1].at[place][minute] if is_there else FALSE
