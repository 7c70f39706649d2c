"""Keyword arguments that still answer to an earlier name."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])


def formerly(**new_names: str) -> Callable[[_Function], _Function]:
    """`@formerly(old="new")` lets callers write `old=` for the argument `new`."""

    def decorate(function: _Function) -> _Function:
        @wraps(function)
        def call(*arguments: Any, **keywords: Any) -> Any:
            return function(*arguments, **{new_names.get(key, key): value for key, value in keywords.items()})

        return cast(_Function, call)

    return decorate
