"""A presolved junction, and the searches on it. Every plan passes the checker here."""

from dataclasses import dataclass, replace

from encoding.junction.attempts import maximize, trade_offs
from encoding.junction.formula.packing import Columns
from encoding.junction.formula.paths import Objectives, PathPacking, premium
from encoding.junction.formula.presolve import Presolved
from encoding.junction.objectives import Ranked, Values
from optimizer.budget import Budget
from optimizer.outcome import Frontier
from optimizer.processes.deadline import run_with_deadline
from railsat.checking import require_valid
from railway.junction.checker import check_paths
from railway.junction.instance import Junction
from reports.junction.tabular import Reduction


def reduction_of(presolved: Presolved) -> Reduction:
    left = presolved.packing
    return Reduction(presolved.columns, presolved.pairs, presolved.rows, left.size, len(left.all_rows))


@dataclass(frozen=True)
class Search:
    junction: Junction
    objectives: Objectives
    model: PathPacking

    @classmethod
    def prepare(cls, junction: Junction, objectives: Objectives, budget: Budget) -> "Search | None":
        model = run_with_deadline("presolve", lambda: PathPacking.of(junction, objectives), budget)
        return cls(junction, objectives, model) if model else None

    def best(self, budget: Budget) -> Ranked:
        return maximize(self.model.presolved.packing, self._measure, budget)

    def timetable_trains(self, values: Values) -> int:
        """Below 0 if a compulsory train is missing."""
        return values[0] - premium(self.junction, self.junction.compulsory)

    def best_in_first(self, budget: Budget) -> Ranked:
        """With no regard to the objectives after the first."""
        packing = self.model.presolved.packing
        first_only = replace(packing, objectives=packing.objectives[:1])
        return maximize(first_only, lambda columns: self._measure(columns)[:1], budget)

    def frontier(self, start: Columns, budget: Budget) -> Frontier[Columns]:
        return trade_offs(self.model.presolved.packing, start, self._measure, budget)

    def _measure(self, columns: Columns) -> Values:
        paths = self.model.decode(columns)
        require_valid(check_paths(self.junction, paths))
        return tuple(self.objectives(self.junction, paths))
