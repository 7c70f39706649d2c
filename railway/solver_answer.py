"""Read what a SAT or MaxSAT solver has printed."""

import re

from railway.errors import InputError
from railway.files import MEGABYTE, PathLike, read_text

MAX_BYTES = 256 * MEGABYTE

_VERDICT = re.compile(r"s\s.*|(UN)?SAT(ISFIABLE)?|INDET|UNKNOWN")
_LITERAL = re.compile(r"-?[0-9]{1,10}")


def read_answer(path: PathLike) -> set[int] | None:
    """The variables that are true in its last solution; None if it gives only a verdict.

    A solution is a list of literals, after `v` or bare, or a string of 0 and 1 as in the MaxSAT Evaluation.
    """
    solution: list[int] = []
    has_a_verdict = is_ended = False
    for number, line in enumerate(map(str.strip, read_text(path, MAX_BYTES).splitlines()), 1):
        if not line or line[0] == "c":
            continue
        if line[0] == "o" or _VERDICT.fullmatch(line):
            has_a_verdict = is_ended = True
            continue
        solution, words = [] if is_ended else solution, line.removeprefix("v").split()
        if len(words) == 1 and len(words[0]) > len("-1234567890") and not words[0].strip("01"):
            solution, is_ended = [n for n, bit in enumerate(words[0], 1) if bit == "1"], True
        elif all(map(_LITERAL.fullmatch, words)):
            solution += map(int, words)
            is_ended = words[-1:] == ["0"]
        else:
            raise InputError.at(
                path, f"line {number}", f"'{line[:40]}' is no verdict, comment or list of literals."
            )
    if not (solution or has_a_verdict):
        raise InputError(
            f"{path}: it has neither a verdict nor a solution. Give what the solver has printed."
        )
    return {literal for literal in solution if literal > 0} if solution else None
