"""From a path, or an instance, to an instance."""

from pathlib import Path
from typing import TypeAlias

from railway.errors import InputError
from railway.files import PathLike
from railway.junction.dat_reader import read_set_packing
from railway.junction.instance import Junction, SetPacking
from railway.junction.toml_reader import read_junction
from railway.kinds import Kind, expecting

Source: TypeAlias = Junction | SetPacking | PathLike


def read(path: PathLike) -> Junction | SetPacking:
    """A `.dat` file is a bare set-packing problem. Any other is a junction in TOML."""
    with expecting(path, Kind.JUNCTION):
        return read_set_packing(path) if Path(path).suffix.lower() == ".dat" else read_junction(path)


def instance_of(source: Source) -> Junction | SetPacking:
    return source if isinstance(source, Junction | SetPacking) else read(source)


def name_of(source: Source) -> object:
    return "the instance" if isinstance(source, Junction | SetPacking) else source


def junction_of(source: Source, purpose: str) -> Junction:
    if isinstance(instance := instance_of(source), SetPacking):
        raise InputError(
            f"{name_of(source)}: {purpose} needs trains, and set packing has none. Give a .toml file."
        )
    return instance
