"""The public interface as data. interface.json is what this script printed under release 0.1.0."""

import dataclasses
import enum
import inspect
import json
import typing
from importlib import import_module

import click

MODULES = ["railsat", "railsat.timetable", "railsat.yard", "railsat.junction", "railsat.rotation"]


def arguments(function):
    """In order. One that must be given by keyword starts with `*`, and one with a default ends with `=`."""
    names = []
    for parameter in inspect.signature(function).parameters.values():
        if typing.get_origin(parameter.annotation) is typing.Unpack:
            names += [f"*{key}=" for key in typing.get_args(parameter.annotation)[0].__annotations__]
        elif parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            names.append("*...=")
        else:
            by_keyword, optional = (
                parameter.kind is parameter.KEYWORD_ONLY,
                parameter.default is not parameter.empty,
            )
            names.append("*" * by_keyword + parameter.name + "=" * optional)
    return names


def members(kind):
    ours = [
        base for base in kind.__mro__ if base.__module__.partition(".")[0] not in ("builtins", "enum", "abc")
    ]
    names = {name for base in ours for name in vars(base)}
    names |= {field.name for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()
    return sorted(name for name in names if not name.startswith("_"))


def flags(command, path):
    yield (
        path,
        [flag for option in command.params for flag in (*option.opts, *option.secondary_opts) if "-" in flag],
    )
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            yield from flags(command.get_command(None, name), f"{path} {name}")


def interface():
    """Each function, class, member and command, with its arguments or flags."""
    found = dict(flags(import_module("railsat.cli.main").commands, "$ railsat"))
    for module in map(import_module, MODULES):
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            is_class = inspect.isclass(thing)
            is_called = inspect.isfunction(thing) or (
                is_class and not issubclass(thing, Exception | enum.Enum)
            )
            found[path] = arguments(thing) if is_called and not typing.is_typeddict(thing) else []
            for member in members(thing) if is_class else ():
                method = getattr(thing, member, None)
                is_method = inspect.isfunction(method) or inspect.ismethod(method)
                found[f"{path}.{member}"] = arguments(method) if is_method else []
    return found


if __name__ == "__main__":
    print(
        "{"
        + ",\n ".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in interface().items())
        + "}"
    )
