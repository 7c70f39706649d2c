"""Put results of one problem side by side."""

from pathlib import Path

from optimizer.outcome import Status
from railway.document import read_document
from railway.errors import InputError
from railway.files import PathLike
from reports.comparison.result import Comparison
from reports.result import Result

MAX_RESULTS = 12


def compare(*results: Result | PathLike) -> Comparison:
    """What differs in the question and in the answer, between results or saved documents of one problem."""
    if not 2 <= len(results) <= MAX_RESULTS:
        raise InputError(f"Give 2 to {MAX_RESULTS} results to compare, not {len(results)}.")
    documents = [each.document() if isinstance(each, Result) else read_document(each) for each in results]
    names = [f"result {n}" if isinstance(each, Result) else str(each) for n, each in enumerate(results, 1)]
    for name, document in zip(names, documents, strict=True):
        if (problem := document["problem"]) != documents[0]["problem"]:
            raise InputError(
                f"{name}: this is a result of '{problem[:40]}', and {names[0]} one of "
                f"'{documents[0]['problem'][:40]}'. Compare results of one problem."
            )
    if len(set(short := [Path(name).stem for name in names])) == len(names):
        names = short
    return Comparison(
        problem=documents[0]["problem"],
        status=Status.FEASIBLE,
        names=tuple(names),
        documents=tuple(documents),
    )
