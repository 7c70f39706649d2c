"""What every search does first: accept the user's choice of methods, and start the clock."""

from collections.abc import Sequence

from optimizer.budget import Budget, Limits
from optimizer.method import Method, UnknownMethod
from optimizer.outcome import Status
from railway.errors import InputError
from reports.methods import MethodList


def start(limits: Limits | None, table: Sequence[Method]) -> Budget:
    try:
        return (limits or Limits()).start(table)
    except UnknownMethod as error:
        raise InputError(str(error)) from None


def listing(problem: str, table: Sequence[Method]) -> MethodList:
    return MethodList(problem=problem, status=Status.FEASIBLE, methods=tuple(table))
