"""A packing in clauses: for RC2, and for the search of a frontier."""

from collections import Counter
from itertools import pairwise

from encoding.junction.formula.packing import Columns, Packing, Ranking
from optimizer.sat.formula import Formula, Literal
from optimizer.sat.oracle import Assignment
from optimizer.search.maxsat import SoftModel
from optimizer.search.pareto import CostModel


class _Clauses:
    def __init__(self, packing: Packing) -> None:
        self.formula = Formula()
        self.chosen = self.formula.variables(packing.size)
        for columns, limit in packing.all_rows:
            self.formula.always.at_most(limit, [self.chosen[column] for column in columns])

    def any_of(self, columns: Columns) -> Literal:
        """A literal that holds exactly if one of the columns is chosen."""
        literals = [self.chosen[column] for column in columns]
        if len(literals) == 1:
            return literals[0]
        some = self.formula.variable()
        self.formula.when(some).add(literals)
        self.formula.always.extend([-literal, some] for literal in literals)
        return some

    def decode(self, assignment: Assignment) -> Columns:
        return tuple(column for column, literal in enumerate(self.chosen) if assignment[literal])


def soft_model(packing: Packing) -> SoftModel[Columns]:
    """The cost is the ranking's loss. A group's weight is order-encoded, which spares RC2 its cores."""
    clauses, ranking = _Clauses(packing), Ranking.of(packing)
    weight = ranking.weights(packing)
    clauses.formula.always.extend(
        [-literal] for column, literal in enumerate(clauses.chosen) if weight[column] < 0
    )
    soft: Counter[Literal] = Counter()
    for group in packing.partition():
        for below, step in pairwise(sorted({0, *(weight[column] for column in group if weight[column] > 0)})):
            soft[clauses.any_of(tuple(column for column in group if weight[column] >= step))] += step - below
    offset = ranking.loss(packing.values(())) - soft.total()
    return SoftModel(clauses.formula, soft, clauses.decode, offset)


def cost_model(packing: Packing, floor: int) -> CostModel[Columns]:
    """Each objective counts groups. The first must reach `floor`; the others cost their unserved groups.

    A group that weighs more than 1 in the first is compulsory, and the floor includes its weight.
    """
    clauses = _Clauses(packing)
    served = {group[0]: clauses.any_of(group) for group in packing.partition()}
    first, *later = packing.objectives
    compulsory = [column for column in served if first[column] > 1]
    clauses.formula.always.extend([served[column]] for column in compulsory)
    floor -= sum(first[column] for column in compulsory)
    clauses.formula.always.at_least(floor, [served[column] for column in served if first[column] == 1])
    others = [[served[column] for column in served if weights[column]] for weights in later]
    return CostModel(clauses.formula, others, clauses.decode)
