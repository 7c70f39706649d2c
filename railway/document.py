"""Read a result document, which may have been edited or cut short since it was saved."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from railway.errors import InputError
from railway.files import MEGABYTE, PathLike, read_text

FORMAT = 1
MAX_DOCUMENT_BYTES = 64 * MEGABYTE

_Value = TypeVar("_Value")
_IN_WORDS = {
    "int": "a whole number",
    "float": "a number",
    "str": "text",
    "bool": "true or false",
    "array": "a list",
    "object": "an object",
    "null": "null",
}


def read_document(path: PathLike, problem: str | None = None) -> dict[str, Any]:
    """The JSON object in a file, once its format and problem are known to fit."""
    from zipfile import is_zipfile

    if Path(path).is_file() and is_zipfile(path):
        raise InputError(f"{path}: this is a zip. Give the JSON document, as `solve -o plan.json` writes it.")
    text = read_text(path, MAX_DOCUMENT_BYTES)
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError.at(path, place, f"not valid JSON ({error.msg}). Was it cut short?") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not a result document ({error}).") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: a result document is one JSON object, as `--json` prints it.")
    if (version := entry(document, "format", int, path)) != FORMAT:
        raise InputError(f"{path}: its format is {version}; this railsat reads {FORMAT}. Upgrade railsat.")
    if (found := entry(document, "problem", str, path)) != problem and problem:
        raise InputError(f"{path}: this is a result of the problem '{found}', not of '{problem}'.")
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise ValueError(f'the key "{key}" stands twice in one object; keep one')
        members[key] = value
    return members


def entry(holder: object, key: str, shape: type[_Value], place: object) -> _Value:
    """`holder[key]`, which must be there and have this shape. `place` says where the holder stands."""
    if not isinstance(holder, Mapping):
        raise InputError(f'{place}: expected an object with "{key}".')
    if key not in holder:
        raise InputError(f'{place}: "{key}" is missing.')
    return shaped(holder[key], shape, place, key)


def shaped(value: object, shape: type[_Value], place: object, *path: str) -> _Value:
    """Part of a document, checked by msgspec. A `TypedDict` keeps only the keys that it names."""
    import msgspec

    try:
        return msgspec.convert(value, shape)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise InputError(_in_words(str(error), value, place, path)) from None


def _in_words(complaint: str, value: Any, place: object, path: Sequence[str]) -> str:
    """msgspec complains like this: Expected `int`, got `str` - at `$.trains[0].units`."""
    cause, _, pointer = complaint.partition(" - at `$")
    names = [f'"{key}"' for key in path]
    for key, index in re.findall(r"\.(\w+)|\[(\d+)\]", pointer):
        value = value[key or int(index)]
        names.append(f'"{key}"' if key else f"entry {int(index) + 1} of {names.pop()}")
    found = f'the text "{value[:40]}"' if isinstance(value, str) else json.dumps(value, default=str)[:40]
    if missing := re.fullmatch(r"Object missing required field `(\w+)`", cause):
        problem = f'"{missing[1]}" is missing'
    elif expected := re.fullmatch(r"Expected `([a-z |]+)`, got .*", cause):
        kinds = " or ".join(_IN_WORDS[kind] for kind in expected[1].split(" | "))
        problem = f"{names.pop() if names else 'it'} must be {kinds}, not {found}"
    else:
        problem = f"{names.pop() if names else 'it'} cannot be {found}"
    return f"{', '.join([str(place), *names])}: {problem}."
