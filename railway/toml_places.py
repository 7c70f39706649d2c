"""Find the line of a value in a TOML file, for a message."""

import re
import tomllib
from typing import TypeAlias

Keys: TypeAlias = tuple[str | int, ...]

_STRINGS = (r'"""(?:\\.|[^\\])*?"{3,5}', r"'{3}.*?'{3,5}", r'"(?:\\.|[^"\\])*"', r"'[^']*'")
_TOKEN = re.compile("|".join([*_STRINGS, r"#[^\n]*", r"[][{}=,\n]", r"""[^][{}=,\s"'#]+"""]), re.DOTALL)


def line_of(text: str, wanted: Keys) -> int | None:
    """Where a value of a valid document is first written. `tomllib` keeps no places, so this walks again."""
    line = 1
    table: Keys = ()
    repeats: dict[Keys, int] = {}
    nest: list[tuple[str, Keys]] = []
    written, in_value = "", False
    here: Keys = ()
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if token == "\n":
            if not nest:
                table = _heading(written, repeats) if written else table
                here, written, in_value = table, "", False
                if here[: len(wanted)] == wanted:
                    return line
        elif token in "]}" and nest:
            here, in_value = nest.pop()[1], True
        elif token == ",":
            in_value = nest[-1][0] == "["
            outer = nest[-1][1]
            here = (*outer, int(here[len(outer)]) + 1) if in_value else outer
        elif not in_value and token != "=":
            written += token
        else:
            if token == "=":
                here, written, in_value = (*here, *_parts(written)), "", True
            if here[: len(wanted)] == wanted:
                return line
            if token in "[{":
                nest.append((token, here))
                here, in_value = ((*here, 0), True) if token == "[" else (here, False)
        line += token.count("\n")
    return line if written else None


def _heading(written: str, repeats: dict[Keys, int]) -> Keys:
    """The keys of the table that `[a.b]` or `[[a.b]]` opens."""
    *outer, last = _parts(written.strip("[]"))
    keys: Keys = ()
    for part in outer:
        keys = (*keys, part)
        keys = (*keys, repeats[keys]) if keys in repeats else keys
    keys = (*keys, last)
    if written.startswith("[["):
        repeats[keys] = repeats.get(keys, -1) + 1
        return (*keys, repeats[keys])
    return keys


def _parts(dotted: str) -> list[str]:
    parts, table = [], tomllib.loads(f"{dotted} = 0")
    while table:
        [(part, table)] = table.items()
        parts.append(part)
    return parts
