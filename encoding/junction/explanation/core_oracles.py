"""Two core oracles on the same rules. They race, and the first minimal conflict wins."""

from encoding.junction.formula.rules import RuleModel
from optimizer.linear import LinearCoreOracle, Program
from optimizer.sat.formula import Formula
from optimizer.search.mus import CoreOracle, SatCoreOracle
from railway.junction.instance import Junction


def sat_core_oracle(junction: Junction) -> CoreOracle:
    formula = Formula(switchable=lambda rule: True)
    RuleModel(junction, formula)
    return SatCoreOracle(formula)


def linear_core_oracle(junction: Junction) -> CoreOracle:
    """For pigeonhole conflicts, such as twenty trains in nineteen slots, which are hard for SAT."""
    program = Program()
    RuleModel(junction, program)
    return LinearCoreOracle(program)
