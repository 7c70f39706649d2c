"""Each problem's certificate proves its verdict. Spoilt in any way, it never proves more than is true."""

import copy
import json
import zipfile
from datetime import date
from functools import partial
from random import Random
from typing import NamedTuple

import pytest

from railsat import InputError, Limits, junction, periodic, rotation, timetable, yard
from tests.support import MAPS, railsat, railsat_json
from verifier import archive

LIMITS = Limits(30)
ASKED = timetable.Parameters(slow=2, fast=1, time_slot=40, time_wait=2, travel_duration=6)
FEED = {"date": date(2026, 3, 2), "turnaround": 10}

# The problem, its input, and the search.
CASES = {
    "window": (timetable, "slow-fast.txt", partial(timetable.minimize_window, parameters=ASKED)),
    "fleet": (
        timetable,
        "slow-fast.txt",
        partial(
            timetable.minimize_trains,
            parameters=timetable.Parameters(time_slot=120, time_window=9, travel_duration=12, turnaround=4),
            max_fast=0,
        ),
    ),
    "no line plan": (periodic, "clock-face-tight.toml", periodic.solve),
    "sets": (periodic, "clock-face.toml", periodic.minimize_trains),
    "cost": (periodic, "projects.toml", periodic.minimize_cost),
    "peak": (yard, "yard", yard.solve),
    "junction": (junction, "junction.toml", junction.solve),
    "feed": (rotation, "feed", partial(rotation.solve, **FEED)),
}


class Proven(NamedTuple):
    check: object
    document: dict
    members: dict
    folder: object

    @property
    def steps(self):
        return json.loads(self.members["certificate.json"])["steps"]

    def checked(self, steps=None, document=None, **members):
        index = json.loads(self.members["certificate.json"]) | ({} if steps is None else {"steps": steps})
        with zipfile.ZipFile(self.folder / "edited.zip", "w") as file:
            for name, content in (self.members | {"certificate.json": json.dumps(index)} | members).items():
                file.writestr(name, content)
        (self.folder / "edited.json").write_text(json.dumps(document or self.document))
        return self.check(self.folder / "edited.json", certificate=self.folder / "edited.zip")


def proven(name, folder):
    problem, file, search = CASES[name]
    result = search(MAPS / file, limits=LIMITS, certificate=folder / "proof.zip")
    assert result.certified and result.status in ("optimal", "infeasible")
    with zipfile.ZipFile(folder / "proof.zip") as opened:
        members = {member: opened.read(member) for member in opened.namelist()}
    return Proven(partial(problem.check, MAPS / file), json.loads(result.json()), members, folder)


def places_of_numbers(data):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        if isinstance(value, int):
            yield data, key
        elif isinstance(value, dict | list):
            yield from places_of_numbers(value)


def refused(report):
    return report.status == "infeasible" and not report.certified


