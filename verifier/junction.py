"""A junction's bound: by multipliers on the rows of its packing, in whole numbers."""

from collections.abc import Sequence

from encoding.junction.formula.packing import Packing
from railway.certified import Certified
from verifier.steps import Rejected, Step, Verifier, wholes


class JunctionVerifier(Verifier[tuple[int, int]]):
    """The plan has these `values`, in the order of rank, and the document claims these `bounds`.

    A fact is a rank, and the most that its objective can be among the plans that reach the earlier values.
    The document's `bound` is that of the rank that is `shown`.
    """

    def __init__(self, packing: Packing, values: Sequence[int], bounds: Sequence[int], shown: int) -> None:
        self.packing, self.values, self.bounds, self._shown = packing, values, bounds, shown

    def conclusion(self, facts: Sequence[tuple[int, int]]) -> Certified:
        groups = self.packing.partition()
        most = [
            sum(max([0, *(w[column] for column in group)]) for group in groups)
            for w in self.packing.objectives
        ]
        for rank, bound in facts:
            most[rank] = min(most[rank], bound)
        is_whole = all(proven <= claimed for proven, claimed in zip(most, self.bounds, strict=True))
        return Certified(most[self._shown], is_whole, is_maximised=True)

    def fact(self, step: Step) -> tuple[int, int]:
        """Weak duality: the rows' limits at their multipliers, and each column still worth taking."""
        packing, rank = self.packing, step.whole("rank", 0, len(self.values) - 1)
        scale, multipliers = step.whole("scale", 1), wholes(step.data.get("multipliers"), "a multiplier", 0)
        if len(multipliers) != len(rows := packing.all_rows) + rank:
            raise Rejected(f"it has {len(multipliers):,} multipliers for {len(rows) + rank:,} rows")
        worth, total = [scale * weight for weight in packing.objectives[rank]], 0
        for row, multiplier in zip(rows, multipliers, strict=False):
            total += multiplier * row.limit
            for column in row.columns if multiplier else ():
                worth[column] -= multiplier
        for earlier, multiplier in enumerate(multipliers[len(rows) :]):
            total -= multiplier * self.values[earlier]
            worth = [
                each + multiplier * w for each, w in zip(worth, packing.objectives[earlier], strict=True)
            ]
        return rank, (total + sum(max(0, each) for each in worth)) // scale
