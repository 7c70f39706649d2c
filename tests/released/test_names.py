"""The names of earlier releases keep working, but for those whose upgrade step is in the changelog."""

import json
from pathlib import Path

import optimizer
from optimizer import linear
from tests.released.interface import interface

RELEASED = """FALSE TRUE Assignment Attempt Budget Clauses Conflict CostModel Exact Fault Finder Formula
Found Frontier Goal Limits Literal Oracle Outcome Pass Patience Point Progress Prover
RC2Options Refuted Refuter Relaxation Restriction Rule SoftModel Status Trial core_guided decide
find_conflict find_frontier finding improving minimize refuting settling spend weights_by_kind"""
WITH_AN_UPGRADE_STEP = ["*soft_service="]
RELEASED_LINEAR = "LinearModel Program Variable bounding branching searching solver_for"


def test_the_names_of_the_engine():
    for module, names in ((optimizer, RELEASED), (linear, RELEASED_LINEAR)):
        assert all(name in module.__all__ and getattr(module, name) for name in names.split())


def incompatibilities(released, today):
    """Why a call that worked with the `released` arguments might fail with those of `today`."""
    names = {argument.strip("*="): argument for argument in today}
    positions = [[a.strip("=") for a in arguments if a[0] not in "*-"] for arguments in (released, today)]
    if positions[0] != positions[1][: len(positions[0])]:
        yield f"the positional arguments are now {positions[1]}"
    for argument in (each for each in released if each not in WITH_AN_UPGRADE_STEP):
        now = names.pop(argument.strip("*="), None)
        if now is None or argument.endswith("=") > now.endswith("="):
            yield f"{argument} is gone, or has lost its default"
    yield from (f"{new} is now required" for new in names.values() if new[0] != "-" and new[-1] != "=")


def test_every_function_class_member_argument_and_flag_of_railsat():
    released, today = json.loads(Path(__file__).with_name("interface.json").read_text()), interface()
    assert not released.keys() - today.keys()
    assert not [(name, why) for name in released for why in incompatibilities(released[name], today[name])]


def test_an_incompatible_change_is_noticed():
    released = ["source", "*limits=", "--json"]
    assert not list(incompatibilities(released, ["source", "limits=", "*more=", "--json", "--full"]))
    for today in (
        ["path", *released[1:]],
        ["source", "*limits", "--json"],
        [*released, "*new"],
        released[:2],
    ):
        assert list(incompatibilities(released, today))
