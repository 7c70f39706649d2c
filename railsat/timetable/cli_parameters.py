"""The timetable's parameters as options."""

from pathlib import Path
from typing import Any

import click

from railsat.cli.options import Decorator, stacked
from railsat.cli.paths import FILE
from railsat.timetable.inputs import Map
from railway.errors import InputError
from railway.timetable.parameters import Parameters, option
from railway.timetable.reader import read_map
from railway.timetable.rules_reader import read_rules

Kinds = tuple[str, ...]

_NUMBERS = {
    "slow": ("N", "Trains that stop everywhere. Default: 0."),
    "fast": ("N", "Trains that may pass small stations. Default: 0."),
    "time_slot": ("MINUTES", "The minutes planned."),
    "time_wait": ("MINUTES", "The shortest stop. Default: 1."),
    "time_window": ("MINUTES", "Every pair has a journey in each window of this length."),
    "travel_duration": ("MINUTES", "The longest journey."),
    "delay_limit": ("PERCENT", "How much longer than its duration a segment may take."),
    "changes": ("K", "Changes of train allowed in a journey. Default: 0."),
    "turnaround": ("MINUTES", "Trains turn back only at dead ends and at T, after a stop this long."),
    "included_dwell": ("MINUTES", "The map's running times include a stop this long; take it out."),
}
_FLAGS = {
    "sliding": "Serve a window that starts at any minute.",
    "open_end": "Drop the windows whose journeys could outlast the horizon.",
}
_REQUIRED = ("time_slot", "time_window", "travel_duration")

map_argument = click.argument("source", metavar="MAP", type=FILE)


def parameter_options(*left_out: str, required: bool = True, several: bool = False) -> Decorator:
    """An option that is not given is None. With `several`, the numbers are text that may list values."""
    numbers = (
        click.option(
            option(name),
            type=str if several else int,
            required=required and name in _REQUIRED,
            metavar="VALUES" if several else metavar,
            help=text,
        )
        for name, (metavar, text) in _NUMBERS.items()
        if name not in left_out
    )
    flags = (
        click.option(
            f"{option(name)}/--no-{option(name)[2:]}",
            is_flag=True,
            default=None,
            help=text,
        )
        for name, text in _FLAGS.items()
    )
    rules = click.option(
        "--rules", type=FILE, metavar="FILE.toml", help="Your own services, closures and fixed trains."
    )
    return stacked(map_argument, *numbers, *flags, rules)


def given(source: Path, options: dict[str, Any]) -> tuple[Map, dict[str, Any]]:
    """The map, and the parameters that are given. Rules name stations, so for them the map is read now."""
    parameters = {name: value for name, value in options.items() if value is not None}
    if "rules" not in parameters:
        return source, parameters
    network = read_map(source)
    return network, parameters | {"rules": read_rules(parameters["rules"], network)}


def asked(source: Path, options: dict[str, Any]) -> tuple[Map, Parameters]:
    network, parameters = given(source, options)
    return network, Parameters(**parameters)


def _weights(_context: click.Context, _option: click.Parameter, texts: tuple[str, ...]) -> dict[str, int]:
    weights: dict[str, int] = {}
    for text in texts:
        kind, _, number = (part.strip() for part in text.partition("="))
        if not number.isdecimal() or len(number) > 18:
            raise InputError(
                f"--weight {text}: write a kind of rule and a whole number, as in delay-limit=3."
            )
        if weights.setdefault(kind, int(number)) != int(number):
            raise InputError(f"--weight {kind} is given twice. Keep one.")
    return weights


weight_option = click.option(
    "--weight",
    "weights",
    multiple=True,
    callback=_weights,
    metavar="KIND=N",
    help="The price of one unit of a cost, such as a minute over delay-limit. Default: 1.",
)
soft_options = stacked(
    click.option(
        "--soft",
        multiple=True,
        metavar="KIND",
        help="Let this kind of rule give way too, such as service or capacity. Repeatable.",
    ),
    click.option("--hard", multiple=True, metavar="KIND", help="Keep delay-limit or sliding-window."),
    click.option(
        "--rank", multiple=True, metavar="KIND,KIND", help="Minimise these costs first, in this order."
    ),
)
