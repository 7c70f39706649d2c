"""The checker and the encoding share no logic, so each catches a fault in the other."""

import ast
from dataclasses import replace

import pytest

from encoding.rotation.formula import conflict_graph
from optimizer import Fault
from railsat import Status, rotation
from railway.rotation import check_trains
from tests.rotation.cases import ONE_JOB, edited_shuttle
from tests.support import ROOT


@pytest.fixture
def crowded(tmp_path):
    """Its two morning trains to town are at most 90 minutes apart."""
    return edited_shuttle(tmp_path, ("headway = 5", "headway = 120"), ('to = "09:30"', 'to = "09:00"'))


def test_the_checker_catches_an_encoding_that_sees_no_shared_track(crowded, monkeypatch):
    monkeypatch.setattr(conflict_graph, "shared_tracks", lambda *missions: [])
    with pytest.raises(Fault, match=r"failed the checker \(headway\)"):
        rotation.solve(crowded, limits=ONE_JOB)


def test_the_encoding_holds_when_the_checker_sees_no_shared_track(crowded, monkeypatch):
    too_close = replace(rotation.solve(crowded, headway=5, limits=ONE_JOB), instance=rotation.read(crowded))
    assert "headway" in {violation.rule for violation in rotation.check(crowded, too_close).violations}
    monkeypatch.setattr(check_trains, "_common_tracks", lambda *missions: [])
    assert "headway" not in {violation.rule for violation in rotation.check(crowded, too_close).violations}
    assert rotation.solve(crowded, limits=ONE_JOB).status is Status.INFEASIBLE


def imports(paths):
    nodes = (node for path in paths for node in ast.walk(ast.parse(path.read_text())))
    return {node.module for node in nodes if isinstance(node, ast.ImportFrom)}


def test_they_have_only_the_data_in_common():
    checker = imports((ROOT / "railway/rotation").glob("check*.py"))
    encoding = imports((ROOT / "encoding/rotation").rglob("*.py"))
    shared = {name for name in checker & encoding if name.startswith("railway.rotation")}
    assert shared == {"railway.rotation.instance", "railway.rotation.plan"}
