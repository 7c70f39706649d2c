"""A grid of parameter values."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import fields
from itertools import islice, product
from math import prod
from typing import Any

from railway.errors import InputError
from railway.timetable.parameters import Parameters, option

MAX_POINTS = 5_000

_RANGE = re.compile(r"([0-9]{1,9})(?:\s*(?:\.\.|-|:)\s*([0-9]{1,9})(?:\s*:\s*([0-9]{1,9}))?)?")


def parse_values(name: str, text: str) -> list[int | None]:
    """`4`, `2,3,5`, `10..20` or `10..30:5`, and `none` for no delay limit or no turnaround."""
    values: list[int | None] = []
    for part in (part.strip() for part in text.split(",")):
        if name in ("delay_limit", "turnaround") and part.lower() == "none":
            values.append(None)
            continue
        match = _RANGE.fullmatch(part)
        first, last, step = (
            (int(match[1]), int(match[2] or match[1]), int(match[3] or 1)) if match else (1, 0, 1)
        )
        if first > last or not step:
            raise InputError(
                f"{option(name)}: cannot read '{part[:30]}'. "
                "Give a number, a list as 2,3,5, or a rising range as 10..20 or 10..30:5."
            )
        values += islice(range(first, last + 1, step), max(1, MAX_POINTS + 1 - len(values)))
    return values


def axes_of(grid: Mapping[str, Any]) -> dict[str, list[Any]]:
    """Every parameter's values, without repeats. One that is not given has its default."""
    defaults = {field.name: field.default for field in fields(Parameters)}
    if unknown := [name for name in grid if name not in defaults]:
        raise InputError(f"'{unknown[0]}' is no parameter. Choose from {', '.join(defaults)}.")
    if missing := [name for name in ("time_slot", "time_window", "travel_duration") if name not in grid]:
        raise InputError(f"{option(missing[0])} is missing: give one value or several.")
    axes = {
        name: list(dict.fromkeys(islice(values, MAX_POINTS + 1)))
        if isinstance(values, Iterable)
        else [values]
        for name, values in {**defaults, **grid}.items()
    }
    if not 0 < prod(map(len, axes.values())) <= MAX_POINTS:
        raise InputError(f"A grid has from 1 to {MAX_POINTS:,} points. Use fewer values or larger steps.")
    return axes


def points_of(axes: Mapping[str, list[Any]]) -> list[Parameters]:
    return [Parameters(**dict(zip(axes, values, strict=True))) for values in product(*axes.values())]