@pytest.mark.parametrize("name", CASES)
def test_a_certificate_proves_its_verdict_and_no_more(name, tmp_path):
    case = proven(name, tmp_path)
    steps, report, truth = case.steps, case.checked(), case.document["certified_bound"]
    assert (report.status, report.certified, report.certified_bound) == ("feasible", True, truth)

    for dropped in range(len(steps)):
        assert refused(case.checked(steps[:dropped] + steps[dropped + 1 :]))
    for member, content in list(case.members.items())[:2]:
        if member.endswith(".drat") and len(content) > 100:
            assert refused(case.checked(**{member: content[: len(content) // 3]}))
        elif member.endswith(".cnf"):
            assert refused(case.checked(**{member: content + b"0\n"}))

    # A changed number may still prove something, but nothing past the optimum.
    random, count = Random(0), len(list(places_of_numbers(steps)))
    for place in random.sample(range(count), min(count, 12)):
        holder, key = list(places_of_numbers(edited := copy.deepcopy(steps)))[place]
        holder[key] = random.choice(
            [holder[key] + 1, holder[key] - 1, -holder[key], 7 * holder[key] + 1, 0.5]
        )
        found = case.checked(edited).certification
        assert not found.has_no_plan
        assert found.bound >= truth if found.is_maximised else found.bound <= truth


def test_a_better_bound_or_another_map_is_refused(tmp_path):
    case = proven("window", tmp_path)
    least = case.document["value"]
    wider = timetable.solve(
        MAPS / "slow-fast.txt", timetable.Parameters(**{**vars(ASKED), "time_window": 20})
    )
    claim = {"status": "optimal", "minimize": "window", "value": 20, "bound": 20}
    report = case.checked(document=json.loads(wider.json()) | claim)
    assert refused(report) and report.certified_bound == least
    assert "claims more than is proven" in report.text()

    (other := tmp_path / "other.txt").write_text((MAPS / "slow-fast.txt").read_text().replace("#2", "#3"))
    assert refused(case._replace(check=partial(timetable.check, other)).checked())


def test_cycles_bound_a_network_whatever_is_changed(tmp_path):
    from encoding.periodic.bounds.cycles import cycle_bounds
    from tests.periodic.cases import all_slacks, random_network
    from verifier.periodic import Objective, PeriodicVerifier
    from verifier.steps import Rejected, Step

    raised = 0
    for seed in range(40):
        network, random = random_network(seed), Random(seed)
        if not (slacks := all_slacks(network)) or not (bounds := list(cycle_bounds(network, 0, True))):
            continue
        verifier, (bound, cycles) = PeriodicVerifier(network, Objective.SLACK, {}), bounds[-1]
        data = {"by": "cycles", "scale": cycles.scale, "cycles": cycles.rows()}
        assert verifier.fact(Step(data)) == bound <= min(slacks.values())
        raised += bool(data["cycles"])
        for place in range(len(list(places_of_numbers(data)))):
            holder, key = list(places_of_numbers(edited := copy.deepcopy(data)))[place]
            holder[key] = random.choice([holder[key] + 1, -holder[key], 3 * holder[key], holder[key] // 2])
            try:
                assert verifier.fact(Step(edited)) <= min(slacks.values())
            except Rejected:
                continue
    assert raised > 5


def test_what_is_no_certificate_is_refused_with_its_cause(tmp_path, monkeypatch):
    case = proven("no line plan", tmp_path)
    for members, cause in [
        ({"certificate.json": "{"}, "not valid JSON"),
        ({"certificate.json": "[" * 100_000}, "not valid JSON"),
        ({"certificate.json": '{"format": 1, "problem": "yard", "steps": []}'}, "for the problem 'periodic'"),
        ({"steps": [{"by": "drat", "files": "lost"}]}, "lost.cnf"),
        ({"steps": [7]}, "step 1"),
        ({"steps": [{"by": "cut"}] * 2001}, "limit of 2,000"),
    ]:
        with pytest.raises(InputError, match=cause):
            case.checked(**members)
    with pytest.raises(InputError, match="not a zip"):
        case.check(tmp_path / "edited.json", certificate=tmp_path / "edited.json")
    with zipfile.ZipFile(tmp_path / "proof.zip", "a", zipfile.ZIP_DEFLATED) as file:
        file.writestr("padding", bytes(3 * 2**20))
    monkeypatch.setattr(archive, "MAX_BYTES", 2 * 2**20)
    with pytest.raises(InputError, match="past the limit of 2 MB"):
        case.check(tmp_path / "edited.json", certificate=tmp_path / "proof.zip")


def test_another_process_builds_the_same_formula(tmp_path, monkeypatch):
    file, result, proof = MAPS / "projects.toml", tmp_path / "result.json", tmp_path / "proof.zip"
    monkeypatch.setenv("PYTHONHASHSEED", "1")
    made = railsat_json("periodic", "minimize", "cost", file, "-o", result, "--certificate", proof)
    monkeypatch.setenv("PYTHONHASHSEED", "2")
    checked = railsat_json("periodic", "check", file, result, "--certificate", proof)
    assert (checked["certified"], checked["certified_bound"]) == (True, made["value"])
    assert "and not the bound" in railsat("periodic", "check", file, result).stdout
