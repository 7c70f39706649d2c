"""The editor's samples and PESPlib."""

import json

import pytest

from encoding.periodic.heuristics.construction import construct
from railsat import Limits, periodic
from railway.periodic.checker import violations
from railway.periodic.measures import weighted_slack
from railway.periodic.netzgrafik.writer import written_back
from tests.support import SHARED, needs_shared

pytestmark = needs_shared

SAMPLES = SHARED / "periodic" / "netzgrafik"
SWITZERLAND, OLTEN = SAMPLES / "switzerland.json", SAMPLES / "olten_luzern.json"
AMPLE = Limits(600, jobs=1)


@pytest.mark.parametrize("name", ["switzerland", "olten_luzern", "default"])
def test_the_hours_are_those_that_the_editor_saved(name):
    plan = periodic.read(path := SAMPLES / f"{name}.json")
    assert json.loads(written_back(plan, plan.today)) == json.loads(path.read_text())


@pytest.mark.system
def test_switzerland(tmp_path):
    report = periodic.check(SWITZERLAND)
    assert [violation.rule for violation in report.violations] == ["headway"] * 122
    assert "16 pairs of lines" in report.headline()
    assert len({(one.line, other.line) for one, other in report.instance.same_minutes(report.times)}) == 9
    why = periodic.explain(SWITZERLAND, limits=AMPLE)
    assert [rule.kind for rule in why.conflict] == ["headway", "lock", "lock"]
    assert all(word in why.summary[0] for word in ("IR26", "IR46", "Bellinzona", "Locarno"))
    assert why.repairs
    repaired = periodic.repair(SWITZERLAND, flex=8, extra_dwell=3, ignore_locks=True, limits=AMPLE)
    assert (repaired.status, repaired.value) == ("optimal", 480)
    repaired.write_back(tmp_path / "back.json")
    assert periodic.check(tmp_path / "back.json").status == "feasible"


def test_olten_luzern():
    assert len(periodic.check(OLTEN).violations) == 16
    [rule] = periodic.explain(OLTEN, flex=8, limits=AMPLE).conflict
    assert dict(rule.subject) == {"line": "IR35", "other": "ICX", "from": "BN", "to": "LTH"}
    assert (
        periodic.explain(OLTEN, flex=30, extra_dwell=3, ignore_locks=True, limits=AMPLE).status == "feasible"
    )


def test_a_file_with_no_line():
    for ask in (periodic.solve, periodic.repair, periodic.minimize_trains):
        assert ask(SAMPLES / "default.json").value == 0


def test_a_short_anneal_and_a_few_cuts_come_near_the_record_of_bl1():
    from encoding.periodic.bounds.cycles import cycle_bounds
    from encoding.periodic.heuristics.annealing import Annealer

    network, record = periodic.read(SHARED / "periodic" / "pesplib" / "BL1.txt"), 6_134_104
    times = Annealer(network, 0).anneal(construct(network), 600, 1)
    assert not violations(network, times)
    assert 0 < next(cycle_bounds(network, 0))[0] < record < weighted_slack(network, times) < 1.05 * record
