"""Find the evidence for a junction's bound: the duals of its linear relaxation."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from optimizer.budget import Budget
from railsat.certificates import certified
from railway.document import entry
from railway.files import PathLike
from railway.junction.instance import Junction, Score, SetPacking
from railway.junction.saved import saved_paths
from reports.result import Result
from verifier.junction import JunctionVerifier
from verifier.steps import NothingToVerify, Step, Verifier

_Result = TypeVar("_Result", bound=Result)

_SCALE = 2**24
_ROUNDS = 200


def verifier_of(instance: Junction | SetPacking, document: Mapping[str, Any], place: object) -> Verifier[Any]:
    from encoding.junction.formula.paths import packing_of, premium

    if "frontier" in document or document.get("bound") is None:
        return NothingToVerify()
    bound = entry(document, "bound", int, place)
    if isinstance(instance, SetPacking):
        return JunctionVerifier(
            packing_of(instance), [entry(document, "value", int, place)], [bound], shown=0
        )
    bounds = Score(*(entry(document.get("bounds"), name, int, place) for name in Score._fields))
    known = [path for path in saved_paths(document, place) if path.train in instance.by_name]
    claimed = bounds._replace(saturating=min(bound, bounds.saturating))
    lead = premium(instance, instance.compulsory)
    values, claimed = (
        each._replace(timetable=each.timetable + lead) for each in (instance.score(known), claimed)
    )
    return JunctionVerifier(packing_of(instance), values, claimed, shown=1)


def with_certificate(
    result: _Result, instance: Junction | SetPacking, path: PathLike | None, budget: Budget
) -> _Result:
    if path is None:
        return result
    verifier = verifier_of(instance, result.document(), "the result")
    ranks = range(len(verifier.values)) if isinstance(verifier, JunctionVerifier) else ()
    return certified(result, path, verifier, [partial(_duals, verifier, rank) for rank in ranks], budget)


def _duals(verifier: Any, rank: int) -> Iterator[Step]:
    from encoding.junction.bounds.lagrangian import priced_bounds

    least = None
    for bound, prices in islice(priced_bounds(verifier.packing, tuple(verifier.values[:rank])), _ROUNDS):
        if least is None or bound < least:
            least, multipliers = bound, [round(price * _SCALE) for price in prices.tolist()]
            yield Step({"by": "duals", "rank": rank, "scale": _SCALE, "multipliers": multipliers})
        if bound <= verifier.bounds[rank]:
            return
