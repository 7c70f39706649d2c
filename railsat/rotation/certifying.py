"""Find the evidence for a feed's least fleet."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from encoding.rotation.formula.fixed_timetable import is_flow
from optimizer import Budget
from railsat.certificates import certified
from railway.files import PathLike
from railway.rotation.instance import Instance
from reports.rotation.result import RotationResult
from verifier.steps import NothingToVerify, Step, Verifier


def verifier_of(instance: Instance, document: Mapping[str, Any]) -> Verifier[Any]:
    if not (instance.missions and is_flow(instance)) or instance.flex:
        return NothingToVerify()
    from verifier.rotation import RotationVerifier

    return RotationVerifier(instance, document)


def with_certificate(result: RotationResult, path: PathLike | None, budget: Budget) -> RotationResult:
    if path is None:
        return result
    claims = {"status": result.status.value, "value": result.value, "bound": result.bound}
    verifier = verifier_of(result.instance, claims)
    provers = [] if isinstance(verifier, NothingToVerify) else [partial(_duals, result.instance)]
    return certified(result, path, verifier, provers, budget)


def _duals(instance: Instance) -> Iterator[Step]:
    from encoding.rotation.formula.time_space import pool_networks
    from optimizer.linear.flow import Network, dual_of

    for pool, network in pool_networks(instance).items():
        dual = dual_of(Network(network.supplies, network.tails, network.heads), network.units)
        if dual.dtype == bool:
            yield Step({"by": "cut", "pool": pool, "nodes": dual.nonzero()[0].tolist()})
        else:
            yield Step({"by": "potentials", "pool": pool, "potentials": dual.tolist()})
