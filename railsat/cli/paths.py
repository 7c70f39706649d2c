"""The files of a command, and the one guard that keeps its outputs off its inputs.

Each option or argument that names a file has the type `FILE` or `OUTPUT`. The guard finds them by that.
"""

import contextlib
from collections.abc import Iterator
from os.path import realpath
from pathlib import Path

import click

from railway.errors import InputError

FILE = click.Path(path_type=Path)
"""A file or folder that the command reads."""
OUTPUT = click.Path(path_type=Path)
"""A file that the command writes."""


def require_inputs_spared() -> None:
    """No output of the running command is an input, lies in a folder that is one, or has two writers."""
    outputs = list(_paths(OUTPUT))
    for option, output in outputs:
        for _, source in _paths(FILE):
            if _is_same(output, source):
                raise InputError(f"{output}: this is an input of the command. Write the result elsewhere.")
            if _is_within(output, source):
                raise InputError(
                    f"{output}: this is in the folder {source}, an input of the command. "
                    "Write the result outside it."
                )
        for other, path in outputs:
            if other != option and _is_same(output, path):
                raise InputError(
                    f"{output}: both {option} and {other} would write it. Give each its own file."
                )


def _paths(kind: click.Path) -> Iterator[tuple[str, Path]]:
    """Each with the option that gave it."""
    context = click.get_current_context()
    for parameter in context.command.params:
        if parameter.type is kind and (value := context.params.get(parameter.name or "")):
            yield from (
                (parameter.opts[0], path) for path in (value if isinstance(value, tuple) else [value])
            )


def _is_same(one: Path, other: Path) -> bool:
    """Links count. Two files that are yet to be written are compared by their names."""
    with contextlib.suppress(OSError):
        return one.samefile(other)
    return realpath(one) == realpath(other)


def _is_within(path: Path, folder: Path) -> bool:
    """At any depth, or by a link that leads into the folder or out of it."""
    places = [*Path(realpath(path)).parents, *Path(realpath(path.parent), path.name).parents]
    with contextlib.suppress(OSError):
        members = list(folder.iterdir())
        return any(_is_same(place, folder) for place in places) or any(_is_same(path, m) for m in members)
    return False
