"""The formula with its soft rules on selectors: one for each minute of delay, window, place or entry."""

from encoding.timetable.formula.encode import encode
from encoding.timetable.formula.variables import TimetableFormula
from optimizer import CostModel, Formula, SoftModel, weights_by_kind
from railway.timetable.network import Network
from railway.timetable.own_rules import MOTION
from railway.timetable.plan import Timetable
from railway.timetable.preferences import Preferences


def soft_model(network: Network, preferences: Preferences) -> SoftModel[Timetable]:
    model = _encode(network, preferences)
    return SoftModel(model.formula, weights_by_kind(model.formula, preferences.weights), model.decode)


def cost_model(network: Network, preferences: Preferences) -> CostModel[Timetable]:
    model = _encode(network, preferences)
    selectors = model.formula.selectors
    soft = [[selectors[rule] for rule in selectors if rule.kind == kind] for kind in preferences.weights]
    return CostModel(model.formula, soft, model.decode)


def _encode(network: Network, preferences: Preferences) -> TimetableFormula:
    """Pruning leans on the rules of motion, so it is left out if one of those may give way."""
    formula = Formula(lambda rule: preferences.is_soft(rule.kind, dict(rule.subject)))
    unpruned = not preferences.weights.keys().isdisjoint(MOTION)
    return encode(network, preferences.wanted, formula, delay_by_minute=True, explaining=unpruned)
