"""Core oracles over the rules of the integer program."""

from collections.abc import Callable

from encoding.rotation.bounds.time_slices import infeasible_slice
from encoding.rotation.formula import rules, sentences
from encoding.rotation.formula.fixed_timetable import is_flow
from optimizer import CoreOracle
from optimizer.linear import LinearCoreOracle
from optimizer.search.mus import FunctionCoreOracle
from railway.rotation.balance import imbalances
from railway.rotation.instance import Instance

_DELETION_ORDER = ("headway", "cyclic", "turnaround", "coupling", "frequency", "gap", "seats", "fleet")


def core_oracles(instance: Instance) -> list[Callable[[], CoreOracle]]:
    """A slice of the day is quickest, then a start from a MUS of the LP. The last has a core at once."""
    if is_flow(instance) and instance.empty_runs is None:
        return [lambda: _balance_oracle(instance)]
    return [lambda: _slice_oracle(instance), lambda: _oracle(instance).narrowed(), lambda: _oracle(instance)]


def _balance_oracle(instance: Instance) -> CoreOracle:
    """The trips of a feed are given, so each station that does not balance is a conflict by itself."""
    candidates = [sentences.cyclic(instance, each.station, each.pool) for each in imbalances(instance)]
    return FunctionCoreOracle(candidates, lambda some: some[:1] or None)


def _slice_oracle(instance: Instance) -> CoreOracle:
    part = infeasible_slice(instance)
    return _oracle(part) if part else FunctionCoreOracle([], lambda some: None)


def _oracle(instance: Instance) -> LinearCoreOracle:
    """The trips of a feed are given, so their frequency rules are no candidates."""
    program = rules.build(instance, explaining=True).program
    candidates = [r for r in program.rules[::-1] if not (instance.is_published and r.kind == "frequency")]
    return LinearCoreOracle(program, sorted(candidates, key=lambda rule: _DELETION_ORDER.index(rule.kind)))
