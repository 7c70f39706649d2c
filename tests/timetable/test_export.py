"""An outside solver's answer comes back as a checked plan."""

import csv

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver

from railsat import InputError, timetable
from railsat.timetable import Parameters
from tests.support import MAPS, railsat, railsat_json
from tests.timetable.cases import options

LINE = MAPS / "slow-fast.txt"
ASKED = {"slow": 2, "fast": 1, "time_slot": 30, "time_wait": 2, "time_window": 14, "travel_duration": 6}


@pytest.fixture(scope="module")
def solution():
    with Solver(bootstrap_with=CNF(from_string=timetable.export_cnf(LINE, Parameters(**ASKED)))) as solver:
        assert solver.solve()
        return solver.get_model()


def answered(folder, text, **changed):
    (path := folder / "answer.out").write_text(text)
    return timetable.import_answer(LINE, Parameters(**{**ASKED, **changed}), path)


def test_the_map_of_variables_tells_the_same_plan(tmp_path, solution):
    railsat("timetable", "export", LINE, *options(ASKED), "-o", tmp_path / "variables.csv")
    (tmp_path / "answer.out").write_text(f"c by hand\ns SATISFIABLE\nv {' '.join(map(str, solution))} 0\n")
    document = railsat_json("timetable", "import", LINE, tmp_path / "answer.out", *options(ASKED))
    rows = csv.DictReader((tmp_path / "variables.csv").read_text().splitlines())
    true = [row for row in rows if solution[int(row["variable"]) - 1] > 0]
    assert len(true) == 3 * 30
    for row in true:
        place = int(row["station"]) if row["station"] else [int(row["from"]), int(row["to"])]
        assert document["trains"][int(row["train"]) - 1]["positions"][int(row["minute"])] == place


def test_the_forms_that_solvers_print(tmp_path, solution):
    bits, lines = "".join(str(int(x > 0)) for x in solution), "".join(f"v {x}\n" for x in [*solution, 0])
    forms = [
        f"SAT\n{' '.join(map(str, solution))} 0",
        f"o 3\nv {'0' * 99}\no 0\ns OPTIMUM FOUND\nv {bits}",
        lines,
    ]
    assert len({answered(tmp_path, form).timetable for form in forms}) == 1
    assert answered(tmp_path, "s UNSATISFIABLE").status == "unknown"


def test_an_answer_to_another_question_is_refused(tmp_path, solution):
    text = " ".join(map(str, solution))
    for changed, message in (({"time_slot": 40}, "places at minute"), ({"time_window": 3}, "breaks a rule")):
        with pytest.raises(InputError, match=message):
            answered(tmp_path, text, **changed)
    with pytest.raises(InputError, match=r"line 2.*is no verdict"):
        answered(tmp_path, "SAT\nSegmentation fault")


def test_a_weighted_answer_has_the_cost_of_maxsat(tmp_path):
    asked, soft = (
        Parameters(**{**ASKED, "slow": 3, "fast": 0}),
        {"soft": ["must-stop"], "weights": {"must-stop": 2}},
    )
    with RC2(WCNF(from_string=timetable.export_wcnf(LINE, asked, **soft))) as solver:
        (tmp_path / "answer.out").write_text("v " + " ".join(map(str, solver.compute())))
    result = timetable.import_answer(LINE, asked, tmp_path / "answer.out", **soft)
    assert (result.status, result.value) == ("feasible", timetable.maxsat(LINE, asked, **soft).value)
