"""`--parameters RESULT.json`: the parameters of a saved result become the defaults of the options.

A parameter goes to the option of its name. A list stands for a repeated option, and an object for a repeated
`NAME=VALUE`, whose entries the command line overrides one by one. For an option that names a file, a
result holds that file's table, which stands in for it.
"""

import functools
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import click

from railsat.cli.paths import FILE
from railway.document import entry, read_document
from railway.errors import InputError
from reports.terminal import harmless

_TABLES = ("infrastructure", "rules")


def saved_parameters(function: Callable[..., Any]) -> Callable[..., Any]:
    @click.option(
        "--parameters",
        "saved",
        type=FILE,
        is_eager=True,
        callback=_load,
        metavar="RESULT.json",
        help="Take the parameters from a saved result. Options override them.",
    )
    @functools.wraps(function)
    def command(saved: Path | None, **options: Any) -> Any:
        for name, value in click.get_current_context().meta.get(__name__, {}).items():
            if isinstance(value, dict) and name in options and isinstance(options[name], dict | None):
                options[name] = {**value, **(options[name] or {})}
        return function(**options)

    return command


def _load(context: click.Context, _option: click.Parameter, path: Path | None) -> Path | None:
    if path is None:
        return None
    root = context.find_root()
    problem = root.invoked_subcommand or ""
    document = read_document(path, problem)
    saved = entry(document, "parameters", dict, path) | _of_the_search(document, context.command, path)
    assert isinstance(root.command, click.Group)
    known = {option.name for option in _options(root.command.get_command(root, problem))}
    if strangers := [name for name in saved if name not in known]:
        click.echo(
            harmless(f'{path}: no option takes the parameter "{strangers[0]}"; it is not used.'), err=True
        )
    for name in _TABLES:
        if saved.get(name) is not None:
            entry(saved, name, dict, path)
    context.default_map = {
        option.name: _default(context, option, saved[option.name], path)
        for option in _options(context.command)
        if option.name and saved.get(option.name) is not None and not isinstance(option.type, click.Path)
    }
    context.meta[__name__] = {name: value for name, value in saved.items() if name in known}
    return path


def _of_the_search(document: dict[str, Any], command: click.Command, path: Path) -> dict[str, Any]:
    """A timetable's `parameters` are those that its plan keeps. What was asked for stands beside them."""
    asked = {"max_fast": document["max_fast"]} if "max_fast" in document else {}
    if document["problem"] == "periodic" and isinstance(document.get("costs"), list):
        asked |= {"costs": ",".join(map(str, document["costs"]))}
    if "soft" in document and command.name in ("maxsat", "tradeoff"):
        from railway.timetable.preferences import SOFT_BY_DEFAULT, TRAINS

        soft = entry(document, "soft", dict, path)
        weights = dict(entry(soft, "weights", dict, path))
        if command.name == "maxsat":
            weights.pop(TRAINS, None)
            further = [kind for kind in weights if kind not in SOFT_BY_DEFAULT]
            hard = [] if "frontier" in document else [kind for kind in SOFT_BY_DEFAULT if kind not in weights]
            asked |= {"soft": further, "hard": hard, "rank": soft.get("rank")}
        elif "frontier" in document:
            asked |= {"costs": ",".join(weights)}
        else:
            weights = {kind: weight for kind, weight in weights.items() if kind in SOFT_BY_DEFAULT}
        asked |= {"weights": weights, "delay_limit": soft.get("delay_limit")}
    return asked


def _options(command: click.Command | None) -> Iterator[click.Option]:
    """Those that can hold a parameter. Of a file that is read it may hold the table, but never the path."""
    for parameter in command.params if command else ():
        if isinstance(parameter, click.Option) and (
            parameter.name in _TABLES or not isinstance(parameter.type, click.Path)
        ):
            yield parameter
    if isinstance(command, click.Group):
        for member in command.commands.values():
            yield from _options(member)


def _default(context: click.Context, option: click.Option, value: Any, path: Path) -> Any:
    """The value as it would be typed, so that the option's own checks apply."""
    typed: str | list[str] = str(value)
    if option.multiple and isinstance(value, dict):
        typed = [f"{name}={member}" for name, member in value.items()]
    elif option.multiple:
        typed = [str(member) for member in (value if isinstance(value, list) else [value])]
    try:
        converted = option.type_cast_value(context, typed)
        if option.callback:
            option.callback(context, option, converted)
    except click.BadParameter as error:
        raise InputError.at(path, f'parameter "{option.name}"', error.message) from None
    return converted
