"""Core oracles over the rules of the integer program."""

from collections.abc import Callable

from encoding.rotation.formula import rules
from optimizer.linear import LinearCoreOracle
from railway.rotation.instance import Instance
from railway.rotation.options import adjusted

_DELETION_ORDER = ("headway", "cyclic", "turnaround", "coupling", "frequency", "seats", "fleet")


def core_oracles(instance: Instance) -> list[Callable[[], LinearCoreOracle]]:
    """The first starts from a MUS of the LP, which is small. The second has a large core to show at once."""
    return [lambda: _oracle(instance).narrowed(), lambda: _oracle(instance)]


def _oracle(instance: Instance) -> LinearCoreOracle:
    """The trips of a feed are given, so their frequency rules are no candidates."""
    program = rules.build(adjusted(instance, {"flex": 0}), explaining=True).program
    candidates = [r for r in program.rules[::-1] if not (instance.is_published and r.kind == "frequency")]
    return LinearCoreOracle(program, sorted(candidates, key=lambda rule: _DELETION_ORDER.index(rule.kind)))
